import type { MeshDomain, ShapeDomain } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";

/** The shape of a cell. */
export type CellShape = "interval" | "triangle" | "quadrilateral" | "tetrahedron" | "hexahedron";

/** Cells of one shape. Vertices are in Gmsh's order, which is also VTK's. */
export interface CellBlock {
  readonly shape: CellShape;
  /** The vertices of each cell, one cell after another. */
  readonly vertices: Int32Array;
  /** If present, a small number for each cell, equal for cells that are translates of each other. */
  readonly congruence?: Int32Array;
}

/** A mesh of straight-sided cells, in the form that numerical code reads. */
export interface Mesh {
  readonly dimension: number;
  /** One array for each axis. */
  readonly coordinates: readonly Float64Array[];
  readonly blocks: readonly CellBlock[];
  /** Present if the vertices form a uniform grid with this many points per axis, x running fastest. */
  readonly grid?: readonly number[];
  /** Named sets of facets, each facet by its vertices. */
  readonly groups?: MeshDomain["groups"];
  /** The built-in region that the mesh fills or approximates. */
  readonly region?: ShapeDomain;
}

/** How many vertices a cell of each shape has. */
export const VERTEX_COUNT: Readonly<Record<CellShape, number>> = {
  interval: 2,
  triangle: 3,
  quadrilateral: 4,
  tetrahedron: 4,
  hexahedron: 8,
};

/** The number of cells in a block. */
export function cellCount(block: CellBlock): number {
  return block.vertices.length / VERTEX_COUNT[block.shape];
}

/** The least and greatest coordinate on each axis. */
export function boundsOf(coordinates: readonly Float64Array[]): [number, number][] {
  return coordinates.map((values) => {
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < values.length; i++) {
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
    return [low, high];
  });
}

/** A point as it should read in a message: "x = 0.5, y = 1". */
export function describePoint(coordinates: readonly ArrayLike<number>[], index: number): string {
  return coordinates.map((values, axis) => `${AXES[axis]} = ${Number(values[index].toPrecision(8))}`).join(", ");
}

/** The number of cells of all shapes. */
export function totalCells({ blocks }: Pick<Mesh, "blocks">): number {
  return blocks.reduce((sum, block) => sum + cellCount(block), 0);
}

/** One point in the form of many: an array for each axis. */
export function singlePoint(point: readonly number[]): Float64Array[] {
  return point.map((coordinate) => Float64Array.of(coordinate));
}

/** The coordinates of one point after another, padded with zeros to `stride` numbers each. */
export function interleaved(coordinates: readonly Float64Array[], stride: number = coordinates.length): Float64Array {
  const all = new Float64Array(stride * coordinates[0].length);
  for (const [axis, values] of coordinates.entries()) {
    for (let point = 0; point < values.length; point++) all[stride * point + axis] = values[point];
  }
  return all;
}

/** One array for each axis, from a list of points in which each stands `copies` times in a row. */
export function byAxis(points: readonly ArrayLike<number>[], dimension: number, copies: number = 1): Float64Array[] {
  return Array.from({ length: dimension }, (_, axis) =>
    new Float64Array(points.length * copies).map((_, index) => points[Math.floor(index / copies)][axis]),
  );
}
