import { addScaled, dot } from "../../vectors.js";
import { DenseLU } from "../dense.js";
import { isSingularSystem } from "../failures.js";
import { seemsSymmetric } from "../summary.js";
import type { BlockTerm, Matrix } from "../types.js";
import type { Problem, Vector, VectorSpace } from "./space.js";

/** The basis grows to MOST vectors, and then shrinks to the span of the latest KEPT solutions. */
const MOST = 10;
const KEPT = 5;

/** Vᵀ A V for the first `known` vectors of the basis V. */
interface Projection {
  readonly version: number;
  readonly entries: Float64Array;
  known: number;
}

/**
 * Guesses a solution by Galerkin projection on the span of the latest ones (compare Fischer 1998, "Projection
 * techniques for iterative solution of Ax = b with successive right-hand sides").
 */
export class EarlierSolutions {
  static readonly VECTORS = MOST + KEPT + 1;
  static readonly EXTRA = MOST * KEPT;
  private readonly basis: Vector[];
  private readonly spare: Vector[];
  private readonly guessed: Vector;
  private readonly weights: number;
  private count = 0;
  /** The coordinates in the basis of the last guess and of the latest solutions. */
  private coordinates = new Float64Array(MOST);
  private latest: Float64Array[] = [];
  private projections = new Map<Matrix, Projection>();

  constructor(private readonly space: VectorSpace) {
    this.basis = space.vectors(MOST);
    this.spare = space.vectors(KEPT);
    this.guessed = space.vector();
    this.weights = space.workspace.allocate(EarlierSolutions.EXTRA);
  }

  /** Writes a guess into x and its residual into r. */
  guess(problem: Problem, terms: readonly BlockTerm[], symmetric: boolean): void {
    const { space } = this;
    const { b, x, r } = problem;
    if (this.count === MOST) this.shrink();
    if (this.count > 0 && this.project(problem, terms, symmetric)) {
      this.combine([this.coordinates], x);
      problem.multiply(x, r);
      space.mix(r, 1, b, -1, r);
      this.guessed.values.set(x.values);
      // Projecting an indefinite matrix can give a wild guess, which would cost digits. b has been scaled to 1.
      if (space.maxNorm(r) < 100) return;
    }
    this.coordinates.fill(0);
    this.guessed.values.fill(0);
    x.values.fill(0);
    r.values.set(b.values);
  }

  /** Adds the solution that followed the last guess. */
  remember(x: Vector): void {
    const { space, basis, count } = this;
    const coordinates = this.coordinates.slice();
    const fresh = basis[count];
    space.mix(fresh, 1, x, -1, this.guessed);
    const before = space.normalize(fresh);
    const overlaps = Float64Array.from({ length: MOST }, (_, i) => (i < count ? space.dot(basis[i], fresh) : 0));
    space.workspace.reals.set(overlaps, this.weights);
    this.addCombinations(1, fresh, -1);
    addScaled(before, overlaps, coordinates);
    const rest = space.normalize(fresh);
    if (rest > 1e-6) coordinates[this.count++] = before * rest;
    this.latest = [coordinates, ...this.latest.slice(0, KEPT - 1)];
  }

  /** Finds the coordinates of the guess; false if the projected matrix is singular. */
  private project(problem: Problem, terms: readonly BlockTerm[], symmetric: boolean): boolean {
    const { basis, count, space } = this;
    const entries = this.projectTerms(terms, problem.r) ?? new Float64Array(0);
    const matrix = new Float64Array(count * count);
    for (let j = 0; j < count; j++) {
      if (entries.length > 0) matrix.set(entries.subarray(j * MOST, j * MOST + count), j * count);
      else problem.multiply(basis[j], problem.r);
      for (let i = 0; entries.length === 0 && i < count; i++) {
        matrix[i * count + j] = symmetric && i < j ? matrix[j * count + i] : space.dot(basis[i], problem.r);
      }
    }
    this.coordinates = Float64Array.from({ length: MOST }, (_, i) => (i < count ? space.dot(basis[i], problem.b) : 0));
    try {
      const factors = new DenseLU(count);
      factors.factor(matrix);
      factors.solve(this.coordinates);
      return true;
    } catch (error) {
      if (isSingularSystem(error)) return false;
      throw error;
    }
  }

  /** The projected matrix from those of its terms, if all are scalar, symmetric and the same as last time. */
  private projectTerms(terms: readonly BlockTerm[], image: Vector): Float64Array | undefined {
    const earlier = this.projections;
    this.projections = new Map();
    let steady = true;
    for (const { coefficients, matrix } of terms) {
      if (coefficients.length > 1 || matrix.kind !== "sparse" || !seemsSymmetric(matrix)) return undefined;
      const known = earlier.get(matrix);
      const same = known?.version === matrix.version;
      steady &&= same;
      this.projections.set(
        matrix,
        same ? known : { version: matrix.version, entries: new Float64Array(MOST * MOST), known: 0 },
      );
    }
    if (!steady) return undefined;
    const sum = new Float64Array(MOST * MOST);
    for (const { coefficients, matrix } of terms) {
      const projection = this.projections.get(matrix) as Projection;
      for (let j = projection.known; j < this.count; j++) {
        matrix.multiplyAdd(1, this.basis[j].values, image.values.fill(0));
        for (let i = 0; i <= j; i++) {
          projection.entries[i * MOST + j] = this.space.dot(this.basis[i], image);
          projection.entries[j * MOST + i] = projection.entries[i * MOST + j];
        }
      }
      projection.known = this.count;
      addScaled(coefficients[0], projection.entries, sum);
    }
    return sum;
  }

  /** Replaces the basis by an orthonormal one of the latest solutions, which is found from their coordinates. */
  private shrink(): void {
    const units: Float64Array[] = [];
    for (const solution of this.latest) {
      const largest = Math.max(...solution.map(Math.abs));
      const rest = solution.map((entry) => entry / largest);
      for (const unit of [...units, ...units]) addScaled(-dot(unit, rest), unit, rest);
      const length = Math.sqrt(dot(rest, rest));
      if (length > 1e-14) units.push(rest.map((entry) => entry / length));
    }
    this.combine(units, this.spare[0]);
    this.count = units.length;
    for (let i = 0; i < this.count; i++) this.basis[i].values.set(this.spare[i].values);
    this.latest = this.latest.map((solution) =>
      solution.map((_, i) => (i < units.length ? dot(units[i], solution) : 0)),
    );
    for (const projection of this.projections.values()) projection.known = 0;
  }

  /** Writes the vectors with these coordinates to `first` and those after it. */
  private combine(coordinates: readonly Float64Array[], first: Vector): void {
    const { reals } = this.space.workspace;
    for (let i = 0; i < coordinates.length; i++) reals.set(coordinates[i], this.weights + i * MOST);
    reals.fill(0, first.at, first.at + coordinates.length * this.space.stride);
    this.addCombinations(coordinates.length, first, 1);
  }

  private addCombinations(rows: number, first: Vector, scale: number): void {
    const { workspace, stride, size } = this.space;
    workspace.kernels.multiply(
      first.at,
      stride,
      this.weights,
      MOST,
      1,
      this.basis[0].at,
      stride,
      rows,
      size,
      this.count,
      scale,
    );
  }
}
