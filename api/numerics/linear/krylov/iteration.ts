import { maxNorm } from "../../vectors.js";
import { notFiniteSystem, singularSystem } from "../failures.js";
import { blockCount, fixedPositions, type Method, sparsePart, zeroAt } from "../method.js";
import { seemsSymmetric, summarize } from "../summary.js";
import type { Accuracy, BlockTerm, SystemShape } from "../types.js";
import { BlockProduct } from "./block-product.js";
import { conjugateGradients } from "./conjugate-gradients.js";
import { EarlierSolutions } from "./earlier-solutions.js";
import { gmres } from "./gmres.js";
import { type Problem, type Vector, VectorSpace } from "./space.js";

/** GMRES restarts when its basis holds this many numbers, within the bounds below. */
const BASIS_NUMBERS = 2 ** 22;
const SHORTEST_CYCLE = 40;
const LONGEST_CYCLE = 400;
/** What a guess costs in iterations if a matrix-free term changes, and so has to be projected anew each time. */
const GUESS_COST = 9;
const FINEST_RELATIVE = 4 * Number.EPSILON;

/** Solves by conjugate gradients or GMRES, preconditioned by a method and started from the earlier solutions. */
export class Iteration implements Problem {
  /** The iteration that solved the last system. */
  name = "";
  iterations = 0;
  readonly space: VectorSpace;
  readonly b: Vector;
  readonly x: Vector;
  readonly r: Vector;
  private readonly work: Vector[];
  private readonly product: BlockProduct;
  private readonly earlier: EarlierSolutions;
  private readonly fixed: Int32Array;
  private terms: readonly BlockTerm[] = [];
  private method!: Method;
  private sparse = true;
  private symmetric = false;
  /** The most iterations that a solve from zero has taken. */
  private mostFromZero = 0;
  private relative = 0;
  private absolute = 0;

  constructor(shape: SystemShape) {
    const size = blockCount(shape) * shape.structure.pattern.size;
    const cycle = Math.max(SHORTEST_CYCLE, Math.min(LONGEST_CYCLE, size, Math.floor(BASIS_NUMBERS / size)));
    this.space = new VectorSpace(size, cycle + 5 + EarlierSolutions.VECTORS, EarlierSolutions.EXTRA);
    [this.b, this.x, this.r] = this.space.vectors(3);
    this.product = new BlockProduct(this.space, shape.structure.pattern);
    this.work = this.space.vectors(cycle + 1);
    this.earlier = new EarlierSolutions(this.space, this.work);
    this.fixed = fixedPositions(shape);
  }

  prepare(terms: readonly BlockTerm[]): void {
    this.terms = terms;
    this.sparse = terms.every((term) => term.matrix.kind === "sparse");
    const looksSymmetric = terms.every(({ coefficients, matrix }) => {
      const entries = sparsePart(matrix);
      return coefficients.length === 1 && entries !== undefined && seemsSymmetric(entries);
    });
    this.symmetric = this.sparse && looksSymmetric;
    this.product.prepare(terms);
    this.earlier.prepare(terms, looksSymmetric);
  }

  /** False if the accuracy was not reached within the budget of iterations. */
  solve(method: Method, rhs: Float64Array, solution: Float64Array, accuracy: Accuracy, budget: number): boolean {
    const { space, b, x, terms, symmetric } = this;
    this.method = method;
    b.values.set(rhs);
    zeroAt(this.fixed, b.values);
    const scale = space.maxNorm(b);
    if (!Number.isFinite(scale)) throw notFiniteSystem("right side");
    if (scale < 1e-305) {
      solution.fill(0);
      return true;
    }
    space.mix(b, 1 / scale, b, 0, b);
    this.relative = Math.max(accuracy.relative, FINEST_RELATIVE);
    this.absolute = accuracy.absolute / scale;
    const scalar = this.sparse && terms[0].coefficients.length === 1;
    const total = scalar && this.fixed.length === 0 ? this.weightOnConstants() : 0;

    const before = this.iterations;
    const guessing = this.sparse || this.earlier.steady || this.mostFromZero > GUESS_COST;
    if (guessing) this.earlier.guess(this);
    else this.earlier.guessZero(this);
    const outcome = symmetric ? conjugateGradients(this, this.work, budget) : "indefinite";
    if (outcome === "slow") return false;
    if (outcome === "indefinite") {
      if (symmetric) this.earlier.guess(this);
      if (!gmres(this, this.work, budget) || !this.hasSmallResidual()) return false;
    }
    this.name = outcome === "converged" ? "conjugate gradients" : "GMRES";
    if (total !== 0) this.conserve(total);
    if (guessing) this.earlier.remember(x);
    else this.mostFromZero = Math.max(this.mostFromZero, this.iterations - before);
    space.mix(x, scale, x, 0, x);
    if (!Number.isFinite(space.maxNorm(x))) throw notFiniteSystem("solution");
    solution.set(x.values);
    return true;
  }

  multiply(x: Vector, y: Vector): void {
    if (this.sparse && this.method.multiply) this.method.multiply(x.values, y.values);
    else this.product.multiply(x, y);
    zeroAt(this.fixed, y.values);
  }

  precondition(r: Vector, z: Vector): void {
    this.method.apply(r.values, z.values);
  }

  tolerance(size: number): number {
    return Math.max(this.absolute, this.relative * size);
  }

  /** A bound on the maximum norm of the matrix; infinite if a term has neither entries nor an approximation. */
  private matrixNorm(): number {
    let norm = 0;
    for (const { coefficients, matrix } of this.terms) {
      const entries = sparsePart(matrix);
      if (!entries) return Number.POSITIVE_INFINITY;
      norm += Math.sqrt(coefficients.length) * maxNorm(coefficients) * summarize(entries).norm;
    }
    return norm;
  }

  /** An unstable preconditioner can hide a large error from GMRES, but not from ‖b − A x‖ ≤ ‖A‖ · error. */
  private hasSmallResidual(): boolean {
    const { space, b, x, r } = this;
    this.multiply(x, r);
    space.mix(r, 1, b, -1, r);
    const residual = space.maxNorm(r);
    const margin = this.sparse ? 30 : 1e4;
    return residual <= 1e-13 || residual <= margin * this.matrixNorm() * this.tolerance(space.maxNorm(x));
  }

  /** 1ᵀA 1. Refuses a matrix that annihilates constants, for which an iteration would return a huge one. */
  private weightOnConstants(): number {
    const { space, r } = this;
    const [ones] = this.work;
    ones.values.fill(1);
    this.multiply(ones, r);
    if (space.maxNorm(r) <= 4 * Number.EPSILON * this.matrixNorm()) throw singularSystem();
    return space.dot(ones, r);
  }

  /** Shifts x within its tolerance so that the residual sums to zero: between walls, that conserves mass to rounding. */
  private conserve(total: number): void {
    const { space, b, x, r } = this;
    const [ones] = this.work;
    ones.values.fill(1);
    this.multiply(x, r);
    space.mix(r, 1, b, -1, r);
    const shift = space.dot(ones, r) / total;
    if (Math.abs(shift) <= 10 * this.tolerance(space.maxNorm(x))) space.mix(x, 1, x, shift, ones);
  }
}
