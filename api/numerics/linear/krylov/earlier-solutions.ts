import { addScaled, dot, maxNorm } from "../../vectors.js";
import { DenseLU } from "../dense.js";
import { isSingularSystem } from "../failures.js";
import { sparsePart } from "../method.js";
import type { BlockTerm, Matrix } from "../types.js";
import type { Problem, Vector, VectorSpace } from "./space.js";

/** The basis grows to MOST vectors, and then shrinks to the span of the latest KEPT solutions. */
const MOST = 10;
const KEPT = 5;
/** The stretch of every vector that is in the cache at once while inner products are taken. */
const CHUNK = 2048;

/** Vᵀ A V by columns, for the first `known` vectors of the basis V, where A is one term's matrix or else the whole sum. */
interface Projection {
  readonly matrix?: Matrix;
  readonly version?: number;
  readonly entries: Float64Array;
  known: number;
  scale: number;
}

/**
 * Guesses a solution by Galerkin projection on the span of the latest ones (compare Fischer 1998, "Projection
 * techniques for iterative solution of Ax = b with successive right-hand sides"). What each solve adds to its guess is
 * A-orthogonal to the basis, so these corrections make a well-conditioned basis as they are.
 */
export class EarlierSolutions {
  static readonly VECTORS = MOST;
  static readonly EXTRA = MOST * KEPT;
  private readonly basis: Vector[];
  private readonly weights: number;
  private count = 0;
  /** The coordinates in the basis of the last guess and of the latest solutions. */
  private coordinates: Float64Array = new Float64Array(MOST);
  private latest: Float64Array[] = [];
  private symmetric = false;
  private byTerm: Projection[] = [];
  /** The projections that add up to the current matrix's. */
  private parts: Projection[] = [];

  /** It borrows `work`, which must lie side by side, only while it guesses. */
  constructor(
    private readonly space: VectorSpace,
    private readonly work: readonly Vector[],
  ) {
    this.basis = space.vectors(MOST);
    this.weights = space.workspace.allocate(EarlierSolutions.EXTRA);
  }

  /** Whether each term's projection is kept, which makes a guess cheap. */
  get steady(): boolean {
    return this.parts === this.byTerm;
  }

  /**
   * The projections are kept where only the coefficients of a symmetric scalar system change. A matrix-free term is
   * judged by its approximation; a wrong judgement costs iterations, and nothing else.
   */
  prepare(terms: readonly BlockTerm[], symmetric: boolean): void {
    const earlier = this.byTerm;
    let steady = symmetric;
    this.symmetric = symmetric;
    this.byTerm = terms.map(({ coefficients, matrix }, t) => {
      const version = sparsePart(matrix)?.version ?? Number.NaN;
      const scale = coefficients[0];
      if (earlier[t]?.matrix === matrix && earlier[t].version === version) return { ...earlier[t], scale };
      steady = false;
      return { matrix, version, entries: new Float64Array(MOST * MOST), known: 0, scale };
    });
    this.parts = steady ? this.byTerm : [{ entries: new Float64Array(MOST * MOST), known: 0, scale: 1 }];
  }

  /** Writes a guess into x and its residual into r. */
  guess(problem: Problem): void {
    const { space } = this;
    const { b, x, r } = problem;
    // Projections that are complete can follow the basis as it shrinks.
    if (this.count === MOST && this.steady) this.project(problem);
    if (this.count === MOST) this.shrink();
    if (this.count > 0 && this.project(problem)) {
      this.combine([this.coordinates], x);
      problem.multiply(x, r);
      space.mix(r, 1, b, -1, r);
      this.basis[this.count].values.set(x.values);
      // Projecting an indefinite matrix can give a wild guess, which would cost digits. b has been scaled to 1.
      if (space.maxNorm(r) < 100) return;
    }
    this.guessZero(problem);
  }

  guessZero({ b, x, r }: Problem): void {
    if (this.count === MOST) this.shrink();
    this.coordinates.fill(0);
    this.basis[this.count].values.fill(0);
    x.values.fill(0);
    r.values.set(b.values);
  }

  /** Adds the solution that followed the last guess. */
  remember(x: Vector): void {
    const correction = this.basis[this.count];
    const coordinates = this.coordinates.slice();
    this.space.mix(correction, 1, x, -1, correction);
    const length = this.space.normalize(correction);
    if (length > 16 * Number.EPSILON * maxNorm(coordinates)) coordinates[this.count++] = length;
    this.latest = [coordinates, ...this.latest.slice(0, KEPT - 1)];
  }

  /** Finds the coordinates of the guess; false if the projected matrix is singular. */
  private project(problem: Problem): boolean {
    const { basis, count, symmetric, work } = this;
    this.coordinates = new Float64Array(MOST);
    let waiting = [{ image: problem.b, rows: count, out: this.coordinates }];
    for (const part of this.parts) {
      for (let j = symmetric || part.known === count ? part.known : 0; j < count; j++) {
        const image = work[waiting.length];
        if (part.matrix) part.matrix.multiplyAdd(1, basis[j].values, image.values.fill(0));
        else problem.multiply(basis[j], image);
        waiting.push({ image, rows: symmetric ? j + 1 : count, out: part.entries.subarray(j * MOST).fill(0, 0, MOST) });
        if (waiting.length < 3) continue;
        this.addOverlaps(waiting);
        waiting = [];
      }
      part.known = count;
    }
    this.addOverlaps(waiting);
    const matrix = new Float64Array(count * count);
    for (const { scale, entries } of this.parts) {
      for (let i = 0; i < count; i++) {
        for (let j = 0; j < count; j++) {
          if (symmetric && i > j) entries[j * MOST + i] = entries[i * MOST + j];
          matrix[i * count + j] += scale * entries[j * MOST + i];
        }
      }
    }
    try {
      const factors = new DenseLU(count);
      factors.factor(matrix);
      factors.solve(this.coordinates);
      return true;
    } catch (error) {
      if (!isSingularSystem(error)) throw error;
      this.count = 0;
      this.latest = [];
      for (const projection of [...this.byTerm, ...this.parts]) projection.known = 0;
      return false;
    }
  }

  /** out[i] += basis[i] · image for several images, in one pass through the basis. */
  private addOverlaps(requests: readonly { image: Vector; rows: number; out: Float64Array }[]): void {
    const { size, workspace } = this.space;
    for (let start = 0; start < size; start += CHUNK) {
      const length = Math.min(CHUNK, size - start);
      for (let i = 0; i < this.count; i++) {
        for (const { image, rows, out } of requests) {
          if (i < rows) out[i] += workspace.kernels.dot(this.basis[i].at + start, image.at + start, length);
        }
      }
    }
  }

  /** Replaces the basis by one of the latest solutions, whose coordinates it makes orthonormal. */
  private shrink(): void {
    const units: Float64Array[] = [];
    for (const solution of this.latest) {
      const largest = maxNorm(solution);
      const rest = solution.map((entry) => entry / largest);
      for (const unit of [...units, ...units]) addScaled(-dot(unit, rest), unit, rest);
      const length = Math.sqrt(dot(rest, rest));
      if (length > 1e-14) units.push(rest.map((entry) => entry / length));
    }
    this.combine(units, this.work[0]);
    this.count = units.length;
    for (let i = 0; i < this.count; i++) this.basis[i].values.set(this.work[i].values);
    const inNewBasis = (old: Float64Array): Float64Array =>
      old.map((_, i) => (i < units.length ? dot(units[i], old) : 0));
    this.latest = this.latest.map(inNewBasis);
    for (const projection of new Set([...this.byTerm, ...this.parts])) {
      const { entries } = projection;
      const images = units.map((unit) => {
        const image = new Float64Array(MOST);
        for (let j = 0; j < MOST; j++) addScaled(unit[j], entries.subarray(j * MOST, (j + 1) * MOST), image);
        return inNewBasis(image);
      });
      for (const [j, image] of images.entries()) entries.set(image, j * MOST);
      projection.known = projection.known === MOST ? units.length : 0;
    }
  }

  /** Writes the vectors with these coordinates to `first` and those after it. */
  private combine(coordinates: readonly Float64Array[], first: Vector): void {
    const { weights, basis, count } = this;
    const { workspace, stride, size } = this.space;
    const rows = coordinates.length;
    for (let i = 0; i < rows; i++) workspace.reals.set(coordinates[i], weights + i * MOST);
    workspace.reals.fill(0, first.at, first.at + rows * stride);
    workspace.kernels.multiply(first.at, stride, weights, MOST, 1, basis[0].at, stride, rows, size, count, 1);
  }
}
