import { singularSystem } from "../failures.js";
import { blockCount, type Method, pivotFloor, type SparseTerm } from "../method.js";
import type { SystemShape } from "../types.js";
import type { BandOrder } from "./graph.js";
import { InterleavedMatrix } from "./interleaved.js";

/** A row is swapped in only if it is this much larger than the diagonal, since each swap widens the band. */
const PIVOT_ADVANTAGE = 2;

/** Band LU with scaled rows and partial pivoting. All blocks are interleaved into one band. */
export class Banded implements Method {
  readonly name = "banded";
  readonly exact = true;
  factorizations = 0;
  private readonly matrix: InterleavedMatrix;
  private readonly half: number;
  /** Entry (i, j) is at i · stride + half + j, with room for the fill that pivoting brings. */
  private readonly stride: number;
  private readonly band: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly work: Float64Array;
  private readonly pivotRows: Int32Array;
  /** The last row of each column of L, and the last column of each row of U. */
  private readonly lastRows: Int32Array;
  private readonly lastColumns: Int32Array;

  constructor(shape: SystemShape, { nodes, reach }: BandOrder) {
    this.matrix = new InterleavedMatrix(shape, nodes);
    const { size, rowStart, columns } = this.matrix;
    this.half = (reach + 1) * blockCount(shape) - 1;
    this.stride = 3 * this.half;
    this.band = new Float64Array(size * (this.stride + 1));
    this.rowScales = new Float64Array(size);
    this.work = new Float64Array(size);
    this.pivotRows = new Int32Array(size);
    this.lastColumns = new Int32Array(size);
    this.lastRows = new Int32Array(size);
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) this.lastRows[columns[k]] = row;
    }
    for (let row = 1; row < size; row++) this.lastRows[row] = Math.max(this.lastRows[row], this.lastRows[row - 1]);
  }

  prepare(terms: readonly SparseTerm[]): void {
    const { matrix, band, stride, half, rowScales, lastColumns } = this;
    const { size, rowStart, columns, values } = matrix;
    this.factorizations++;
    matrix.load(terms);
    matrix.findRowScales(rowScales);
    band.fill(0);
    for (let row = 0; row < size; row++) {
      let last = row;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        band[row * stride + half + columns[k]] = values[k] * rowScales[row];
        if (columns[k] > last) last = columns[k];
      }
      lastColumns[row] = last;
    }
    this.factor();
  }

  apply(r: Float64Array, z: Float64Array): void {
    const { matrix, band, stride, half, work, pivotRows, lastRows, lastColumns } = this;
    matrix.gather(r, this.rowScales, work);
    for (let step = 0; step < matrix.size; step++) {
      const value = work[pivotRows[step]];
      work[pivotRows[step]] = work[step];
      work[step] = value;
      const last = lastRows[step];
      for (let row = step + 1; row <= last; row++) work[row] -= band[row * stride + half + step] * value;
    }
    for (let row = matrix.size - 1; row >= 0; row--) {
      const start = row * stride + half;
      let sum = work[row];
      for (let column = lastColumns[row]; column > row; column--) sum -= band[start + column] * work[column];
      work[row] = sum * band[start + row];
    }
    matrix.scatter(work, z);
  }

  private factor(): void {
    const { band, stride, half, pivotRows, lastRows, lastColumns } = this;
    const size = this.matrix.size;
    const floor = pivotFloor(size);
    for (let step = 0, end = 0; step < size; step++) {
      const top = step * stride + half;
      const last = lastRows[step];
      let pivotRow = step;
      let largest = PIVOT_ADVANTAGE * Math.abs(band[top + step]);
      for (let row = step + 1; row <= last; row++) {
        const magnitude = Math.abs(band[row * stride + half + step]);
        if (magnitude <= largest) continue;
        largest = magnitude;
        pivotRow = row;
      }
      end = Math.max(end, lastColumns[step], lastColumns[pivotRow]);
      lastColumns[step] = end;
      pivotRows[step] = pivotRow;
      for (let column = step, other = pivotRow * stride + half; other !== top && column <= end; column++) {
        const held = band[top + column];
        band[top + column] = band[other + column];
        band[other + column] = held;
      }
      const pivot = Math.abs(band[top + step]);
      if (pivot <= floor && pivot <= floor * this.largestAbove(step)) throw singularSystem();
      const inverse = 1 / band[top + step];
      band[top + step] = inverse;
      for (let row = step + 1, start = top + stride; row <= last; row++, start += stride) {
        const multiplier = band[start + step] * inverse;
        band[start + step] = multiplier;
        if (multiplier === 0) continue;
        for (let column = step + 1; column <= end; column++) band[start + column] -= multiplier * band[top + column];
      }
    }
  }

  /** The largest entry of U above a pivot, which bounds what may have cancelled in it. */
  private largestAbove(column: number): number {
    let largest = 0;
    for (let row = Math.max(0, column - 2 * this.half); row < column; row++) {
      largest = Math.max(largest, Math.abs(this.band[row * this.stride + this.half + column]));
    }
    return largest;
  }
}
