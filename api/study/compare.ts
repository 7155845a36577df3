import { FractimeError } from "../numerics/errors.js";
import { Table } from "../present/table.js";
import { workChart } from "../present/table-charts.js";
import type { Computed } from "../solve/computed.js";
import type { ProblemDescription } from "../solve/description.js";
import { isInterrupt, reasonOf } from "./failures.js";
import { type Plan, planStudy, type RefinementOptions } from "./refinement/plan.js";
import { reportOf } from "./refinement/report.js";
import { type ConvergenceRow, checkSeries, eachSeries, inSeries, runSeries, type Series } from "./refinement/series.js";
import { labelsOf, type Setting } from "./setting.js";

/** Options of `compare`: lists of schemes, meshes, spaces or nonlinear treatments, and of resolutions. */
export type CompareOptions = RefinementOptions;

/** A solve shorter than this is timed again, since compiling its code may have taken most of the time. */
const BRIEF_SECONDS = 0.1;
const MOST_REPEATS = 2;

function bestTime(computed: Computed, repeat: () => Computed): number {
  let { seconds } = computed.stats;
  for (let count = 0; count < MOST_REPEATS && seconds < BRIEF_SECONDS; count++) {
    seconds = Math.min(seconds, repeat().stats.seconds);
  }
  return seconds;
}

function failedSeries(plan: Plan, series: Setting, reason: string): Series {
  const unknown = { error: null, order: null, expected: null, seconds: null, reason };
  const rows = plan.levels.map((level) => ({ ...labelsOf({ ...series, ...level }), ...unknown }));
  return { rows: rows as unknown as ConvergenceRow[], notes: [], warnings: [inSeries(plan, series, reason)] };
}

/**
 * Runs several methods through the same resolutions, and charts error against seconds. A method that is refused or
 * fails has null in its rows, and a `reason`; if all do, the first error is thrown.
 */
export function compare(description: ProblemDescription, options: CompareOptions): Table<ConvergenceRow> {
  const plan = planStudy("compare", description, options);
  if (Object.keys({ ...plan.series[0], ...plan.levels[0] }).length === 0) {
    const allowed = "lists of what to compare, such as { scheme: [l1, alikhanov], steps: [64, 128] }";
    throw new FractimeError("INVALID_ARGUMENT", `compare needs ${allowed}.`);
  }
  const failures: Error[] = [];
  const results = eachSeries("compare", plan, (series, advance) => {
    try {
      checkSeries(plan, series);
      return runSeries(plan, series, { advance, time: bestTime });
    } catch (error) {
      if (!(error instanceof FractimeError) || isInterrupt(error)) throw error;
      failures.push(error);
      return failedSeries(plan, series, reasonOf(error));
    }
  });
  if (failures.length === plan.series.length) throw failures[0];
  const rows = results.flatMap((series) => series.rows);
  return new Table(rows, {
    ...reportOf(plan, results),
    columns: Object.keys(rows[0]).filter((key) => key !== "reason"),
    plot: (all) =>
      workChart(
        all.filter((row) => row.reason === undefined),
        { color: plan.varied },
      ),
  });
}
