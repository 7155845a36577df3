import { checkChoice, checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Computed, ErrorOptions, ErrorTarget, Norm, Stats } from "../../solve/computed.js";
import { errorHistory, errorOf } from "../../solve/norms.js";
import type { CellRule } from "../../space/space.js";
import type { Chart } from "../chart.js";
import { type PlotOptions, plot } from "../charts/plot.js";
import { type DataFrame, frameOf } from "../data/frame.js";
import type { Displayable, MimeBundle } from "../display.js";
import { counted, INSPECT, shortNumber } from "../text.js";
import { saveSolution, solutionFrame } from "./listing.js";
import { lastTime, type TimeSelection } from "./moments.js";
import { type Quadrature, quadratureOf } from "./quadrature.js";
import { errorQuantityOf, type Quantity, quantityOf } from "./quantities.js";
import { axesOf, checkPlace, outputOf } from "./reading.js";
import { solutionChart, VIEW_OPTIONS, type ViewOptions } from "./solution-chart.js";

/** A finer solution of the same problem, to stand in for the exact one. */
export interface AgainstReference {
  readonly reference?: Result;
}

/** Options of `error()`. */
export interface SolutionErrorOptions extends ErrorOptions, AgainstReference {}

/** Options of `errors()`. */
export interface ErrorHistoryOptions extends Omit<SolutionErrorOptions, "norm" | "over"> {
  /** One norm (default `"L2"`) for the column `error`, or several for a column each. */
  readonly norm?: Norm | readonly Norm[];
}

/** Options of a solution's `plot()`. */
export interface SolutionPlotOptions extends ViewOptions, AgainstReference {
  /** `"error"` draws the computed minus the exact solution. */
  readonly of?: "solution" | "error";
}

/** The parts that a solve used, each as one would type it. An ordinary differential equation has no space. */
export interface MethodNames {
  readonly mesh: string;
  readonly scheme: string;
  readonly space?: string;
  readonly nonlinear: string;
}

/** The keys of `ErrorOptions`. */
export const NORM_OPTIONS: readonly string[] = [
  "norm",
  "rule",
  "against",
  "over",
  "weight",
  "samplesPerStep",
  "includeStart",
];

/** What a solution and its flux have in common: errors, charts, frames and files. */
export abstract class Result implements Displayable {
  readonly #computed: Computed;
  readonly #target: ErrorTarget;

  /** @internal */
  protected constructor(computed: Computed, target: ErrorTarget) {
    this.#computed = computed;
    this.#target = target;
  }

  /** @internal The numbers behind the result, for the layers that study it. */
  get computed(): Computed {
    return this.#computed;
  }

  /** @internal The fields that this result stands for, and whether for their flux. */
  get target(): ErrorTarget {
    return this.#target;
  }

  /** The stored times, increasing. */
  get times(): number[] {
    return [...this.computed.trajectory.times];
  }

  /** The coordinates of the vertices at which `values()`, frames and files list the result: one array for each axis. */
  get nodes(): { readonly x: Float64Array; readonly y?: Float64Array; readonly z?: Float64Array } {
    const { coordinates } = outputOf(this.computed).sampler;
    const byAxis = axesOf(this.computed).map((name, axis) => [name, coordinates[axis].slice()]);
    return { x: new Float64Array(0), ...Object.fromEntries(byAxis) };
  }

  /**
   * The points and weights of the rule by which `error({ rule })` integrates: ∫ f ≈ Σⱼ weights[j] f(x[j], ...).
   * @example
   * const { weights, ...points } = solution.quadrature();
   * const mass = solution.sample(points)().reduce((sum, u, j) => sum + weights[j] * u, 0);
   */
  quadrature(rule?: CellRule): Quadrature {
    return quadratureOf(this.computed, rule);
  }

  /** What the solve did and cost: steps, unknowns, iterations, seconds, and the solver and history that it chose. */
  get stats(): Stats {
    return this.computed.stats;
  }

  /** What may make the result less accurate than it looks. */
  get warnings(): string[] {
    return [...this.computed.warnings];
  }

  /** The mesh, scheme, space and nonlinear treatment that were used, defaults included. */
  get method(): MethodNames {
    const { method, equation } = this.computed;
    return {
      mesh: String(method.mesh),
      scheme: String(method.scheme),
      ...(equation.dimension > 0 && { space: String(method.space) }),
      nonlinear: String(method.nonlinear),
    };
  }

  /**
   * The error as one number: by default max over n ≥ 1 of ‖uₕ(tₙ) − u(tₙ)‖ in L2.
   * @example
   * solution.error({ norm: "H1", over: "final" });
   * solution.error({ reference: finerSolution }); // with no exact solution
   */
  error(options: SolutionErrorOptions = {}): number {
    checkOptions("error", options, [...NORM_OPTIONS, "reference"]);
    const { reference, ...rest } = options;
    return errorOf(this.computed, { ...this.target, reference: computedOf(reference) }, rest);
  }

  /**
   * The error at each time after 0, in the columns `t` and `error`. Its `plot()` has log axes.
   * @example
   * solution.errors({ norm: ["L2", "H1"] }).plot();
   */
  errors(options: ErrorHistoryOptions = {}): DataFrame {
    const columns = this.#errorColumns("errors", options);
    const plotHistory = (changes: PlotOptions = {}): Chart => errorChart(columns, options, changes);
    return Object.defineProperty(frameOf(new Map(Object.entries(columns))), "plot", { value: plotHistory });
  }

  /**
   * The error against time on log axes, where an initial layer shows. The same as `errors(options).plot()`.
   * @example
   * solution.plotErrors({ norm: "H1" });
   */
  plotErrors(options: ErrorHistoryOptions = {}): Chart {
    return errorChart(this.#errorColumns("plotErrors", options), options, {});
  }

  /**
   * The chart that suits: a time series, profiles over time in 1D, a heat map in 2D, slices in 3D.
   * @example
   * solution.plot({ times: [0.01, 0.1, 1] });
   * solution.plot({ x: 0.5, logX: true }); // against time at one point
   * solution.plot({ of: "error" });
   */
  plot(options: SolutionPlotOptions = {}): Chart {
    checkPlace("plot", this.computed, options, [...VIEW_OPTIONS, "of", "reference"]);
    const of = options.of ?? (options.reference ? "error" : "solution");
    const isError = checkChoice("plot: of", of, ["solution", "error"]) === "error";
    const reference = computedOf(options.reference);
    const quantities = this.#quantities((field, axis) =>
      isError ? errorQuantityOf(this.computed, field, axis, reference) : quantityOf(this.computed, field, axis),
    );
    return solutionChart({ computed: this.computed, quantities, isError }, options);
  }

  /**
   * A row for each stored time and vertex, with the columns `t`, `x`, ... and the fields. `t` or `times` picks some.
   * @example
   * solution.toDataFrame({ times: [0.5, 1] });
   */
  toDataFrame(options: TimeSelection = {}): DataFrame {
    checkOptions("toDataFrame", options, ["t", "times"]);
    return solutionFrame(this.computed, this.#quantities(), options);
  }

  /**
   * Writes a VTK time series for ParaView (.pvd), one time (.vtu, by default the last) or the rows of the frame (.csv).
   * @example
   * solution.save("run.pvd", { times: [0, 0.5, 1] });
   */
  save(path: string, options: TimeSelection = {}): void {
    checkOptions("save", options, ["t", "times"]);
    saveSolution(path, this.computed, this.#quantities(), options, this.target.flux ? "flux" : undefined);
  }

  /** A short summary: what was solved, how, at what cost, and with which warnings. */
  toString(): string {
    return this.#summary().join("\n");
  }

  /** The chart, under the summary. */
  async toMimeBundle(): Promise<MimeBundle> {
    const [title, ...notes] = this.#summary();
    try {
      const subject = { computed: this.computed, quantities: this.#quantities(), isError: false };
      return { ...(await solutionChart(subject, { title }, notes).toMimeBundle()), "text/plain": this.toString() };
    } catch (error) {
      if (!(error instanceof FractimeError)) throw error;
      return { "text/plain": `${this}\nNo chart: ${error.message}` };
    }
  }

  [INSPECT](): string {
    return this.toString();
  }

  #quantities(make = (field: number, axis?: number): Quantity => quantityOf(this.computed, field, axis)): Quantity[] {
    const axes = this.target.flux ? [...axesOf(this.computed).keys()] : [undefined];
    return this.target.fields.flatMap((field) => axes.map((axis) => make(field, axis)));
  }

  #errorColumns(owner: string, options: ErrorHistoryOptions): Record<string, number[]> {
    checkOptions(owner, options, [...NORM_OPTIONS.filter((name) => name !== "over"), "reference"]);
    const { reference, norm, ...rest } = options;
    const target = { ...this.target, reference: computedOf(reference) };
    const isList = Array.isArray(norm) && norm.length > 0;
    const columns: Record<string, number[]> = {};
    for (const each of isList ? norm : [norm]) {
      const { times, errors } = errorHistory(this.computed, target, { ...rest, norm: each });
      Object.assign(columns, { t: times, [isList ? each : "error"]: errors });
    }
    return columns;
  }

  #summary(): string[] {
    const { computed, target, stats } = this;
    const names = target.fields.map((field) => computed.equation.fields[field].name);
    const listed = names.length > 6 ? `of ${counted(names.length, "field")}` : names.join(", ");
    const { dimension, finalTime } = computed.equation;
    const end = shortNumber(lastTime(computed), 6);
    const where = dimension > 0 ? ` in ${dimension}D` : "";
    const ending = lastTime(computed) < finalTime ? ` of ${shortNumber(finalTime, 6)}` : "";
    const cost = [
      counted(stats.steps, "step"),
      counted(stats.unknowns, "unknown"),
      `${shortNumber(stats.seconds, 2)} s`,
    ];
    const from = stats.from ? ` from t = ${shortNumber(stats.from)} on` : "";
    const estimate = stats.estimate === undefined ? "" : `; estimated error ${shortNumber(stats.estimate, 2)}${from}`;
    return [
      `${target.flux ? "Flux of" : "Solution"} ${listed}${where}, up to t = ${end}${ending}`,
      Object.values({ ...this.method, ...(stats.estimate !== undefined && { mesh: "adaptive steps" }) }).join(" · "),
      cost.join(", ") + estimate,
      ...computed.warnings.map((warning) => `Warning: ${warning}`),
    ];
  }
}

function computedOf(reference: Result | undefined): Computed | undefined {
  if (reference === undefined || reference instanceof Result) return reference?.computed;
  const message = `reference must be a Solution, as solve() returns it, but is ${quote(reference)}.`;
  throw new FractimeError("INVALID_ARGUMENT", message);
}

function errorChart(columns: Record<string, number[]>, { norm }: ErrorHistoryOptions, changes: PlotOptions): Chart {
  const y = Object.keys(columns).slice(1);
  const yTitle = typeof norm === "string" ? `error in the ${norm} norm` : "error";
  return plot(columns, { x: "t", y, logX: true, logY: true, yTitle, ...changes });
}
