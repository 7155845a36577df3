import type { ShapeBlock } from "./cell-map.js";
import { gridCoordinates } from "./grid.js";
import { lagrangeElement, latticeOf, tabulate } from "./lagrange.js";
import { boundsOf, type CellBlock, type Mesh } from "./mesh.js";
import { kuhnSimplices, REFERENCE, type Shape, shapeWith, tuples } from "./shapes.js";

/** The nodes of Lagrange elements of one degree on a mesh, each counted once. */
export interface Lattice {
  readonly degree: number;
  readonly coordinates: readonly Float64Array[];
  /** For each block, the nodes of each cell in the element's order. */
  readonly nodes: readonly Int32Array[];
  /** Present if the nodes form a uniform grid, x running fastest. */
  readonly grid?: readonly number[];
}

/** For each node of a cell, the weight of each vertex in its position. */
function vertexWeights(shape: Shape, degree: number): readonly Float64Array[] {
  const points = latticeOf(shape, degree).map((node) => node.map((step) => step / degree));
  return tabulate(lagrangeElement(shape, 1), points).values;
}

/** On a grid a node's number is linear in its position, so it is the weighted mean of its cell's vertices' numbers. */
function gridLattice(mesh: Mesh, coarse: readonly number[], degree: number): Lattice {
  const grid = coarse.map((points) => degree * (points - 1) + 1);
  const vertexNodes = new Int32Array(mesh.coordinates[0].length).map((_, vertex) => {
    let [rest, node, stride] = [vertex, 0, 1];
    for (let axis = 0; axis < grid.length; axis++) {
      node += degree * (rest % coarse[axis]) * stride;
      rest = Math.floor(rest / coarse[axis]);
      stride *= grid[axis];
    }
    return node;
  });
  const { shape, vertices } = mesh.blocks[0];
  const weights = vertexWeights(shape, degree);
  const corners = weights[0].length;
  const nodes = new Int32Array((vertices.length / corners) * weights.length);
  for (let first = 0, next = 0; first < vertices.length; first += corners) {
    for (const weight of weights) {
      let node = 0;
      for (let corner = 0; corner < corners; corner++) node += weight[corner] * vertexNodes[vertices[first + corner]];
      nodes[next++] = Math.round(node);
    }
  }
  return { degree, coordinates: gridCoordinates(boundsOf(mesh.coordinates), grid), nodes: [nodes], grid };
}

/** Cells share a node if it is the same weighted mean of the same vertices. Vertices keep their numbers. */
function sharedLattice(
  vertexPositions: readonly Float64Array[],
  blocks: readonly ShapeBlock[],
  degree: number,
): Lattice {
  const vertexCount = vertexPositions[0].length;
  const positions = vertexPositions.map((values) => Array.from(values));
  const known = new Map<number | string, number>();
  const nodeAt = (parents: readonly { vertex: number; weight: number }[]): number => {
    const [first, second] = parents;
    if (parents.length === 1) return first.vertex;
    const key =
      parents.length === 2
        ? (first.vertex * vertexCount + second.vertex) * degree + Math.round(first.weight * degree)
        : parents.map(({ vertex, weight }) => `${vertex}:${Math.round(weight * degree ** 3)}`).join();
    if (!known.has(key)) {
      known.set(key, positions[0].length);
      for (const values of positions) {
        const origin = values[first.vertex];
        values.push(origin + parents.reduce((sum, { vertex, weight }) => sum + weight * (values[vertex] - origin), 0));
      }
    }
    return known.get(key) as number;
  };
  const nodes = blocks.map(({ shape, vertices }) => {
    const corners = REFERENCE[shape].vertices.length;
    const supports = vertexWeights(shape, degree).map((weights) =>
      Array.from(weights, (weight, corner) => ({ weight, corner })).filter(({ weight }) => weight > 1e-12),
    );
    return new Int32Array((vertices.length / corners) * supports.length).map((_, index) => {
      const first = Math.floor(index / supports.length) * corners;
      const support = supports[index % supports.length];
      const parents = support.map(({ weight, corner }) => ({ vertex: vertices[first + corner], weight }));
      return nodeAt(parents.sort((one, other) => one.vertex - other.vertex));
    });
  });
  return { degree, coordinates: positions.map((values) => Float64Array.from(values)), nodes };
}

/** Renumbers nodes on a line from left to right, which makes the matrices banded. */
function sortedAlongLine({ degree, coordinates: [x], nodes }: Lattice): Lattice {
  const order = Array.from(x.keys()).sort((one, other) => x[one] - x[other]);
  const rank = new Int32Array(x.length);
  for (const [place, node] of order.entries()) rank[node] = place;
  const coordinates = [Float64Array.from(order, (node) => x[node])];
  return { degree, coordinates, nodes: nodes.map((block) => block.map((node) => rank[node])) };
}

/** Numbers the nodes of a degree: in grid order on a box, from left to right on a line, else vertices first. */
export function numberNodes(mesh: Mesh, degree: number): Lattice {
  const { coordinates, blocks, grid } = mesh;
  if (degree > 1 && grid) return gridLattice(mesh, grid, degree);
  const lattice =
    degree > 1
      ? sharedLattice(coordinates, blocks, degree)
      : { degree, coordinates, nodes: blocks.map((block) => block.vertices), grid };
  return mesh.dimension === 1 && !grid ? sortedAlongLine(lattice) : lattice;
}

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
