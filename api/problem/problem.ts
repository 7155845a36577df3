import { checkData } from "../equation/data.js";
import type {
  BoundaryCondition,
  Data,
  Domain,
  EquationDescription,
  FieldDescription,
  Nonlocal,
  Order,
  PointMass,
  TermDescription,
} from "../equation/description.js";
import { checkNumber, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { checkPart } from "../numerics/part.js";
import type { Tabular } from "../present/data/columns.js";
import type { Displayable, MimeBundle } from "../present/display.js";
import { isDomain } from "../present/domain-chart.js";
import { describeProblem } from "../present/problem-display.js";
import { Solution } from "../present/solution.js";
import type { Table } from "../present/table.js";
import { INSPECT } from "../present/text.js";
import type { Computed } from "../solve/computed.js";
import type { Method, ProblemDescription, SolveOptions } from "../solve/description.js";
import { prepareProblem } from "../solve/method.js";
import type { NonlinearTreatment } from "../solve/nonlinear/treatment.js";
import { solveProblem } from "../solve/solve.js";
import type { Space } from "../space/space.js";
import { type CompareOptions, compare } from "../study/compare.js";
import { type ConvergenceOptions, convergence } from "../study/convergence.js";
import { fit as fitParameters } from "../study/fit.js";
import type { FitOptions } from "../study/fitting/options.js";
import type { Fit } from "../study/fitting/result.js";
import type { ConvergenceRow } from "../study/refinement/series.js";
import { isRecord } from "../study/saving/shapes.js";
import { type ProblemJSON, toJSON } from "../study/serialize.js";
import { type Grid, type SweepOptions, sweep } from "../study/sweep.js";
import type { SweepRow } from "../study/sweeping/sweep-table.js";
import type { TimeMesh } from "../time/mesh.js";
import type { Scheme } from "../time/scheme.js";
import {
  boundaryEntries,
  type DistributedOptions,
  dataOrPointMass,
  derivativeTerm,
  diffusionData,
  distributedTerm,
  type MemoryOptions,
  memoryOf,
  vectorData,
} from "./terms.js";

/** Runs work that solves, so that a failure's `partial` reaches the user as a Solution. */
function exposingPartial<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const partial = error instanceof FractimeError ? (error.partial as Computed | undefined) : undefined;
    if (partial?.trajectory) (error as FractimeError).partial = new Solution(partial);
    throw error;
  }
}

/**
 * An equation and the method to solve it. Every call returns a new problem and leaves this one as it is. Calls come in
 * any order, and repeated terms add up.
 * @example
 * problem().caputo(0.4).domain(interval()).diffusion(1).reaction("u*(1-u)").initial("sin(pi*x)").solve();
 */
export class Problem implements Displayable {
  readonly #description: ProblemDescription;

  /** @internal */
  constructor(description: ProblemDescription) {
    this.#description = description;
  }

  /** @internal The plain data behind the builder. */
  get description(): ProblemDescription {
    return this.#description;
  }

  /**
   * Adds c D^order u, a Caputo derivative, to the left side. Order 1 is u_t and order 2 is u_tt.
   * @example
   * problem().caputo(0.8).caputo(0.3, 2); // D^0.8 u + 2 D^0.3 u
   */
  caputo(order: Order, coefficient: Data = 1): Problem {
    return this.#withTerm(derivativeTerm("caputo", order, coefficient));
  }

  /**
   * Adds c D^order u, a Riemann-Liouville derivative, to the left side. If it is the highest term, u(0) must be 0.
   * @example
   * problem().caputo(1).riemannLiouville(0.5);
   */
  riemannLiouville(order: Order, coefficient: Data = 1): Problem {
    return this.#withTerm(derivativeTerm("riemannLiouville", order, coefficient));
  }

  /**
   * Adds ∫ weight(order) D^order u d(order), over Caputo derivatives, to the left side. All orders share one history.
   * @example
   * problem().distributed("gamma(3 - order)", { orders: [0, 1], nodes: 20 });
   */
  distributed(weight: number | string | ((order: number) => number), options: DistributedOptions = {}): Problem {
    return this.#withTerm(distributedTerm(weight, options));
  }

  /**
   * Adds div(κ ∇u) to the right side. κ is a scalar, a matrix by rows, or `nonlocal(...)`.
   * @example
   * p.diffusion("1 + x*t");
   * p.diffusion(1, { memory: riemannLiouville(0.5) }); // Δ D^0.5 u
   */
  diffusion(coefficient: Data | readonly (readonly Data[])[] | Nonlocal = 1, options: MemoryOptions = {}): Problem {
    return this.#withTerm({
      kind: "diffusion",
      coefficient: diffusionData(coefficient),
      ...memoryOf("diffusion", options),
    });
  }

  /**
   * Adds −c u to the right side.
   * @example
   * problem().caputo(0.5).absorption(1).initial(1); // D^0.5 u = −u
   */
  absorption(coefficient: Data, options: MemoryOptions = {}): Problem {
    const checked = checkData("the absorption coefficient", coefficient);
    return this.#withTerm({ kind: "absorption", coefficient: checked, ...memoryOf("absorption", options) });
  }

  /**
   * Adds −div(F u) to the right side. F has one component for each axis.
   * @example
   * p.drift("sin(t) - x", { memory: riemannLiouville("1 - alpha") });
   */
  drift(force: Data | readonly Data[], options: MemoryOptions = {}): Problem {
    return this.#withTerm({ kind: "drift", force: vectorData("the force", force), ...memoryOf("drift", options) });
  }

  /**
   * Adds −b · ∇u to the right side. b has one component for each axis, and may depend on u.
   * @example
   * p.advection("u"); // Burgers' term −u u_x
   */
  advection(velocity: Data | readonly Data[]): Problem {
    return this.#withTerm({ kind: "advection", velocity: vectorData("the velocity", velocity) });
  }

  /**
   * Adds −c Δ²u to the right side, with u = Δu = 0 on the boundary.
   * @example
   * problem().caputo(1.5).domain(rectangle()).biharmonic(1).initial("sin(pi*x)*sin(pi*y)", 0);
   */
  biharmonic(coefficient: Data = 1): Problem {
    return this.#withTerm({ kind: "biharmonic", coefficient: checkData("the biharmonic coefficient", coefficient) });
  }

  /**
   * Adds g(u, x, t) to the right side. In a system it may name the other fields.
   * @example
   * p.reaction("u - u^3");
   */
  reaction(value: Data): Problem {
    return this.#withTerm({ kind: "reaction", value: checkData("the reaction", value) });
  }

  /**
   * Adds f(x, t) to the right side. It may be infinite at t = 0.
   * @example
   * p.source("t^(-0.3) * sin(pi*x)");
   */
  source(value: Data | PointMass): Problem {
    return this.#withTerm({ kind: "source", value: dataOrPointMass("the source", value) });
  }

  /**
   * Sets u(0), then u_t(0), ... as far as the highest order needs.
   * @example
   * p.initial("sin(pi*x)", 0);
   */
  initial(value: Data | PointMass, ...derivatives: readonly (Data | PointMass)[]): Problem {
    const initial = [value, ...derivatives].map((datum) => dataOrPointMass("the initial value", datum));
    return this.#withField("initial", () => ({ initial }));
  }

  /**
   * Sets a condition on the whole boundary, or on sides or named groups. On a system it applies to every field.
   * @example
   * p.boundary(dirichlet(0)).boundary(neumann("t"), "right");
   */
  boundary(condition: BoundaryCondition, where?: string | readonly string[]): Problem {
    const added = boundaryEntries(condition, where);
    const fields = this.#description.equation.fields.map((field) => ({
      ...field,
      boundary: [...field.boundary, ...added],
    }));
    return this.#withEquation({ fields });
  }

  /**
   * Sets the known solution, for errors. From a formula, the source, initial and boundary data not given are derived.
   * @example
   * p.exact("(1 + t^alpha) * sin(pi*x)").solve().error();
   */
  exact(solution: Data): Problem {
    return this.#withField("exact", () => ({ exact: checkData("the exact solution", solution) }));
  }

  /**
   * Sets the region in space. Without one the problem is an ordinary differential equation.
   * @example
   * p.domain(rectangle([0, 2], [0, 1]));
   */
  domain(domain: Domain): Problem {
    if (isDomain(domain)) return this.#withEquation({ domain });
    const allowed = "interval(), rectangle(), box(), disk(), lShape(), readGmsh(path) or meshFrom({ nodes, cells })";
    throw new FractimeError("INVALID_ARGUMENT", `.domain() takes ${allowed}, but got ${quote(domain)}.`);
  }

  /**
   * Sets the final time T. Default 1.
   * @example
   * problem().caputo(0.5).until(100);
   */
  until(finalTime: number): Problem {
    return this.#withEquation({ finalTime: checkNumber(".until(): the final time", finalTime, { above: 0 }) });
  }

  /**
   * Names numbers for formulas, orders, sweeps and fits. Later calls add names or replace values.
   * @example
   * problem().caputo("a").reaction("-k*u").initial(1).params({ a: 0.6, k: 2 });
   */
  params(values: Readonly<Record<string, number>>): Problem {
    if (!isRecord(values)) {
      throw new FractimeError(
        "INVALID_ARGUMENT",
        `.params() takes named numbers such as { k: 2 }, but got ${quote(values)}.`,
      );
    }
    for (const [name, value] of Object.entries(values)) checkNumber(`The parameter ${name}`, value);
    return this.#withEquation({ params: { ...this.#description.equation.params, ...values } });
  }

  /**
   * Sets the time mesh. Default: `graded` with the scheme's best grading, or `uniform` if the scheme needs it.
   * @example
   * p.mesh(graded({ steps: 256, grading: 3 }));
   */
  mesh(mesh: TimeMesh): Problem {
    return this.#withMethod({ mesh: checkPart("mesh", mesh) });
  }

  /**
   * Sets the scheme in time. Default: `alikhanov`.
   * @example
   * p.scheme(dg({ degree: 2 }));
   */
  scheme(scheme: Scheme): Problem {
    return this.#withMethod({ scheme: checkPart("scheme", scheme) });
  }

  /**
   * Sets the discretisation in space. Default: `fem`.
   * @example
   * p.space(legendre({ degree: 24 }));
   */
  space(space: Space): Problem {
    return this.#withMethod({ space: checkPart("space", space) });
  }

  /**
   * Sets the treatment of nonlinear terms. Default: `newton`.
   * @example
   * p.nonlinear(extrapolated);
   */
  nonlinear(treatment: NonlinearTreatment): Problem {
    return this.#withMethod({ nonlinear: checkPart("nonlinear", treatment) });
  }

  /**
   * Solves the problem on its mesh, or to a tolerance.
   * @example
   * problem().caputo(0.5).solve({ tolerance: 1e-8 }).at({ x: 0.5 });
   */
  solve(options: SolveOptions = {}): Solution {
    return exposingPartial(() => new Solution(solveProblem(this.#description, options)));
  }

  /**
   * Refines `steps`, `cells`, `degree` or `refine`, and tabulates errors with observed and expected orders.
   * @example
   * p.convergence({ steps: [8, 16, 32], norm: "L2", over: "max" });
   */
  convergence(options: ConvergenceOptions): Table<ConvergenceRow> {
    return exposingPartial(() => convergence(this.#description, options));
  }

  /**
   * Puts schemes, meshes or spaces side by side, with error, order and seconds.
   * @example
   * p.compare({ scheme: [l1, alikhanov], steps: [64, 128, 256] });
   */
  compare(options: CompareOptions): Table<ConvergenceRow> {
    return exposingPartial(() => compare(this.#description, options));
  }

  /**
   * Solves every combination of the values, on threads, a Jupyter server or Slurm. A failed case is a row with its reason.
   * @example
   * await p.sweep({ alpha: [0.3, 0.6], steps: [16, 32] });
   */
  sweep(grid: Grid, options: SweepOptions = {}): Promise<Table<SweepRow>> {
    return sweep(this.#description, grid, options);
  }

  /**
   * Fits named parameters, orders included, to data by least squares.
   * @example
   * p.params({ a: 0.8, k: 1 }).fit(readData("run7.csv"), { vary: ["a", "k"], t: "time", u: "signal" });
   */
  fit(data: Tabular, options: FitOptions): Fit<Problem> {
    return exposingPartial(() => fitParameters(this.#description, data, options, (fitted) => new Problem(fitted)));
  }

  /**
   * The problem as versioned JSON, which `fromJSON` reads. One that holds a callback or your own scheme is refused.
   * @example
   * writeWhole("problem.json", JSON.stringify(p));
   */
  toJSON(): ProblemJSON {
    return toJSON(this.#description);
  }

  /** The equation and the method, as text. */
  toString(): string {
    return this.#bundle()["text/plain"];
  }

  /** The typeset equation and the method. */
  async toMimeBundle(): Promise<MimeBundle> {
    return this.#bundle();
  }

  [INSPECT](): string {
    return this.toString();
  }

  #bundle(): MimeBundle {
    try {
      return describeProblem(this.#description, prepareProblem(this.#description).method);
    } catch (error) {
      if (!(error instanceof FractimeError)) throw error;
      return describeProblem(this.#description, undefined, [`Not ready to solve: ${error.message}`]);
    }
  }

  #withEquation(changes: Partial<EquationDescription>): Problem {
    return new Problem({ ...this.#description, equation: { ...this.#description.equation, ...changes } });
  }

  #withMethod(changes: Partial<Method>): Problem {
    return new Problem({ ...this.#description, method: { ...this.#description.method, ...changes } });
  }

  #withField(call: string, changes: (field: FieldDescription) => Partial<FieldDescription>): Problem {
    const [field, ...others] = this.#description.equation.fields;
    if (others.length === 0) return this.#withEquation({ fields: [{ ...field, ...changes(field) }] });
    const advice = `Call it on that field's problem, as in system({ ${field.name}: problem().${call}(...), ... }).`;
    throw new FractimeError("INVALID_ARGUMENT", `.${call}() belongs to one field, but this is a system. ${advice}`);
  }

  #withTerm(term: TermDescription): Problem {
    return this.#withField(term.kind, ({ terms }) => ({ terms: [...terms, term] }));
  }
}
