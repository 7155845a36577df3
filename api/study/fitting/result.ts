import { type Chart, htmlImage } from "../../present/chart.js";
import type { DataFrame } from "../../present/data/frame.js";
import type { Displayable, MimeBundle } from "../../present/display.js";
import { type FitChartOptions, fitChart } from "../../present/fit-chart.js";
import type { Solution } from "../../present/solution.js";
import { Table } from "../../present/table.js";
import { counted, INSPECT, shortNumber } from "../../present/text.js";
import type { ProblemDescription } from "../../solve/description.js";
import type { Evaluation } from "./model.js";
import type { Observations } from "./observations.js";
import { fitPanels } from "./panels.js";

/** What a fit found, before it is shown. */
export interface FitFindings {
  readonly params: Readonly<Record<string, number>>;
  readonly standardErrors: Readonly<Record<string, number>>;
  readonly evaluation: Evaluation;
  readonly observations: Observations;
  readonly isLog: boolean;
  readonly converged: boolean;
  readonly stats: { readonly iterations: number; readonly solves: number; readonly seconds: number };
  readonly warnings: readonly string[];
}

/**
 * The result of `fit`. It shows its parameters and its chart when it ends a cell.
 * @example
 * const { params, standardErrors } = p.fit(readData("run7.csv"), { vary: ["alpha", "k"] });
 */
export class Fit<Problem = ProblemDescription> implements Displayable {
  /** The fitted value of each parameter that varied. */
  readonly params: Readonly<Record<string, number>>;
  /** The roots of the diagonal of s² (JᵀWJ)⁻¹, s² = Σ w r² / (n − p). Infinity where the data fix no value. */
  readonly standardErrors: Readonly<Record<string, number>>;
  /** Measured minus fitted (their logarithms with `residuals: "log"`), for the rows that were used, in their order. */
  readonly residuals: readonly number[];
  /** The root mean square of the residuals, without weights. */
  readonly rms: number;
  /** Whether the search reached a minimum within `maxIterations`. */
  readonly converged: boolean;
  /** A parameter that is undetermined or at a bound, a search that did not converge, rows that were left out. */
  readonly warnings: readonly string[];
  /** What the search cost: iterations, solves and seconds. */
  readonly stats: FitFindings["stats"];
  /** The problem with the fitted values, up to the last time of the data. */
  readonly problem: Problem;
  /** Its solution. */
  readonly solution: Solution;
  private readonly findings: FitFindings;

  constructor(findings: FitFindings, problem: Problem) {
    const { residuals, solution } = findings.evaluation;
    this.params = findings.params;
    this.standardErrors = findings.standardErrors;
    this.residuals = residuals;
    this.rms = Math.sqrt(residuals.reduce((sum, residual) => sum + residual ** 2, 0) / residuals.length);
    this.converged = findings.converged;
    this.warnings = findings.warnings;
    this.stats = findings.stats;
    this.problem = problem;
    this.solution = solution;
    this.findings = findings;
  }

  /**
   * The data and the fitted curve, above the residuals.
   * @example
   * fit.plot({ logX: true, yTitle: "modulus" });
   */
  plot(options: FitChartOptions = {}): Chart {
    const { observations, evaluation, isLog } = this.findings;
    const { series, ...looks } = fitPanels(observations, evaluation, isLog);
    const values = Object.entries(this.params).map(([name, value]) => `${name} = ${shortNumber(value)}`);
    return fitChart(series, { ...looks, notes: [values.join(", ")], ...options });
  }

  /**
   * One row for each parameter: its value and standard error.
   * @example
   * fit.toTable().toLatex();
   */
  toTable(): Table<{ parameter: string; value: number; standardError: number }> {
    const rows = Object.entries(this.params).map(([parameter, value]) => {
      return { parameter, value, standardError: this.standardErrors[parameter] };
    });
    const residual = `Root mean square ${this.findings.isLog ? "log residual" : "residual"} ${shortNumber(this.rms, 3)}`;
    return new Table(rows, {
      title: `Fit to ${counted(this.residuals.length, "value")}`,
      columns: [
        "parameter",
        { key: "value", format: (value) => shortNumber(value, 6) },
        { key: "standardError", title: "standard error", format: (value) => shortNumber(value, 2) },
      ],
      notes: [`${residual}, after ${counted(this.stats.iterations, "iteration")}.`],
      warnings: this.warnings,
      plot: () => this.plot(),
    });
  }

  /**
   * One row for each value that was used: `t`, its place, `measured`, `fitted` and `residual`.
   * @example
   * fit.toDataFrame().plot({ x: "t", y: "residual" });
   */
  toDataFrame(): DataFrame {
    const { points } = this.findings.observations;
    const { fitted } = this.findings.evaluation;
    const hasFields = points.some(({ field }) => field !== points[0].field);
    const rows = points.map(({ field, t, place, value }, index) => {
      return {
        ...(hasFields ? { field } : {}),
        t,
        ...place,
        measured: value,
        fitted: fitted[index],
        residual: this.residuals[index],
      };
    });
    return new Table(rows).toDataFrame();
  }

  /** The numbers and warnings, without the problem and its solution. */
  toJSON(): object {
    const { params, standardErrors, rms, converged, warnings, stats } = this;
    return { params, standardErrors, rms, converged, warnings, stats };
  }

  /** The table of parameters, as text. */
  toString(): string {
    return this.toTable().toString();
  }

  /** The table of parameters above the chart. */
  async toMimeBundle(): Promise<MimeBundle> {
    const table = this.toTable();
    const bundle = await table.toMimeBundle();
    if (table.rows.length > 1) return bundle;
    // A table of one row shows no chart by itself.
    return { ...bundle, "text/html": `${bundle["text/html"]}${await htmlImage(this.plot())}` };
  }

  [INSPECT](): string {
    return this.toString();
  }
}
