import { paddedLength, Workspace } from "./simd/workspace.js";

/** Vectors shorter than this are summed entry by entry, since a call to a kernel would cost more than the sum. */
const SHORTEST_FOR_KERNELS = 8;
/** How many results, and how many sources for each, one call to the kernel takes. */
const TARGETS_AT_ONCE = 64;
const SOURCES_AT_ONCE = 64;
const OUTS_AT_ONCE = 4;
/** The most numbers that are set aside on the strength of a hint alone. */
const LARGEST_HINT = 2 ** 28;

/** Room for a fixed number of rows, with the tables and the space for results that the kernel needs. */
class Shelf {
  readonly workspace: Workspace;
  readonly targets: number;
  readonly sources: number;
  readonly weights: number;
  readonly outs: number;
  readonly outViews: Float64Array[] = [];
  readonly rows: number;

  constructor(
    size: number,
    stride: number,
    readonly capacity: number,
  ) {
    const batched = size < SHORTEST_FOR_KERNELS ? 0 : 1;
    const tables = batched * (TARGETS_AT_ONCE + 1) * (SOURCES_AT_ONCE + 1);
    const vectors = (capacity + OUTS_AT_ONCE) * stride;
    this.workspace = new Workspace(tables + vectors, 5, batched * vectors);
    this.targets = this.workspace.allocateTable(batched * TARGETS_AT_ONCE);
    this.sources = this.workspace.allocateTable(batched * SOURCES_AT_ONCE);
    this.weights = this.workspace.allocate(batched * TARGETS_AT_ONCE * SOURCES_AT_ONCE);
    this.outs = this.workspace.allocate(OUTS_AT_ONCE * stride);
    for (let i = 0; i < OUTS_AT_ONCE; i++) this.outViews.push(this.workspace.view(this.outs + i * stride, size));
    this.rows = this.workspace.allocate(capacity * stride);
  }
}

/** Many vectors of one length, and the linear combinations of them that history sums spend their time in. */
export class VectorStore {
  private readonly stride: number;
  private shelf: Shelf;

  /** `expectedRows` is a hint: the store grows as rows are written. */
  constructor(
    readonly size: number,
    readonly expectedRows: number,
  ) {
    this.stride = size < SHORTEST_FOR_KERNELS ? size : paddedLength(size);
    const capacity = Math.max(1, Math.ceil(Math.min(expectedRows, LARGEST_HINT / (this.stride + 1))));
    this.shelf = new Shelf(size, this.stride, capacity);
  }

  /** Copies `vector` into a row, or zeros the row if there is none. */
  write(row: number, vector?: Float64Array): void {
    if (row >= this.shelf.capacity) this.grow(row + 1);
    const { reals } = this.shelf.workspace;
    const start = this.shelf.rows + row * this.stride;
    if (!vector) reals.fill(0, start, start + this.size);
    else if (this.size >= SHORTEST_FOR_KERNELS) reals.set(vector, start);
    else for (let j = 0; j < this.size; j++) reals[start + j] = vector[j];
  }

  /** outs[i] += Σ_{k < count} weights[i · count + k] · row(sources[k]). */
  accumulate(sources: Int32Array, count: number, weights: Float64Array, outs: readonly Float64Array[]): void {
    if (this.size < SHORTEST_FOR_KERNELS) {
      for (let i = 0; i < outs.length; i++) {
        for (let j = 0; j < this.size; j++) outs[i][j] += this.entrySum(j, sources, count, weights, i * count);
      }
      return;
    }
    const { workspace, targets, outViews } = this.shelf;
    for (let first = 0; count > 0 && first < outs.length; first += OUTS_AT_ONCE) {
      const batch = Math.min(OUTS_AT_ONCE, outs.length - first);
      for (let i = 0; i < batch; i++) {
        outViews[i].set(outs[first + i]);
        workspace.integers[targets + i] = this.shelf.outs + i * this.stride;
      }
      this.addToTargets(first, batch, sources, count, weights);
      for (let i = 0; i < batch; i++) outs[first + i].set(outViews[i]);
    }
  }

  /** row(targets[i]) = decays[i] · row(targets[i]) + Σ_{k < count} weights[i · count + k] · row(sources[k]). */
  absorb(targets: Int32Array, decays: Float64Array, sources: Int32Array, count: number, weights: Float64Array): void {
    const { size, stride, shelf } = this;
    const { reals, integers, kernels } = shelf.workspace;
    if (size < SHORTEST_FOR_KERNELS) {
      for (let i = 0; i < targets.length; i++) {
        const start = shelf.rows + targets[i] * stride;
        for (let j = 0; j < size; j++) {
          reals[start + j] = decays[i] * reals[start + j] + this.entrySum(j, sources, count, weights, i * count);
        }
      }
      return;
    }
    for (let first = 0; first < targets.length; first += TARGETS_AT_ONCE) {
      const batch = Math.min(TARGETS_AT_ONCE, targets.length - first);
      for (let i = 0; i < batch; i++) {
        const start = shelf.rows + targets[first + i] * stride;
        kernels.mix(start, decays[first + i], start, 0, start, size);
        integers[shelf.targets + i] = start;
      }
      this.addToTargets(first, batch, sources, count, weights);
    }
  }

  private entrySum(entry: number, sources: Int32Array, count: number, weights: Float64Array, offset: number): number {
    const { reals } = this.shelf.workspace;
    const start = this.shelf.rows + entry;
    const stride = this.stride;
    let sum = 0;
    for (let k = 0; k < count; k++) sum += weights[offset + k] * reals[start + sources[k] * stride];
    return sum;
  }

  /** Adds the combinations `first` to `first + batch − 1` to the vectors in the shelf's table of targets. */
  private addToTargets(first: number, batch: number, sources: Int32Array, count: number, weights: Float64Array): void {
    const shelf = this.shelf;
    const { reals, integers, kernels } = shelf.workspace;
    for (let done = 0; done < count; done += SOURCES_AT_ONCE) {
      const taken = Math.min(SOURCES_AT_ONCE, count - done);
      for (let k = 0; k < taken; k++) integers[shelf.sources + k] = shelf.rows + sources[done + k] * this.stride;
      for (let i = 0; i < batch; i++) {
        const from = (first + i) * count + done;
        for (let k = 0; k < taken; k++) reals[shelf.weights + i * taken + k] = weights[from + k];
      }
      kernels.combine(shelf.targets, batch, shelf.sources, taken, shelf.weights, this.size);
    }
  }

  private grow(rows: number): void {
    const old = this.shelf;
    this.shelf = new Shelf(this.size, this.stride, Math.max(rows, 2 * old.capacity));
    this.shelf.workspace.reals.set(old.workspace.view(old.rows, old.capacity * this.stride), this.shelf.rows);
  }
}
