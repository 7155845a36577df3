import { FractimeError } from "../numerics/errors.js";
import { Table } from "../present/table.js";
import { convergenceChart } from "../present/table-charts.js";
import type { ProblemDescription } from "../solve/description.js";
import { isDegree, RESOLUTIONS } from "./refinement/observed-order.js";
import { planStudy, type RefinementOptions } from "./refinement/plan.js";
import { reportOf } from "./refinement/report.js";
import { type ConvergenceRow, checkSeries, eachSeries, runSeries } from "./refinement/series.js";

/** Options of `convergence`: lists of resolutions, lists that group the table, and how to measure the error. */
export type ConvergenceOptions = RefinementOptions;

/** Solves at each resolution, and tabulates the errors with their observed and expected orders. */
export function convergence(description: ProblemDescription, options: ConvergenceOptions): Table<ConvergenceRow> {
  const plan = planStudy("convergence", description, options);
  if (!RESOLUTIONS.some((key) => Array.isArray(options[key]) || plan.refined.includes(key))) {
    const allowed =
      "a list of steps, cells or degree to refine, such as { steps: [16, 32, 64] } or { refine: [0, 1, 2] }";
    throw new FractimeError("INVALID_ARGUMENT", `convergence needs ${allowed}.`);
  }
  for (const series of plan.series) checkSeries(plan, series);
  const results = eachSeries("convergence", plan, (series, advance) => runSeries(plan, series, { advance }));
  const [x] = plan.refined;
  return new Table(
    results.flatMap((series) => series.rows),
    {
      ...reportOf(plan, results),
      plot: x
        ? (rows) => convergenceChart(rows, { x, color: plan.varied, semiLog: isDegree(x) || x === "refine" })
        : undefined,
    },
  );
}
