import type { Pattern, SparseMatrix } from "./types.js";

const SAMPLED_ROWS = 97;

/** Wraps a function of a matrix so that it runs once for each version, and may recycle its previous result. */
export function perVersion<Result>(
  derive: (matrix: SparseMatrix, previous: Result | undefined) => Result,
): (matrix: SparseMatrix) => Result {
  const known = new WeakMap<SparseMatrix, { version: number; result: Result }>();
  return (matrix) => {
    const entry = known.get(matrix);
    if (entry?.version === matrix.version) return entry.result;
    const result = derive(matrix, entry?.result);
    known.set(matrix, { version: matrix.version, result });
    return result;
  };
}

/** The index of an entry among the pattern's, or −1. */
export function entryIndex({ rowStart, columns }: Pattern, row: number, column: number): number {
  let low = rowStart[row];
  let high = rowStart[row + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] === column) return middle;
    if (columns[middle] < column) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

/** A few numbers that say how a matrix acts. */
export interface Summary {
  /** Its weight on rough vectors: the mean of vᵀA v over random signs v. */
  readonly trace: number;
  /** Its weight on smooth vectors, 1ᵀA 1, which is zero for a stiffness matrix in a nodal basis. */
  readonly sum: number;
  /** Σ |aᵢⱼ|. */
  readonly magnitude: number;
  /** The maximum norm, maxᵢ Σⱼ |aᵢⱼ|. */
  readonly norm: number;
}

export const summarize: (matrix: SparseMatrix) => Summary = /* @__PURE__ */ perVersion<Summary>((matrix) => {
  const { size, rowStart, columns } = matrix.pattern;
  const values = matrix.values;
  let trace = 0;
  let sum = 0;
  let magnitude = 0;
  let norm = 0;
  for (let row = 0; row < size; row++) {
    let rowNorm = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columns[k] === row) trace += values[k];
      sum += values[k];
      rowNorm += Math.abs(values[k]);
    }
    magnitude += rowNorm;
    norm = Math.max(norm, rowNorm);
  }
  return { trace, sum, magnitude, norm };
});

/** Whether a sample of rows is symmetric. It picks the iteration to try first; no result depends on its being right. */
export const seemsSymmetric: (matrix: SparseMatrix) => boolean = /* @__PURE__ */ perVersion<boolean>((matrix) => {
  const { pattern, values } = matrix;
  for (let sample = 1; sample <= SAMPLED_ROWS; sample++) {
    // Multiples of the golden ratio spread evenly, and never fall in step with the lines of a grid.
    const row = Math.floor(((sample * 0.6180339887498949) % 1) * pattern.size);
    let norm = 0;
    let skew = 0;
    for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) {
      const mirror = entryIndex(pattern, pattern.columns[k], row);
      norm += Math.abs(values[k]);
      skew += Math.abs(values[k] - (mirror < 0 ? 0 : values[mirror]));
    }
    if (skew > 1e-11 * norm) return false;
  }
  return true;
});
