/** The shape of a cell. */
export type CellShape = "interval" | "triangle" | "quadrilateral" | "tetrahedron" | "hexahedron";

/** Cells of one shape. Vertices are in Gmsh's order, which is also VTK's. */
export interface CellBlock {
  readonly shape: CellShape;
  /** The vertices of each cell, one cell after another. */
  readonly vertices: Int32Array;
}

/** A mesh of straight-sided cells, in the form that numerical code reads. */
export interface Mesh {
  readonly dimension: number;
  /** One array for each axis. */
  readonly coordinates: readonly Float64Array[];
  readonly blocks: readonly CellBlock[];
  /** Present if the vertices form a uniform grid with this many points per axis, x running fastest. */
  readonly grid?: readonly number[];
}

/** How many vertices a cell of each shape has. */
export const VERTEX_COUNT: Readonly<Record<CellShape, number>> = {
  interval: 2,
  triangle: 3,
  quadrilateral: 4,
  tetrahedron: 4,
  hexahedron: 8,
};
