import type { Domain, MeshDomain, ShapeDomain } from "../../equation/description.js";
import { checkChoice, checkNumber, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { zeroVectors } from "../../numerics/vectors.js";
import { boundaryOf } from "./boundary.js";
import { CellMap } from "./cell-map.js";
import { type Diagonal, gridMesh } from "./grid.js";
import { subdivide } from "./lattice.js";
import { type CellBlock, type CellShape, cellCount, type Mesh, VERTEX_COUNT } from "./mesh.js";
import { centroid, REFERENCE, SIMPLEX, shapeWith } from "./shapes.js";

/** How a space meshes its domain. */
export interface MeshOptions {
  /** Intervals per side, or one count for each axis. On a disk they span the diameter. */
  readonly cells?: number | readonly number[];
  /** The default is `"triangle"` in 2D and `"tetrahedron"` in 3D. */
  readonly shape?: CellShape;
  /** Which diagonal cuts squares into triangles. The default is `"up"`, from lower left to upper right. */
  readonly diagonal?: Diagonal;
  /** How many times every edge is halved. This is the way to refine a mesh from `readGmsh` or `meshFrom`. */
  readonly refine?: number;
}

/** Intervals per side unless `cells` is given, by dimension. */
export const DEFAULT_CELLS: readonly number[] = [1, 128, 32, 12];

/** The number of coordinates of a domain. */
export function dimensionOf(domain: Domain): number {
  if (domain.kind === "box") return domain.bounds.length;
  return domain.kind === "mesh" ? domain.dimension : 2;
}

/** Refuses option values that suit no domain. `owner` is the space, such as "fem". */
export function checkMeshOptions(owner: string, { cells, shape, diagonal, refine }: MeshOptions): void {
  for (const count of cells === undefined ? [] : [cells].flat()) {
    checkNumber(`${owner}: cells`, count, { min: 1, integer: true });
  }
  if (shape !== undefined) checkChoice(`${owner}: shape`, shape, Object.keys(VERTEX_COUNT));
  if (diagonal !== undefined) checkChoice(`${owner}: diagonal`, diagonal, ["up", "down", "alternating"]);
  if (refine !== undefined) checkNumber(`${owner}: refine`, refine, { min: 0, max: 10, integer: true });
}

/** The shapes of the cells that the options give on a domain. */
export function shapesOf(domain: Domain, { shape }: MeshOptions): CellShape[] {
  if (domain.kind !== "mesh") return [shape ?? (SIMPLEX[dimensionOf(domain)] as CellShape)];
  return givenMesh(domain).blocks.map((block) => block.shape);
}

/** Why the options do not suit the domain, and what to do; undefined if they do. */
export function meshRefusal(domain: Domain, options: MeshOptions): string | undefined {
  const { cells, shape, diagonal, refine } = options;
  const dimension = dimensionOf(domain);
  if (domain.kind === "mesh") {
    const fixed = (["cells", "diagonal"] as const).find((name) => options[name] !== undefined);
    if (fixed) {
      return `${fixed} is ${quote(options[fixed])}, but this domain brings its own mesh. Leave it out; refine: 1 halves every edge.`;
    }
    if (shape && shapesOf(domain, options).some((own) => own !== shape)) {
      return `shape is "${shape}", but this domain brings its own mesh with other cells. Leave shape out.`;
    }
    if (refine && boundaryOf(givenMesh(domain)).hanging.length > 0) {
      return `refine is ${refine}, but a mesh with hanging nodes cannot be refined. Give the finer mesh to meshFrom.`;
    }
    return undefined;
  }
  if (shape && REFERENCE[shape].dimension !== dimension) {
    return `shape is "${shape}", but the domain has dimension ${dimension}. Use "${SIMPLEX[dimension]}".`;
  }
  if (typeof cells === "object" && (domain.kind !== "box" || cells.length !== dimension)) {
    const list = domain.kind === "box" ? `, or a list of ${dimension}` : "";
    return `cells is ${quote(cells)}, but on this domain it must be one number${list}.`;
  }
  if (domain.kind === "disk" && shape === "quadrilateral") return "a disk is meshed by triangles. Leave shape out.";
  if (diagonal && diagonal !== "up" && (domain.kind === "disk" || shapesOf(domain, options)[0] !== "triangle")) {
    return `diagonal is "${diagonal}", but only squares that are cut into triangles have one. Leave it out.`;
  }
  return undefined;
}

/** The intervals on each axis of a built-in domain. A disk and an L need an even number, so theirs is rounded up. */
export function cellsPerAxis(domain: Exclude<Domain, MeshDomain>, { cells, refine = 0 }: MeshOptions): number[] {
  const dimension = dimensionOf(domain);
  const counts = typeof cells === "object" ? cells : new Array(dimension).fill(cells ?? DEFAULT_CELLS[dimension]);
  return counts.map((count) => (domain.kind === "box" ? count : count + (count % 2)) * 2 ** refine);
}

/** The options that say how fine the mesh is: `cells` before any halving, and `refine` where it is given or all there is. */
export function meshResolution(domain: Domain, { cells, refine }: MeshOptions): { cells?: number; refine?: number } {
  if (domain.kind === "mesh") return { refine: refine ?? 0 };
  return { cells: Math.max(...cellsPerAxis(domain, { cells })), ...(refine !== undefined && { refine }) };
}

/** What the user should know of the mesh under elements of this degree. */
export function meshWarnings(domain: Domain | undefined, degree: number): string[] {
  if (domain?.kind === "mesh") return [...domain.warnings];
  const polygon = "The disk is meshed as a polygon, which in general limits the order in space to 2 in L2.";
  return domain?.kind === "disk" && degree > 1 ? [polygon] : [];
}

/** The numbers of cells and vertices, without building the mesh. Exact on a box. */
export function meshSize(domain: Domain, options: MeshOptions): { cells: number; vertices: number } {
  const dimension = dimensionOf(domain);
  if (domain.kind === "mesh") {
    const growth = 2 ** ((options.refine ?? 0) * dimension);
    return { cells: domain.cells.length * growth, vertices: givenMesh(domain).coordinates[0].length * growth };
  }
  const counts = cellsPerAxis(domain, options);
  const filled = domain.kind === "box" ? 1 : 3 / 4;
  const cellsPerBox = Math.round(1 / REFERENCE[shapesOf(domain, options)[0]].volume);
  return {
    cells: filled * counts.reduce((product, count) => product * count, cellsPerBox),
    vertices: Math.ceil(filled * counts.reduce((product, count) => product * (count + 1), 1)),
  };
}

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
function givenMesh(domain: MeshDomain): Mesh {
  const known = givenMeshes.get(domain);
  if (known) return known;
  const { dimension, nodes, cells, groups } = domain;
  const coordinates = Array.from({ length: dimension }, (_, axis) => Float64Array.from(nodes, (node) => node[axis]));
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
function diskMesh(region: Extract<ShapeDomain, { kind: "disk" }>, rings: number): Mesh {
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
function lShapeMesh(region: ShapeDomain, square: Mesh, cells: number): Mesh {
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

/** Meshes a domain. Every cell is positively oriented, and every vertex belongs to a cell. */
export function meshOf(domain: Domain, options: MeshOptions = {}): Mesh {
  const refusal = meshRefusal(domain, options);
  if (refusal) throw new FractimeError("INCOMPATIBLE_METHOD", `The domain cannot be meshed: ${refusal}`);
  if (domain.kind === "mesh") {
    return options.refine ? subdivide(givenMesh(domain), 2 ** options.refine) : givenMesh(domain);
  }
  const cells = cellsPerAxis(domain, options);
  if (domain.kind === "disk") return diskMesh(domain, cells[0] / 2);
  const bounds = domain.kind === "box" ? domain.bounds : cells.map(() => [-domain.size, domain.size] as const);
  const mesh = gridMesh(bounds, cells, shapesOf(domain, options)[0], options.diagonal ?? "up");
  return domain.kind === "box" ? mesh : lShapeMesh(domain, mesh, cells[0]);
}
