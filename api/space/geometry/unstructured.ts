import type { MeshDomain, ShapeDomain } from "../../equation/description.js";
import { zeroVectors } from "../../numerics/vectors.js";
import { CellMap } from "./cell-map.js";
import { byAxis, type CellBlock, type CellShape, cellCount, type Mesh, VERTEX_COUNT } from "./mesh.js";
import { centroid, REFERENCE, shapeWith } from "./shapes.js";

/** Drops the vertices that no cell uses; the others keep their order. */
function withoutUnusedVertices({ dimension, coordinates, blocks, groups = {}, region }: Mesh): Mesh {
  const used = new Uint8Array(coordinates[0].length);
  for (const block of blocks) for (const vertex of block.vertices) used[vertex] = 1;
  let kept = 0;
  const renumbered = Int32Array.from(used, (isUsed) => (isUsed ? kept++ : -1));
  const renumberFacets = (facets: readonly (readonly number[])[]): number[][] =>
    facets.map((facet) => facet.map((vertex) => renumbered[vertex])).filter((facet) => !facet.includes(-1));
  return {
    dimension,
    coordinates: coordinates.map((values) => values.filter((_, vertex) => used[vertex])),
    blocks: blocks.map((block) => ({ ...block, vertices: block.vertices.map((vertex) => renumbered[vertex]) })),
    groups: Object.fromEntries(Object.entries(groups).map(([name, facets]) => [name, renumberFacets(facets)])),
    region,
  };
}

const givenMeshes = new WeakMap<MeshDomain, Mesh>();

/** The mesh of a domain that brings its own, with the cells sorted by shape and positively oriented. */
export function givenMesh(domain: MeshDomain): Mesh {
  const known = givenMeshes.get(domain);
  if (known) return known;
  const { dimension, nodes, cells, groups } = domain;
  const coordinates = byAxis(nodes, dimension);
  const blocks = [...new Set(cells.map((cell) => cell.length))].map((corners): CellBlock => {
    const shape = shapeWith(dimension, corners) as CellShape;
    const own = cells.filter((cell) => cell.length === corners);
    const block = { shape, vertices: Int32Array.from(own.flat()) };
    const map = new CellMap(coordinates, block);
    map.moveTo(centroid(REFERENCE[shape].vertices));
    for (const [index, cell] of own.entries()) {
      if (map.apply(index) > 0) continue;
      const mirrored = REFERENCE[shape].mirrored.map((corner) => cell[corner]);
      block.vertices.set(mirrored, index * corners);
    }
    return block;
  });
  const mesh = withoutUnusedVertices({ dimension, coordinates, blocks, groups });
  givenMeshes.set(domain, mesh);
  return mesh;
}

/** Concentric rings of 6, 12, 18, ... vertices around the centre. */
export function diskMesh(region: Extract<ShapeDomain, { kind: "disk" }>, rings: number): Mesh {
  const vertexAt = (ring: number, place: number): number =>
    ring === 0 ? 0 : 1 + 3 * ring * (ring - 1) + (place % (6 * ring));
  const [x, y] = zeroVectors(2, vertexAt(rings + 1, 0));
  [x[0], y[0]] = region.center;
  const vertices: number[] = [];
  for (let ring = 1; ring <= rings; ring++) {
    const radius = (region.radius * ring) / rings;
    for (let place = 0; place < 6 * ring; place++) {
      const angle = (Math.PI * place) / (3 * ring);
      const [here, next] = [vertexAt(ring, place), vertexAt(ring, place + 1)];
      x[here] = region.center[0] + radius * Math.cos(angle);
      y[here] = region.center[1] + radius * Math.sin(angle);
      const inner = place - Math.floor(place / ring);
      vertices.push(here, next, vertexAt(ring - 1, inner));
      if ((place + 1) % ring !== 0) vertices.push(next, vertexAt(ring - 1, inner + 1), vertexAt(ring - 1, inner));
    }
  }
  const blocks = [{ shape: "triangle" as const, vertices: Int32Array.from(vertices) }];
  return { dimension: 2, coordinates: [x, y], blocks, region };
}

/** The grid of the enclosing square without its lower right quarter. */
export function lShapeMesh(region: ShapeDomain, square: Mesh, cells: number): Mesh {
  const [block] = square.blocks;
  const cellsPerBox = cellCount(block) / cells ** 2;
  const isKept = (cell: number): boolean => {
    const box = Math.floor(cell / cellsPerBox);
    return box % cells < cells / 2 || box >= cells ** 2 / 2;
  };
  const vertices = block.vertices.filter((_, index) => isKept(Math.floor(index / VERTEX_COUNT[block.shape])));
  const congruence = block.congruence?.filter((_, cell) => isKept(cell));
  return withoutUnusedVertices({ ...square, blocks: [{ shape: block.shape, vertices, congruence }], region });
}
