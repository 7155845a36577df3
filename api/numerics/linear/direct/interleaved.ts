import { notFiniteSystem, singularSystem } from "../failures.js";
import { blockCount, fixedPositions, type SparseTerm } from "../method.js";
import type { SystemShape } from "../types.js";

/** A block system as one sparse matrix on the free unknowns, numbered node by node. Its rows are not sorted. */
export class InterleavedMatrix {
  readonly size: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** For each unknown, its position in a whole vector. */
  readonly positions: Int32Array;
  /** For each node in the given order, its first unknown; and the size at the end. */
  readonly nodeStart: Int32Array;
  /** For each entry, its index in the pattern and, if there are several blocks, in the coefficients. */
  private readonly sources: Int32Array;
  private readonly pairs: Int32Array | undefined;

  /** `nodes` orders the unknowns of one block; it may leave out those that are constrained in every field. */
  constructor(shape: SystemShape, nodes: Int32Array) {
    const { pattern } = shape.structure;
    const blocks = blockCount(shape);
    const numbers = new Int32Array(blocks * pattern.size);
    const fixed = fixedPositions(shape);
    for (const position of fixed) numbers[position] = -1;
    this.size = numbers.length - fixed.length;
    this.positions = new Int32Array(this.size);
    this.nodeStart = new Int32Array(nodes.length + 1);
    for (let i = 0, next = 0; i < nodes.length; i++) {
      for (let position = nodes[i]; position < numbers.length; position += pattern.size) {
        if (numbers[position] < 0) continue;
        numbers[position] = next;
        this.positions[next++] = position;
      }
      this.nodeStart[i + 1] = next;
    }
    const room = blocks * blocks * pattern.columns.length;
    const columns = new Int32Array(room);
    this.rowStart = new Int32Array(this.size + 1);
    this.sources = new Int32Array(room);
    this.pairs = blocks > 1 ? new Int32Array(room) : undefined;
    let count = 0;
    for (let row = 0; row < this.size; row++) {
      const node = this.positions[row] % pattern.size;
      const firstPair = ((this.positions[row] - node) / pattern.size) * blocks;
      for (let k = pattern.rowStart[node]; k < pattern.rowStart[node + 1]; k++) {
        for (let block = 0; block < blocks; block++) {
          const column = numbers[block * pattern.size + pattern.columns[k]];
          if (column < 0) continue;
          if (this.pairs) this.pairs[count] = firstPair + block;
          this.sources[count] = k;
          columns[count++] = column;
        }
      }
      this.rowStart[row + 1] = count;
    }
    this.columns = columns.subarray(0, count);
    this.values = new Float64Array(count);
  }

  load(terms: readonly SparseTerm[]): void {
    const { values, sources, pairs } = this;
    values.fill(0);
    for (const { coefficients, matrix } of terms) {
      const entries = matrix.values;
      const scale = coefficients[0];
      if (pairs) for (let k = 0; k < values.length; k++) values[k] += coefficients[pairs[k]] * entries[sources[k]];
      else for (let k = 0; k < values.length; k++) values[k] += scale * entries[sources[k]];
    }
  }

  /** Writes the factor that brings each row to unit 1-norm, and refuses rows that vanish or are not finite. */
  findRowScales(scales: Float64Array): void {
    const { size, rowStart, values } = this;
    for (let row = 0; row < size; row++) {
      let norm = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) norm += Math.abs(values[k]);
      if (!Number.isFinite(norm)) throw notFiniteSystem("matrix");
      scales[row] = 1 / norm;
      if (scales[row] === Number.POSITIVE_INFINITY) throw singularSystem();
    }
  }

  /** The free entries of a whole vector, scaled. */
  gather(whole: Float64Array, scales: Float64Array, free: Float64Array): void {
    const { size, positions } = this;
    for (let i = 0; i < size; i++) free[i] = whole[positions[i]] * scales[i];
  }

  scatter(free: Float64Array, whole: Float64Array): void {
    const { size, positions } = this;
    whole.fill(0);
    for (let i = 0; i < size; i++) whole[positions[i]] = free[i];
  }
}
