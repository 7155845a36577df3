import { notFiniteSystem, singularSystem } from "./failures.js";
import { pivotFloor } from "./method.js";

/** LU factorisation of a small dense matrix, with rows scaled to unit size and partial pivoting. */
export class DenseLU {
  private readonly factors: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly pivots: Int32Array;

  constructor(readonly size: number) {
    this.factors = new Float64Array(size * size);
    this.rowScales = new Float64Array(size);
    this.pivots = new Int32Array(size);
  }

  /** Factors the matrix, which is left as it is. Throws SINGULAR_SYSTEM or NOT_FINITE. */
  factor(byRows: Float64Array): void {
    const { size, factors, rowScales, pivots } = this;
    for (let row = 0; row < size; row++) {
      const start = row * size;
      let norm = 0;
      for (let k = start; k < start + size; k++) norm += Math.abs(byRows[k]);
      if (!Number.isFinite(norm)) throw notFiniteSystem("matrix");
      const scale = 1 / norm;
      if (scale === Number.POSITIVE_INFINITY) throw singularSystem();
      rowScales[row] = scale;
      for (let k = start; k < start + size; k++) factors[k] = byRows[k] * scale;
    }
    const floor = pivotFloor(size);
    for (let step = 0; step < size; step++) {
      let pivotRow = step;
      let largest = 0;
      for (let row = step; row < size; row++) {
        const magnitude = Math.abs(factors[row * size + step]);
        if (magnitude <= largest) continue;
        largest = magnitude;
        pivotRow = row;
      }
      if (largest <= floor && largest <= floor * this.cancelled(pivotRow, step)) throw singularSystem();
      pivots[step] = pivotRow;
      const top = step * size;
      if (pivotRow !== step) {
        for (let column = 0; column < size; column++) {
          const held = factors[top + column];
          factors[top + column] = factors[pivotRow * size + column];
          factors[pivotRow * size + column] = held;
        }
      }
      const inverse = 1 / factors[top + step];
      factors[top + step] = inverse;
      for (let start = top + size; start < size * size; start += size) {
        const multiplier = factors[start + step] * inverse;
        factors[start + step] = multiplier;
        if (multiplier === 0) continue;
        for (let column = step + 1; column < size; column++) {
          factors[start + column] -= multiplier * factors[top + column];
        }
      }
    }
  }

  /** Replaces the right side `x` by the solution. */
  solve(x: Float64Array): void {
    const { size, factors, rowScales, pivots } = this;
    for (let row = 0; row < size; row++) x[row] *= rowScales[row];
    for (let row = 0; row < size; row++) {
      let sum = x[pivots[row]];
      x[pivots[row]] = x[row];
      for (let column = 0; column < row; column++) sum -= factors[row * size + column] * x[column];
      x[row] = sum;
    }
    for (let row = size - 1; row >= 0; row--) {
      let sum = x[row];
      for (let column = row + 1; column < size; column++) sum -= factors[row * size + column] * x[column];
      x[row] = sum * factors[row * size + row];
    }
  }

  /** The size of what elimination has subtracted from an entry, beside which the rest may be rounding noise. */
  private cancelled(row: number, column: number): number {
    const { size, factors } = this;
    let sum = 0;
    for (let k = 0; k < column; k++) sum += Math.abs(factors[row * size + k] * factors[k * size + column]);
    return sum;
  }
}
