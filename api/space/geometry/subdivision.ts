import { latticeOf } from "./lagrange.js";
import { type Lattice, sharedLattice } from "./lattice.js";
import type { CellBlock, Mesh } from "./mesh.js";
import { kuhnSimplices, REFERENCE, type Shape, shapeWith, tuples } from "./shapes.js";

/** The degree^dimension cells between the nodes of one cell, by local node. Simplices are cut as by Freudenthal. */
function localPieces(shape: Shape, degree: number): number[] {
  const { dimension, simplex, vertices } = REFERENCE[shape];
  // In the partial sums sₖ = ξₖ + ξₖ₊₁ + ... a simplex is a union of Kuhn's simplices.
  const partialSums = (node: number[]): number[] => node.map((_, axis) => node.slice(axis).reduce((a, b) => a + b));
  const nodeAt = new Map(latticeOf(shape, degree).map((node, at) => [String(simplex ? partialSums(node) : node), at]));
  const cut = simplex ? kuhnSimplices(dimension) : [vertices];
  return tuples(new Array(dimension).fill(degree))
    .flatMap((origin) =>
      cut.map((piece) => piece.map((corner) => nodeAt.get(String(corner.map((step, axis) => step + origin[axis]))))),
    )
    .filter((piece): piece is number[] => !piece.includes(undefined))
    .flat();
}

function piecesOf(shape: Shape, degree: number, nodes: Int32Array): Int32Array {
  const pieces = localPieces(shape, degree);
  const perCell = latticeOf(shape, degree).length;
  const vertices = new Int32Array((nodes.length / perCell) * pieces.length);
  for (let first = 0, next = 0; first < nodes.length; first += perCell) {
    for (const local of pieces) vertices[next++] = nodes[first + local];
  }
  return vertices;
}

/** The finer mesh whose vertices are the nodes of the lattice. */
export function meshOfNodes(mesh: Mesh, { degree, coordinates, nodes, grid }: Lattice): Mesh {
  if (coordinates === mesh.coordinates) return mesh;
  const blocks = mesh.blocks.map(
    ({ shape }, at): CellBlock => ({ shape, vertices: piecesOf(shape, degree, nodes[at]) }),
  );
  return { dimension: mesh.dimension, coordinates, blocks, grid, region: mesh.region };
}

/**
 * Freudenthal's cut of a tetrahedron joins the midpoints of the edges 02 and 13. The pieces are least flat if that is
 * the shortest of the three such diagonals, which is when these two edges have the greatest sum of squares.
 */
function turnedForCutting(coordinates: Mesh["coordinates"], block: CellBlock): CellBlock {
  if (block.shape !== "tetrahedron") return block;
  const squared = (from: number, to: number): number =>
    coordinates.reduce((sum, values) => sum + (values[from] - values[to]) ** 2, 0);
  const reach = (cell: number[]): number => squared(cell[0], cell[2]) + squared(cell[1], cell[3]);
  const vertices = new Int32Array(block.vertices.length);
  for (let first = 0; first < vertices.length; first += 4) {
    const [apex, ...base] = block.vertices.subarray(first, first + 4);
    const turns = base.map((_, turn) => [apex, ...base.slice(turn), ...base.slice(0, turn)]);
    vertices.set(turns.sort((one, other) => reach(other) - reach(one))[0], first);
  }
  return { shape: block.shape, vertices };
}

/** Cuts every edge of a conforming mesh into equal parts, and the facets of its groups with them. */
export function subdivide(mesh: Mesh, parts: number): Mesh {
  const named = Object.entries(mesh.groups ?? {}).flatMap(([name, facets]) =>
    [...new Set(facets.map((facet) => facet.length))].map((corners) => ({
      name,
      shape: shapeWith(mesh.dimension - 1, corners) as Shape,
      vertices: Int32Array.from(facets.filter((facet) => facet.length === corners).flat()),
    })),
  );
  const blocks = mesh.blocks.map((block) => turnedForCutting(mesh.coordinates, block));
  const lattice = sharedLattice(mesh.coordinates, [...blocks, ...named], parts);
  const groups = new Map<string, number[][]>();
  for (const [at, { name, shape }] of named.entries()) {
    const vertices = piecesOf(shape, parts, lattice.nodes[mesh.blocks.length + at]);
    const corners = REFERENCE[shape].vertices.length;
    const facets = Array.from({ length: vertices.length / corners }, (_, facet) => [
      ...vertices.subarray(facet * corners, (facet + 1) * corners),
    ]);
    groups.set(name, [...(groups.get(name) ?? []), ...facets]);
  }
  return { ...meshOfNodes(mesh, lattice), groups: Object.fromEntries(groups) };
}
