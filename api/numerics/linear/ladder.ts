import { checkSolution, isSingularSystem, singularSystem, stalledIteration } from "./failures.js";
import { HeldTerms } from "./held-terms.js";
import { Iteration } from "./krylov/iteration.js";
import { blockCount, type Method, type SparseTerm, sparsePart } from "./method.js";
import type { Accuracy, BlockTerm, LinearSolver, SparseMatrix, SystemShape } from "./types.js";

/** Makes a method for terms like these, or declines. */
export type Rung = (terms: readonly SparseTerm[]) => Method | undefined;

/** The iterations that a method is given while another waits behind it, and those of the last one. */
const TRIAL_ITERATIONS = 120;
const LAST_ITERATIONS = 2000;

function isSparse(term: BlockTerm): boolean {
  return term.matrix.kind === "sparse";
}

/** Tries methods from the fastest to the most robust, and stays with the first that works. */
export class Ladder implements LinearSolver {
  private readonly all: HeldTerms;
  /** The sparse terms, and the sparse approximations of the others. */
  private readonly sparse: HeldTerms<SparseMatrix>;
  private allSparse = true;
  private rung = -1;
  private method: Method | undefined;
  private ready = false;
  private iteration: Iteration | undefined;
  private iterated = false;
  private retiredFactorizations = 0;
  /** Since the method was last fresh: the solves, their iterations, and the iterations of the latest one. */
  private solves = 0;
  private spent = 0;
  private latest = 0;
  /** The work spent on iterating since the matrix last changed. */
  private spentUnchanged = 0;

  constructor(
    private readonly shape: SystemShape,
    private readonly rungs: readonly Rung[],
  ) {
    this.all = new HeldTerms(blockCount(shape));
    this.sparse = new HeldTerms(blockCount(shape));
  }

  get name(): string {
    const name = this.method?.name ?? "";
    return this.iterated ? `${name} ${this.iteration?.name}`.trim() : name;
  }

  get iterations(): number {
    return this.iteration?.iterations ?? 0;
  }

  get factorizations(): number {
    return this.retiredFactorizations + (this.method?.factorizations ?? 0);
  }

  prepare(terms: readonly BlockTerm[]): void {
    const wasAllSparse = this.allSparse;
    const allSparse = terms.every(isSparse);
    if (!allSparse) this.all.replace(terms);
    for (let t = 0; t < terms.length; t++) {
      const { coefficients, matrix } = terms[t];
      const entries = sparsePart(matrix);
      if (entries) this.sparse.add(coefficients, entries);
    }
    const changed = this.sparse.finish();
    this.allSparse = allSparse;
    if (changed || !this.allSparse || !wasAllSparse) this.iteration?.prepare(this.terms);
    if (!changed && this.ready) return;
    this.spentUnchanged = 0;
    this.ready = false;
    if (this.terms.length === 0) throw singularSystem();
    if (!(this.method && this.tryToPrepare(this.method)) && !this.climb()) throw singularSystem();
    this.ready = true;
  }

  solve(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): void {
    if (!this.ready) throw singularSystem();
    if (this.method?.stale && this.refreshPays(this.method)) this.refresh(this.method);
    for (;;) {
      const method = this.method as Method;
      if (method.exact && this.allSparse) {
        method.apply(rhs, x);
        checkSolution(x, rhs);
        return;
      }
      const before = this.iterations;
      if (this.iterate(method, rhs, x, accuracy)) return;
      if (method.stale) this.refresh(method);
      else if (!this.climb()) throw stalledIteration(this.iterations - before);
    }
  }

  private get terms(): readonly BlockTerm[] {
    return this.allSparse ? this.sparse.terms : this.all.terms;
  }

  private iterate(method: Method, rhs: Float64Array, x: Float64Array, accuracy: Accuracy): boolean {
    if (!this.iteration) {
      this.iteration = new Iteration(this.shape);
      this.iteration.prepare(this.terms);
    }
    let budget = method.exact || this.rung >= this.rungs.length - 1 ? LAST_ITERATIONS : TRIAL_ITERATIONS;
    if (method.stale) budget = Math.max(20, 2 * this.latest + (method.refreshCost ?? 0));
    const before = this.iterations;
    const solved = this.iteration.solve(method, rhs, x, accuracy, budget);
    this.iterated = true;
    this.latest = this.iterations - before;
    this.spentUnchanged += this.latest + 1;
    this.spent += this.latest;
    this.solves++;
    return solved;
  }

  /**
   * The mean cost of a solve, the refresh included, is least if the refresh comes as soon as one solve costs more than
   * that mean. And a matrix that keeps returning is worth a refresh once iterating on it has cost as much.
   */
  private refreshPays({ refreshCost = 0 }: Method): boolean {
    return (
      (this.latest - 1) * this.solves > this.spent + refreshCost || this.spentUnchanged > refreshCost + this.latest + 1
    );
  }

  private refresh(method: Method): void {
    this.solves = 0;
    this.spent = 0;
    try {
      method.refresh?.();
    } catch (error) {
      this.ready = isSingularSystem(error) && this.climb();
      if (!this.ready) throw error;
    }
  }

  /** False if the method finds the matrix singular; an approximate one may be wrong about that. */
  private tryToPrepare(method: Method): boolean {
    try {
      method.prepare(this.sparse.terms);
    } catch (error) {
      if (isSingularSystem(error)) return false;
      throw error;
    }
    if (!method.stale) {
      this.solves = 0;
      this.spent = 0;
    }
    return true;
  }

  /** Moves to the next method that takes the matrix; false if there is none. */
  private climb(): boolean {
    for (let rung = this.rung + 1; rung <= this.rungs.length; rung++) {
      const method = rung < this.rungs.length ? this.rungs[rung](this.sparse.terms) : this.unpreconditioned();
      if (!method || !this.tryToPrepare(method)) continue;
      this.retiredFactorizations = this.factorizations;
      this.rung = rung;
      this.method = method;
      this.iterated = false;
      return true;
    }
    return false;
  }

  /** The last resort where the sparse part is singular or misleading, but is not the whole matrix. */
  private unpreconditioned(): Method | undefined {
    if (this.allSparse) return undefined;
    return { name: "", factorizations: 0, exact: false, prepare: () => {}, apply: (r, z) => z.set(r) };
  }
}
