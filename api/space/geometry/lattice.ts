import type { ShapeBlock } from "./cell-map.js";
import { gridCoordinates } from "./grid.js";
import { lagrangeElement, latticeOf, tabulate } from "./lagrange.js";
import { boundsOf, type Mesh } from "./mesh.js";
import { REFERENCE, type Shape } from "./shapes.js";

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
export function sharedLattice(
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
