import type { Pattern, SparseMatrix } from "./types.js";

class CompressedRows implements SparseMatrix {
  readonly kind = "sparse";
  version = 0;

  constructor(
    readonly pattern: Pattern,
    readonly values: Float64Array,
  ) {}

  multiplyAdd(scale: number, x: Float64Array, y: Float64Array): void {
    const { size, rowStart, columns } = this.pattern;
    const values = this.values;
    for (let row = 0; row < size; row++) {
      let sum = 0;
      const end = rowStart[row + 1];
      for (let k = rowStart[row]; k < end; k++) sum += values[k] * x[columns[k]];
      y[row] += scale * sum;
    }
  }
}

/** A matrix on the pattern; all zero unless values are given. */
export function sparseMatrix(pattern: Pattern, values?: Float64Array): SparseMatrix {
  return new CompressedRows(pattern, values ?? new Float64Array(pattern.columns.length));
}
