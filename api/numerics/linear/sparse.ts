import { KernelProduct } from "./kernel-product.js";
import type { Pattern, SparseMatrix } from "./types.js";

/** Copying a matrix for the kernels costs a few products, so it waits until one version has been used this often. */
const USES_BEFORE_KERNELS = 4;
const FEWEST_ENTRIES_FOR_KERNELS = 12_000;

/** Whether the pattern is exactly the three middle diagonals, so that entry (i, j) has the index 2i + j. */
export function isTridiagonal({ size, rowStart, columns }: Pattern): boolean {
  if (size < 2 || columns.length !== 3 * size - 2) return false;
  for (let row = 0; row < size; row++) {
    if (columns[rowStart[row]] < row - 1 || columns[rowStart[row + 1] - 1] > row + 1) return false;
  }
  return true;
}

function addTridiagonal(size: number, values: Float64Array, scale: number, x: Float64Array, y: Float64Array): void {
  let left = x[0];
  let middle = x[1];
  y[0] += scale * (values[0] * left + values[1] * middle);
  let k = 2;
  for (let row = 1; row < size - 1; row++, k += 3) {
    const right = x[row + 1];
    y[row] += scale * (values[k] * left + values[k + 1] * middle + values[k + 2] * right);
    left = middle;
    middle = right;
  }
  y[size - 1] += scale * (values[k] * left + values[k + 1] * middle);
}

/** y += scale · A x for a matrix in compressed rows. */
export function addRows(pattern: Pattern, values: Float64Array, scale: number, x: Float64Array, y: Float64Array): void {
  const { size, rowStart, columns } = pattern;
  for (let row = 0, k = 0; row < size; row++) {
    let sum = 0;
    for (const end = rowStart[row + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    y[row] += scale * sum;
  }
}

class CompressedRows implements SparseMatrix {
  readonly kind = "sparse";
  version = 0;
  private readonly tridiagonal: boolean;
  private product: KernelProduct | undefined;
  private usedVersion = 0;
  private uses = 0;

  constructor(
    readonly pattern: Pattern,
    readonly values: Float64Array,
  ) {
    this.tridiagonal = isTridiagonal(pattern);
  }

  multiplyAdd(scale: number, x: Float64Array, y: Float64Array): void {
    if (this.tridiagonal) {
      addTridiagonal(this.pattern.size, this.values, scale, x, y);
      return;
    }
    if (this.usedVersion !== this.version) this.uses = 0;
    this.usedVersion = this.version;
    if (this.uses < USES_BEFORE_KERNELS && ++this.uses === USES_BEFORE_KERNELS) {
      if (this.values.length >= FEWEST_ENTRIES_FOR_KERNELS) this.product = KernelProduct.of(this, this.product);
    }
    if (this.product && this.uses === USES_BEFORE_KERNELS) this.product.multiplyAdd(scale, x, y);
    else addRows(this.pattern, this.values, scale, x, y);
  }
}

/** A matrix on the pattern; all zero unless values are given. */
export function sparseMatrix(pattern: Pattern, values?: Float64Array): SparseMatrix {
  return new CompressedRows(pattern, values ?? new Float64Array(pattern.columns.length));
}
