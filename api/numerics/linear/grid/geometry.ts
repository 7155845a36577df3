import type { MatrixStructure } from "../types.js";
import { lineLayout } from "./lines.js";

export function product(numbers: readonly number[]): number {
  return numbers.reduce((result, factor) => result * factor, 1);
}

/** The digits of `index` for an array with these extents, the first running fastest. */
export function gridIndices(index: number, extents: readonly number[]): number[] {
  let rest = index;
  return extents.map((extent) => {
    const digit = rest % extent;
    rest = (rest - digit) / extent;
    return digit;
  });
}

/** The steps of −1, 0 or 1 along each axis that lead to a point and its neighbours, the first axis running fastest. */
export function neighborSteps(dimension: number): number[][] {
  const threes = Array.from({ length: dimension }, () => 3);
  return Array.from({ length: 3 ** dimension }, (_, index) => gridIndices(index, threes).map((digit) => digit - 1));
}

export function offsetOf(steps: readonly number[], points: readonly number[]): number {
  return steps.reduceRight((offset, step, axis) => offset * points[axis] + step, 0);
}

/** For each diagonal of the pattern, its steps on the grid; undefined unless only neighbouring points couple. */
export function diagonalSteps({ grid, pattern }: MatrixStructure): number[][] | undefined {
  if (!grid || grid.length < 2 || Math.min(...grid) < 3 || product(grid) !== pattern.size) return undefined;
  const layout = lineLayout(pattern);
  if (layout?.width !== grid[0]) return undefined;
  const byOffset = new Map(neighborSteps(grid.length).map((steps) => [offsetOf(steps, grid), steps]));
  if (!layout.offsets.every((offset) => byOffset.has(offset))) return undefined;
  return layout.offsets.map((offset) => byOffset.get(offset) as number[]);
}
