import { type Method, pivotFloor, type SparseTerm } from "../method.js";
import { isTridiagonal } from "../sparse.js";
import type { SystemShape } from "../types.js";

/** Elimination without pivoting is stable while no diagonal entry changes by more than a few times its size. */
const MOST_GROWTH = 4;

/**
 * A scalar tridiagonal system, eliminated from both ends towards the middle. The two recurrences are independent, so
 * the processor overlaps their divisions. A matrix that needs pivoting goes to the fallback.
 */
export class Tridiagonal implements Method {
  readonly name = "banded";
  readonly exact = true;
  factorizations = 0;
  private readonly size: number;
  /** The free unknowns run from `first` to `last`; the sweeps meet at `middle`. */
  private readonly first: number;
  private readonly last: number;
  private readonly middle: number;
  /** Entry (i, j) is at 2i + j. Factoring inverts the pivots, and divides the rest of each row by them. */
  private readonly entries: Float64Array;
  private fallback: Method | undefined;
  private pivoting: Method | undefined;

  static suits({ structure: { pattern }, stages, constrained }: SystemShape): boolean {
    if (stages > 1 || constrained.length > 1 || pattern.size < 5 || !isTridiagonal(pattern)) return false;
    return constrained[0].every((unknown) => unknown === 0 || unknown === pattern.size - 1);
  }

  constructor(
    { structure, constrained }: SystemShape,
    private readonly createFallback: () => Method,
  ) {
    this.size = structure.pattern.size;
    this.first = constrained[0].includes(0) ? 1 : 0;
    this.last = this.size - (constrained[0].includes(this.size - 1) ? 2 : 1);
    this.middle = (this.first + this.last + 1) >> 1;
    this.entries = new Float64Array(3 * this.size - 2);
  }

  prepare(terms: readonly SparseTerm[]): void {
    this.factorizations++;
    this.pivoting = undefined;
    this.combine(terms);
    if (this.factor()) return;
    this.fallback ??= this.createFallback();
    this.fallback.prepare(terms);
    this.pivoting = this.fallback;
  }

  apply(r: Float64Array, z: Float64Array): void {
    if (this.pivoting) {
      this.pivoting.apply(r, z);
      return;
    }
    const { entries, first, last, middle } = this;
    z[0] = 0;
    z[this.size - 1] = 0;
    let above = r[first] * entries[3 * first];
    let below = r[last] * entries[3 * last];
    z[first] = above;
    z[last] = below;
    for (let top = first + 1, bottom = last - 1; top < middle; top++, bottom--) {
      above = r[top] * entries[3 * top] - entries[3 * top - 1] * above;
      z[top] = above;
      if (bottom === middle) break;
      below = r[bottom] * entries[3 * bottom] - entries[3 * bottom + 1] * below;
      z[bottom] = below;
    }
    above = (r[middle] - entries[3 * middle - 1] * above - entries[3 * middle + 1] * below) * entries[3 * middle];
    below = above;
    z[middle] = above;
    for (let top = middle - 1, bottom = middle + 1; top >= first; top--, bottom++) {
      above = z[top] - entries[3 * top + 1] * above;
      z[top] = above;
      if (bottom > last) break;
      below = z[bottom] - entries[3 * bottom - 1] * below;
      z[bottom] = below;
    }
  }

  private combine(terms: readonly SparseTerm[]): void {
    const entries = this.entries;
    const length = entries.length;
    let done = 0;
    if (terms.length >= 2) {
      const a = terms[0].coefficients[0];
      const b = terms[1].coefficients[0];
      const x = terms[0].matrix.values;
      const y = terms[1].matrix.values;
      entries[0] = a * x[0] + b * y[0];
      for (let k = 1; k < length; k += 3) {
        entries[k] = a * x[k] + b * y[k];
        entries[k + 1] = a * x[k + 1] + b * y[k + 1];
        entries[k + 2] = a * x[k + 2] + b * y[k + 2];
      }
      done = 2;
    } else entries.fill(0);
    for (; done < terms.length; done++) {
      const scale = terms[done].coefficients[0];
      const values = terms[done].matrix.values;
      for (let k = 0; k < length; k++) entries[k] += scale * values[k];
    }
  }

  /** False if the matrix needs pivoting, or is singular or not finite. */
  private factor(): boolean {
    const { entries, first, last, middle } = this;
    // The inner neighbour's entry in the row just finished, divided by that row's pivot.
    let above = entries[3 * first + 1] / entries[3 * first];
    let below = entries[3 * last - 1] / entries[3 * last];
    entries[3 * first] = 1 / entries[3 * first];
    entries[3 * first + 1] = above;
    entries[3 * last] = 1 / entries[3 * last];
    entries[3 * last - 1] = below;
    for (let top = 3 * first + 3, bottom = 3 * last - 3; top < 3 * middle; top += 3, bottom -= 3) {
      const topChange = entries[top - 1] * above;
      if (!(Math.abs(topChange) <= MOST_GROWTH * Math.abs(entries[top]))) return false;
      const topInverse = 1 / (entries[top] - topChange);
      above = entries[top + 1] * topInverse;
      entries[top - 1] *= topInverse;
      entries[top] = topInverse;
      entries[top + 1] = above;
      if (bottom === 3 * middle) break;
      const bottomChange = entries[bottom + 1] * below;
      if (!(Math.abs(bottomChange) <= MOST_GROWTH * Math.abs(entries[bottom]))) return false;
      const bottomInverse = 1 / (entries[bottom] - bottomChange);
      below = entries[bottom - 1] * bottomInverse;
      entries[bottom + 1] *= bottomInverse;
      entries[bottom] = bottomInverse;
      entries[bottom - 1] = below;
    }
    const diagonal = Math.abs(entries[3 * middle]);
    const fromAbove = entries[3 * middle - 1] * above;
    const fromBelow = entries[3 * middle + 1] * below;
    const pivot = entries[3 * middle] - fromAbove - fromBelow;
    entries[3 * middle] = 1 / pivot;
    const stable = Math.abs(fromAbove) + Math.abs(fromBelow) <= MOST_GROWTH * diagonal;
    return stable && Math.abs(pivot) > pivotFloor(this.size) * diagonal;
  }
}
