import { addScaled, dot, maxNorm } from "../vectors.js";
import { DenseLU } from "./dense.js";
import { checkSolution, notFiniteSystem } from "./failures.js";
import type { Accuracy, BlockTerm, LinearSolver, RankOneMatrix } from "./types.js";

/** The matrix u vᵀ on whole vectors, and A⁻¹u. */
interface Border {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly image: Float64Array;
}

/**
 * Takes the rank-one terms out of a system by the Sherman-Morrison-Woodbury formula,
 * (A + U Vᵀ)⁻¹ = A⁻¹ − A⁻¹U (I + VᵀA⁻¹U)⁻¹ VᵀA⁻¹, so that the inner solver sees only the sparse A.
 */
export class Bordered implements LinearSolver {
  private readonly borders: Border[] = [];
  private rank = 0;
  private capacitance = new DenseLU(0);
  private weights = new Float64Array(0);
  /** The relative accuracy of the images; infinite until the first solve asks for them. */
  private imageAccuracy = Number.POSITIVE_INFINITY;
  /** How much larger A⁻¹b was than the last solution; the inner solves must be that much more accurate. */
  private cancellation = 1;

  constructor(
    private readonly inner: LinearSolver,
    private readonly blocks: number,
  ) {}

  get name(): string {
    return this.inner.name;
  }

  get iterations(): number {
    return this.inner.iterations;
  }

  get factorizations(): number {
    return this.inner.factorizations;
  }

  prepare(terms: readonly BlockTerm[]): void {
    this.rank = 0;
    let plain = true;
    for (let t = 0; t < terms.length; t++) {
      const { coefficients, matrix } = terms[t];
      if (matrix.kind !== "rankOne") continue;
      plain = false;
      this.addBorders(coefficients.slice(), matrix);
    }
    this.imageAccuracy = Number.POSITIVE_INFINITY;
    this.inner.prepare(plain ? terms : terms.filter((term) => term.matrix.kind !== "rankOne"));
  }

  solve(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): void {
    if (this.rank === 0) {
      this.inner.solve(rhs, x, accuracy);
      return;
    }
    const expected = this.cancellation;
    this.solveWithBorders(rhs, x, accuracy);
    if (this.cancellation > 2 * expected && this.iterations > 0) this.solveWithBorders(rhs, x, accuracy);
  }

  private solveWithBorders(rhs: Float64Array, x: Float64Array, { relative, absolute }: Accuracy): void {
    const tighter = relative / this.cancellation;
    if (2 * tighter < this.imageAccuracy) this.findImages(tighter);
    this.inner.solve(rhs, x, { relative: tighter, absolute });
    const { borders, weights } = this;
    const before = maxNorm(x);
    for (let i = 0; i < this.rank; i++) weights[i] = dot(borders[i].v, x);
    this.capacitance.solve(weights);
    for (let i = 0; i < this.rank; i++) addScaled(-weights[i], borders[i].image, x);
    checkSolution(x, rhs);
    this.cancellation = Math.max(1, before / maxNorm(x) || 1);
  }

  /** Peels products of a column and a row off C, by complete pivoting, so that there are only rank(C) borders. */
  private addBorders(remainder: Float64Array, { left, right }: RankOneMatrix): void {
    const { blocks } = this;
    const size = left.length;
    const negligible = 4 * blocks * Number.EPSILON * maxNorm(remainder);
    if (!Number.isFinite(negligible + maxNorm(left) + maxNorm(right))) throw notFiniteSystem("matrix");
    for (let largest = maxNorm(remainder); largest > negligible; largest = maxNorm(remainder)) {
      const at = remainder.findIndex((entry) => Math.abs(entry) === largest);
      const column = Float64Array.from({ length: blocks }, (_, i) => remainder[i * blocks + (at % blocks)]);
      const row = remainder
        .slice(at - (at % blocks), at - (at % blocks) + blocks)
        .map((entry) => entry / remainder[at]);
      this.borders[this.rank] ??= {
        u: new Float64Array(blocks * size),
        v: new Float64Array(blocks * size),
        image: new Float64Array(blocks * size),
      };
      const { u, v } = this.borders[this.rank++];
      for (let block = 0; block < blocks; block++) {
        for (let i = 0; i < size; i++) {
          u[block * size + i] = column[block] * left[i];
          v[block * size + i] = row[block] * right[i];
        }
        for (let j = 0; j < blocks; j++) remainder[block * blocks + j] -= column[block] * row[j];
      }
    }
  }

  private findImages(relative: number): void {
    const { borders, rank } = this;
    const entries = new Float64Array(rank * rank);
    for (let j = 0; j < rank; j++) {
      this.inner.solve(borders[j].u, borders[j].image, { relative, absolute: 0 });
      for (let i = 0; i < rank; i++) entries[i * rank + j] = (i === j ? 1 : 0) + dot(borders[i].v, borders[j].image);
    }
    if (this.weights.length !== rank) {
      this.capacitance = new DenseLU(rank);
      this.weights = new Float64Array(rank);
    }
    this.capacitance.factor(entries);
    this.imageAccuracy = relative;
  }
}
