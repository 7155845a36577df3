import { DenseLU } from "../dense.js";
import { freeNodes } from "../direct/graph.js";
import { InterleavedMatrix } from "../direct/interleaved.js";
import { singularSystem } from "../failures.js";
import type { Method, SparseTerm } from "../method.js";
import { addRows } from "../sparse.js";
import type { SystemShape } from "../types.js";
import { smoothedAggregation } from "./aggregation.js";
import { multiplyRows, type Rows, transpose } from "./rows.js";

const COARSEST_UNKNOWNS = 150;

/** A matrix with Gauss-Seidel sweeps. Each row holds its lower entries, its diagonal and then its upper entries. */
class Level {
  readonly x: Float64Array;
  readonly b: Float64Array;
  readonly residual: Float64Array;
  private readonly diagonals: Int32Array;
  private readonly inverses: Float64Array;

  constructor(readonly matrix: Rows) {
    const { size, rowStart, columns, values } = matrix;
    this.x = new Float64Array(size);
    this.b = new Float64Array(size);
    this.residual = new Float64Array(size);
    this.diagonals = new Int32Array(size);
    this.inverses = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      let k = rowStart[row];
      while (k < rowStart[row + 1] && columns[k] !== row) k++;
      if (k === rowStart[row + 1] || values[k] === 0) throw singularSystem();
      this.diagonals[row] = k;
      this.inverses[row] = 1 / values[k];
    }
  }

  /** A forward sweep from x = 0 reads only the lower triangle, and its residual only the upper one. */
  presmooth(): void {
    const { size, rowStart, columns, values } = this.matrix;
    const { x, b, residual, diagonals, inverses } = this;
    for (let row = 0; row < size; row++) {
      let sum = b[row];
      for (let k = rowStart[row], end = diagonals[row]; k < end; k++) sum -= values[k] * x[columns[k]];
      x[row] = sum * inverses[row];
    }
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let k = diagonals[row] + 1, end = rowStart[row + 1]; k < end; k++) sum -= values[k] * x[columns[k]];
      residual[row] = sum;
    }
  }

  postsmooth(): void {
    const { size, rowStart, columns, values } = this.matrix;
    const { x, b, inverses } = this;
    for (let row = size - 1; row >= 0; row--) {
      let sum = b[row];
      for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) sum -= values[k] * x[columns[k]];
      x[row] += sum * inverses[row];
    }
  }
}

/** One symmetric cycle of smoothed aggregation multigrid, for scalar systems whose factors would be too large. */
export class AlgebraicMultigrid implements Method {
  readonly name = "algebraic multigrid";
  readonly exact = false;
  readonly factorizations = 0;
  readonly refreshCost = 20;
  private readonly matrix: InterleavedMatrix;
  private readonly ones: Float64Array;
  private levels: Level[] = [];
  private transfers: { prolong: Rows; restrict: Rows }[] = [];
  /** Absent if coarsening stopped early because nothing is coupled, and smoothing solves the last level. */
  private coarsest: DenseLU | undefined;

  constructor(shape: SystemShape) {
    this.matrix = new InterleavedMatrix(shape, freeNodes(shape));
    this.ones = new Float64Array(this.matrix.size);
  }

  prepare(terms: readonly SparseTerm[]): void {
    this.matrix.load(terms);
    this.matrix.findRowScales(this.ones);
    this.ones.fill(1);
    const { size, rowStart, columns, values } = this.matrix;
    let matrix: Rows = { size, width: size, rowStart, columns, values };
    this.levels = [new Level(matrix)];
    this.transfers = [];
    this.coarsest = undefined;
    while (matrix.size > COARSEST_UNKNOWNS) {
      const prolong = smoothedAggregation(matrix);
      if (prolong.width > 0.8 * matrix.size) return;
      const restrict = transpose(prolong);
      this.transfers.push({ prolong, restrict });
      // Transposing twice sorts the rows.
      matrix = transpose(transpose(multiplyRows(restrict, multiplyRows(matrix, prolong))));
      this.levels.push(new Level(matrix));
    }
    const entries = new Float64Array(matrix.size ** 2);
    for (let row = 0; row < matrix.size; row++) {
      for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
        entries[row * matrix.size + matrix.columns[k]] = matrix.values[k];
      }
    }
    this.coarsest = new DenseLU(matrix.size);
    this.coarsest.factor(entries);
  }

  apply(r: Float64Array, z: Float64Array): void {
    this.matrix.gather(r, this.ones, this.levels[0].b);
    this.cycle(0);
    this.matrix.scatter(this.levels[0].x, z);
  }

  private cycle(depth: number): void {
    const level = this.levels[depth];
    if (depth === this.transfers.length && this.coarsest) {
      level.x.set(level.b);
      this.coarsest.solve(level.x);
      return;
    }
    level.presmooth();
    if (depth < this.transfers.length) {
      const { prolong, restrict } = this.transfers[depth];
      const coarse = this.levels[depth + 1];
      addRows(restrict, restrict.values, 1, level.residual, coarse.b.fill(0));
      this.cycle(depth + 1);
      addRows(prolong, prolong.values, 1, coarse.x, level.x);
    }
    level.postsmooth();
  }
}
