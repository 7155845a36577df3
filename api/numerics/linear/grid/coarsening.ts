import { gridIndices, offsetOf, product } from "./geometry.js";

const COARSEST_POINTS = 40;
/** An axis is coarsened only while its coupling is at least this share of the strongest. */
const STRONG_SHARE = 0.35;

/** A map between the points of an axis: target i combines three sources from firsts[i] on. */
export interface AxisMap {
  readonly sources: number;
  readonly firsts: Int32Array;
  readonly weights: Float64Array;
}

/** Linear interpolation along one axis, and its transpose. */
export interface AxisTransfer {
  readonly axis: number;
  readonly prolong: AxisMap;
  readonly restrict: AxisMap;
}

/** One grid of a hierarchy. */
export interface GridLevel {
  readonly points: readonly number[];
  /** 1 at constrained points. */
  readonly fixed: Uint8Array;
  /** To the next coarser grid, by increasing axis; none on the coarsest. */
  readonly transfers: readonly AxisTransfer[];
}

/** Every other point. An odd number of cells leaves one single, and taking the widest keeps the cells alike. */
function keptPoints(positions: readonly number[]): number[] {
  const cells = positions.length - 1;
  const width = (cell: number): number => positions[cell + 1] - positions[cell];
  let single = -1;
  for (let cell = 0; cells % 2 === 1 && cell < cells; cell += 2) {
    if (single < 0 || width(cell) >= width(single)) single = cell;
  }
  const kept: number[] = [];
  for (let point = 0; point <= cells; point += point === single ? 1 : 2) kept.push(point);
  return kept;
}

function axisTransfer(axis: number, positions: readonly number[], kept: readonly number[]): AxisTransfer {
  const emptyMap = (sources: number, targets: number): AxisMap => ({
    sources,
    firsts: new Int32Array(targets),
    weights: new Float64Array(3 * targets),
  });
  const prolong = emptyMap(kept.length, positions.length);
  const restrict = emptyMap(positions.length, kept.length);
  const link = (fine: number, coarse: number, weight: number): void => {
    prolong.weights[3 * fine + coarse - prolong.firsts[fine]] = weight;
    restrict.weights[3 * coarse + fine - restrict.firsts[coarse]] = weight;
  };
  kept.forEach((fine, coarse) => {
    restrict.firsts[coarse] = Math.min(Math.max(fine - 1, 0), positions.length - 3);
    prolong.firsts.fill(Math.min(coarse, kept.length - 3), fine, fine + 2);
  });
  kept.forEach((fine, coarse) => {
    link(fine, coarse, 1);
    if (kept[coarse + 1] !== fine + 2) return;
    const share = (positions[fine + 1] - positions[fine]) / (positions[fine + 2] - positions[fine]);
    link(fine + 1, coarse, 1 - share);
    link(fine + 1, coarse + 1, share);
  });
  return { axis, prolong, restrict };
}

/** The values at the kept points. */
function inject(values: Uint8Array, points: readonly number[], kept: readonly number[][]): Uint8Array {
  const extents = kept.map((indices) => indices.length);
  const result = new Uint8Array(product(extents));
  for (let start = 0; start < result.length; start += extents[0]) {
    const corner = gridIndices(start, extents).map((index, axis) => kept[axis][index]);
    const line = offsetOf(corner, points);
    for (let j = 0; j < extents[0]; j++) result[start + j] = values[line + kept[0][j]];
  }
  return result;
}

/**
 * Nested grids for any number of cells. `coupling` is the strength of diffusion along each axis; a weak axis waits
 * until the others have caught up, since point smoothing leaves errors that are rough along it. Without
 * diffusion there is only one grid.
 */
export function gridLevels(grid: readonly number[], constrained: Int32Array, coupling: readonly number[]): GridLevel[] {
  const levels: GridLevel[] = [];
  const strengths = [...coupling];
  let positions = grid.map((count) => Array.from({ length: count }, (_, index) => index));
  let fixed: Uint8Array = new Uint8Array(product(grid));
  for (const point of constrained) fixed[point] = 1;
  for (;;) {
    const points = positions.map((axis) => axis.length);
    const transfers: AxisTransfer[] = [];
    levels.push({ points, fixed, transfers });
    if (product(points) <= COARSEST_POINTS || Math.max(...coupling) === 0) return levels;
    const strongest = Math.max(...strengths.filter((_, axis) => points[axis] > 3));
    const kept = positions.map((along, axis) => {
      if (points[axis] <= 3 || strengths[axis] < STRONG_SHARE * strongest) return along.map((_, index) => index);
      const indices = keptPoints(along);
      transfers.push(axisTransfer(axis, along, indices));
      strengths[axis] /= 4;
      return indices;
    });
    fixed = inject(fixed, points, kept);
    positions = positions.map((along, axis) => kept[axis].map((index) => along[index]));
  }
}
