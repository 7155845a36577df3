import type { CellShape } from "./mesh.js";

/** The shape of a cell or of a facet. */
export type Shape = CellShape | "point";

/** The unit simplex or unit cube from which the cells of one shape are mapped. */
export interface ReferenceCell {
  readonly dimension: number;
  readonly simplex: boolean;
  readonly volume: number;
  readonly vertices: readonly (readonly number[])[];
  readonly facetShape: Shape;
  /** The vertices of each facet. In the plane, edge k runs from vertex k to the next. */
  readonly facets: readonly (readonly number[])[];
  /** An order of the vertices that reverses the orientation. */
  readonly mirrored: readonly number[];
}

/** The reference cell of each shape. */
// biome-ignore format: a table
export const REFERENCE: Readonly<Record<Shape, ReferenceCell>> = {
  point: { dimension: 0, simplex: true, volume: 1, vertices: [[]], facetShape: "point", facets: [], mirrored: [0] },
  interval: {
    dimension: 1, simplex: true, volume: 1, facetShape: "point", mirrored: [1, 0],
    vertices: [[0], [1]],
    facets: [[0], [1]],
  },
  triangle: {
    dimension: 2, simplex: true, volume: 1 / 2, facetShape: "interval", mirrored: [0, 2, 1],
    vertices: [[0, 0], [1, 0], [0, 1]],
    facets: [[0, 1], [1, 2], [2, 0]],
  },
  quadrilateral: {
    dimension: 2, simplex: false, volume: 1, facetShape: "interval", mirrored: [0, 3, 2, 1],
    vertices: [[0, 0], [1, 0], [1, 1], [0, 1]],
    facets: [[0, 1], [1, 2], [2, 3], [3, 0]],
  },
  tetrahedron: {
    dimension: 3, simplex: true, volume: 1 / 6, facetShape: "triangle", mirrored: [0, 2, 1, 3],
    vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    facets: [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]],
  },
  hexahedron: {
    dimension: 3, simplex: false, volume: 1, facetShape: "quadrilateral", mirrored: [0, 3, 2, 1, 4, 7, 6, 5],
    vertices: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
    facets: [[0, 3, 2, 1], [0, 1, 5, 4], [0, 4, 7, 3], [1, 2, 6, 5], [2, 3, 7, 6], [4, 5, 6, 7]],
  },
};

/** The simplex and the cube of each dimension. */
export const SIMPLEX: readonly Shape[] = ["point", "interval", "triangle", "tetrahedron"];
export const CUBE: readonly Shape[] = ["point", "interval", "quadrilateral", "hexahedron"];

/** The shape with this dimension and number of vertices, if there is one. */
export function shapeWith(dimension: number, vertexCount: number): Shape | undefined {
  return [SIMPLEX[dimension], CUBE[dimension]].find((shape) => REFERENCE[shape].vertices.length === vertexCount);
}

/** The mean of some points. */
export function centroid(points: readonly (readonly number[])[]): number[] {
  return points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

/** Every tuple of whole numbers below the given counts, the first entry running fastest. */
export function tuples(counts: readonly number[]): number[][] {
  let all: number[][] = [[]];
  for (const count of counts) {
    const shorter = all;
    all = Array.from({ length: count }, (_, last) => shorter.map((tuple) => [...tuple, last])).flat();
  }
  return all;
}

/** Every order of 0, ..., count − 1. */
export function permutations(count: number): number[][] {
  return tuples(new Array(count).fill(count)).filter((tuple) => new Set(tuple).size === count);
}

/** Kuhn's simplices of the unit cube, one for each path along edges from 0 to (1, ..., 1), positively oriented. */
export function kuhnSimplices(dimension: number): number[][][] {
  return permutations(dimension).map((order) => {
    const path = [new Array<number>(dimension).fill(0)];
    for (const axis of order) path.push(path[path.length - 1].with(axis, 1));
    const inversions = order.flatMap((axis, place) => order.slice(place).filter((later) => later < axis)).length;
    return inversions % 2 === 0 ? path : REFERENCE[SIMPLEX[dimension]].mirrored.map((vertex) => path[vertex]);
  });
}
