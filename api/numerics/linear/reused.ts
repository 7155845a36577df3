import type { Method, SparseTerm } from "./method.js";
import { summarize } from "./summary.js";

/** How far the matrix may drift before old factors would misjudge the error of an iteration. */
const MOST_DRIFT = 3;
/** A factorisation that costs fewer iterations than this is simply repeated. */
const CHEAPEST_REUSED = 5;

/** Keeps a costly factorisation as the preconditioner for later matrices while they stay close to its own. */
export class Reused implements Method {
  stale = false;
  private terms: readonly SparseTerm[] = [];
  private factoredWeights: number[] = [];

  constructor(
    private readonly inner: Method,
    private readonly blocks: number,
  ) {}

  get name(): string {
    return this.inner.name;
  }

  get exact(): boolean {
    return this.inner.exact && !this.stale;
  }

  get factorizations(): number {
    return this.inner.factorizations;
  }

  get refreshCost(): number {
    return this.inner.refreshCost ?? 0;
  }

  prepare(terms: readonly SparseTerm[]): void {
    this.terms = terms;
    this.stale = true;
    const isClose = (weight: number, i: number): boolean => {
      const ratio = weight / this.factoredWeights[i];
      return weight === this.factoredWeights[i] || (ratio <= MOST_DRIFT && ratio >= 1 / MOST_DRIFT);
    };
    if (this.refreshCost < CHEAPEST_REUSED || !this.weights().every(isClose)) this.refresh();
  }

  refresh(): void {
    if (!this.stale) return;
    this.stale = false;
    this.factoredWeights = [];
    this.inner.prepare(this.terms);
    if (this.refreshCost >= CHEAPEST_REUSED) this.factoredWeights = this.weights();
  }

  apply(r: Float64Array, z: Float64Array): void {
    this.inner.apply(r, z);
  }

  /** How each diagonal block acts on rough and on smooth vectors. */
  private weights(): number[] {
    const weights = new Array<number>(2 * this.blocks).fill(0);
    for (const { coefficients, matrix } of this.terms) {
      const { trace, sum } = summarize(matrix);
      for (let block = 0; block < this.blocks; block++) {
        const coefficient = coefficients[block * (this.blocks + 1)];
        weights[2 * block] += coefficient * trace;
        // A share of the trace keeps a sum that is only rounding noise from counting.
        weights[2 * block + 1] += coefficient * (sum + 1e-10 * trace);
      }
    }
    return weights;
  }
}
