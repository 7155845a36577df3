import { zeroVectors } from "../../numerics/vectors.js";
import type { CellBlock, CellShape, Mesh } from "./mesh.js";
import { kuhnSimplices, REFERENCE } from "./shapes.js";

/**
 * Which diagonal cuts the squares of a grid into triangles: `"up"` from lower left to upper right, `"down"` from upper
 * left to lower right, or `"alternating"` like a chessboard, with `"down"` in the lower left square.
 */
export type Diagonal = "up" | "down" | "alternating";

type Bounds = readonly (readonly [number, number])[];

/** The points of a uniform grid with the given number of points on each axis, x running fastest. */
export function gridCoordinates(bounds: Bounds, grid: readonly number[]): Float64Array[] {
  const total = grid.reduce((product, points) => product * points, 1);
  const coordinates = zeroVectors(grid.length, total);
  let stride = 1;
  for (const [axis, [low, high]] of bounds.entries()) {
    const last = grid[axis] - 1;
    const values = coordinates[axis];
    for (let step = 0; step <= last; step++) {
      values.fill(step === last ? high : low + ((high - low) * step) / last, step * stride, (step + 1) * stride);
    }
    stride *= grid[axis];
    for (let start = stride; start < total; start += stride) values.copyWithin(start, 0, stride);
  }
  return coordinates;
}

/** The ways to cut the unit square or cube, each a list of cells by their corners. Neighbours take them in turn. */
function cuts(shape: CellShape, diagonal: Diagonal): (readonly (readonly number[])[])[][] {
  const { dimension, simplex, vertices, mirrored } = REFERENCE[shape];
  if (!simplex) return [[vertices]];
  const up = kuhnSimplices(dimension);
  if (shape !== "triangle" || diagonal === "up") return [up];
  const down = up.map((cell) => mirrored.map((corner) => [1 - cell[corner][0], cell[corner][1]]));
  return diagonal === "down" ? [down] : [down, up];
}

/** The cells of a grid with `cells` intervals on each axis. Those of one box follow each other, boxes in grid order. */
function gridBlock(cells: readonly number[], shape: CellShape, diagonal: Diagonal): CellBlock {
  const [columns, rows = 1, layers = 1] = cells;
  const strides = [1, columns + 1, (columns + 1) * (rows + 1)];
  const ways = cuts(shape, diagonal);
  const offsets = ways.map((way) =>
    Int32Array.from(way.flat(), (corner) => corner.reduce((sum, step, axis) => sum + step * strides[axis], 0)),
  );
  const cellsPerBox = ways[0].length;
  const vertices = new Int32Array(columns * rows * layers * offsets[0].length);
  const congruence = new Int32Array(columns * rows * layers * cellsPerBox);
  const fillRow = (row: number, layer: number): void => {
    for (let column = 0; column < columns; column++) {
      const box = column + columns * (row + rows * layer);
      const origin = column + row * strides[1] + layer * strides[2];
      const way = (column + row) % offsets.length;
      const corners = offsets[way];
      for (let k = 0; k < corners.length; k++) vertices[box * corners.length + k] = origin + corners[k];
      for (let k = 0; k < cellsPerBox; k++) congruence[box * cellsPerBox + k] = way * cellsPerBox + k;
    }
  };
  for (let layer = 0; layer < layers; layer++) {
    for (let row = 0; row < rows; row++) fillRow(row, layer);
  }
  return { shape, vertices, congruence };
}

/** The uniform mesh of an interval, rectangle or box. */
export function gridMesh(bounds: Bounds, cells: readonly number[], shape: CellShape, diagonal: Diagonal): Mesh {
  const grid = cells.map((count) => count + 1);
  const blocks = [gridBlock(cells, shape, diagonal)];
  return { dimension: bounds.length, coordinates: gridCoordinates(bounds, grid), blocks, grid };
}
