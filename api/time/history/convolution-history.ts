import FFT from "fft.js";
import { VectorStore } from "../../numerics/vector-store.js";
import type { HistoryPolicy } from "../scheme.js";

/** In the fast sum, vectors of the current block of this many steps are summed directly. */
const BLOCK = 64;

/**
 * The sums Σ_{k<n} weights[n − k] · vector[k] on a uniform mesh, one step after another.
 *
 * The fast sum is that of Hairer, Lubich and Schlichte (1985): whenever the step count is an odd multiple of
 * L = BLOCK · 2ᵖ, one FFT adds the last L vectors' share to the next L sums. The work is O(N log² N).
 */
export class ConvolutionHistory {
  private readonly store: VectorStore;
  /** How many of the latest vectors the store holds at most. */
  private readonly window: number;
  private readonly rows: Int32Array;
  private readonly rowWeights: Float64Array;
  /** Fast sum only, by step: the vector once it is known, and until then the distant past's share of its sum. */
  private readonly levels?: Float64Array;
  private readonly spectra = new Map<number, { fft: FFT; spectrum: Float64Array }>();
  private count = 0;

  /** There is one weight for each step of the solve. */
  constructor(
    private readonly weights: Float64Array,
    private readonly size: number,
    policy: HistoryPolicy,
  ) {
    const reach = weights.findLastIndex((weight) => Math.abs(weight) > 1e-300);
    const fast = reach > BLOCK && policy.useFast(size < 8 ? 256 : 2048);
    if (fast) this.levels = new Float64Array(weights.length * size);
    this.window = fast ? BLOCK : Math.max(1, reach);
    this.store = new VectorStore(size, this.window);
    this.rows = Int32Array.from({ length: this.window }, (_, row) => row);
    this.rowWeights = new Float64Array(this.window);
  }

  /** How many vectors were pushed. */
  get length(): number {
    return this.count;
  }

  /** Writes the sum for the next step. */
  sum(out: Float64Array): void {
    const { count, window, levels, size } = this;
    if (levels) for (let i = 0; i < size; i++) out[i] = levels[count * size + i];
    else out.fill(0);
    const next = count % window;
    const stored = levels ? next : Math.min(count, window);
    for (let row = 0; row < stored; row++)
      this.rowWeights[row] = this.weights[row < next ? next - row : next - row + window];
    this.store.accumulate(this.rows, stored, this.rowWeights, [out]);
  }

  push(vector: Float64Array): void {
    this.store.write(this.count % this.window, vector);
    this.levels?.set(vector, this.count * this.size);
    this.count++;
    if (this.levels && this.count % BLOCK === 0 && this.count < this.weights.length) {
      this.spread(this.levels, this.count & -this.count);
    }
  }

  /** Two unknowns share each complex transform, as its real and imaginary parts. */
  private spread(levels: Float64Array, length: number): void {
    const { count, size } = this;
    const { fft, spectrum } = this.spectrumFor(length);
    const signal = new Float64Array(4 * length);
    const transformed = new Float64Array(4 * length);
    const targets = Math.min(length, this.weights.length - count);
    for (let unknown = 0; unknown < size; unknown += 2) {
      const paired = unknown + 1 < size;
      for (let k = 0, at = (count - length) * size + unknown; k < length; k++, at += size) {
        signal[2 * k] = levels[at];
        signal[2 * k + 1] = paired ? levels[at + 1] : 0;
      }
      fft.transform(transformed, signal.fill(0, 2 * length));
      for (let k = 0; k < transformed.length; k += 2) {
        const re = transformed[k];
        transformed[k] = re * spectrum[k] - transformed[k + 1] * spectrum[k + 1];
        transformed[k + 1] = re * spectrum[k + 1] + transformed[k + 1] * spectrum[k];
      }
      fft.inverseTransform(signal, transformed);
      for (let k = 0, at = count * size + unknown; k < targets; k++, at += size) {
        levels[at] += signal[2 * (length + k)];
        if (paired) levels[at + 1] += signal[2 * (length + k) + 1];
      }
    }
  }

  private spectrumFor(length: number): { fft: FFT; spectrum: Float64Array } {
    let entry = this.spectra.get(length);
    if (!entry) {
      const signal = new Float64Array(4 * length);
      for (let lag = 1; lag < Math.min(2 * length, this.weights.length); lag++) signal[2 * lag] = this.weights[lag];
      entry = { fft: new FFT(2 * length), spectrum: new Float64Array(4 * length) };
      entry.fft.transform(entry.spectrum, signal);
      this.spectra.set(length, entry);
    }
    return entry;
  }
}
