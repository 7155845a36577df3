/** Many vectors of one length, and the linear combinations of them that history sums spend their time in. */
export class VectorStore {
  private readonly rows: Float64Array[] = [];

  /** `expectedRows` is a hint: the store grows as rows are written. */
  constructor(
    readonly size: number,
    readonly expectedRows: number,
  ) {}

  /** Copies `vector` into a row, or zeros the row if there is none. */
  write(row: number, vector?: Float64Array): void {
    this.rows[row] ??= new Float64Array(this.size);
    if (vector) this.rows[row].set(vector);
    else this.rows[row].fill(0);
  }

  /** outs[i] += Σ_{k < count} weights[i · count + k] · row(sources[k]). */
  accumulate(sources: Int32Array, count: number, weights: Float64Array, outs: readonly Float64Array[]): void {
    for (let i = 0; i < outs.length; i++) {
      const out = outs[i];
      for (let k = 0; k < count; k++) {
        const weight = weights[i * count + k];
        const row = this.rows[sources[k]];
        for (let j = 0; j < this.size; j++) out[j] += weight * row[j];
      }
    }
  }

  /** row(targets[i]) = decays[i] · row(targets[i]) + Σ_{k < count} weights[i · count + k] · row(sources[k]). */
  absorb(targets: Int32Array, decays: Float64Array, sources: Int32Array, count: number, weights: Float64Array): void {
    const outs = Array.from(targets, (target) => this.rows[target]);
    outs.forEach((out, i) => {
      for (let j = 0; j < this.size; j++) out[j] *= decays[i];
    });
    this.accumulate(sources, count, weights, outs);
  }
}
