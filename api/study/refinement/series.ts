import { withProgress } from "../../numerics/progress.js";
import type { Computed } from "../../solve/computed.js";
import { SOLVE_OPTIONS } from "../../solve/description.js";
import { prepareProblem } from "../../solve/method.js";
import { solveProblem } from "../../solve/solve.js";
import { pick, type StudyOptions, studyError } from "../options.js";
import type { StudyRow } from "../row.js";
import { fingerprint } from "../saving/fingerprint.js";
import { describeSetting, labelsOf, type Setting } from "../setting.js";
import { applySetting } from "../variation.js";
import type { Level } from "./evidence.js";
import { expectedOrder } from "./expected-order.js";
import { growth, observedOrder } from "./observed-order.js";
import type { Plan } from "./plan.js";
import { spoilage } from "./spoilage.js";
import { finestIndex, referenceRun, yardsticks } from "./yardstick.js";

/** A row of `convergence` or `compare`: the listed settings by name, and what was measured. */
export type ConvergenceRow = StudyRow & {
  readonly error: number;
  /** The observed order between this row and the one before; null in the first row of a series. */
  readonly order: number | null;
  /** The order that theory gives for this scheme, mesh, norm and solution; null where it gives none. */
  readonly expected: number | null;
  /** The time of this row's solve. */
  readonly seconds: number;
};

/** The rows of one series, and what should be said below them. */
export interface Series {
  readonly rows: ConvergenceRow[];
  readonly notes: string[];
  readonly warnings: string[];
}

/** How a study follows and times its solves. */
export interface SeriesHooks {
  /** Called after each level. */
  advance(): void;
  /** The seconds to report for a solve. `repeat` runs it again. Default: its own. */
  time?(computed: Computed, repeat: () => Computed): number;
}

/** Refuses a series whose method does not suit its problem, before any work. */
export function checkSeries(plan: Plan, series: Setting): void {
  const { levels, reference } = plan;
  const runs = reference && "setting" in reference ? [...levels, referenceRun(plan, reference.setting)] : levels;
  for (const run of runs) prepareProblem(applySetting(plan.base, { ...series, ...run }).description);
}

/** Does the work for each series under one progress bar. It calls `advance` after each level. */
export function eachSeries(
  label: string,
  plan: Plan,
  work: (series: Setting, advance: () => void) => Series,
): Series[] {
  return withProgress(label, (bar) => {
    let done = 0;
    const advance = (): void => bar.update(++done / (plan.series.length * plan.levels.length));
    return plan.series.map((series) => work(series, advance));
  });
}

/** Solves each level of a series, measures its error and order, and looks for what may spoil them. */
export function runSeries(plan: Plan, series: Setting, hooks: SeriesHooks): Series {
  const { levels, refined } = plan;
  const options: StudyOptions = applySetting(plan.base, { ...series, ...levels[0] }).options;
  const solveAfresh = (changes: Setting): Computed => {
    const varied = applySetting(plan.base, { ...series, ...changes });
    return solveProblem(varied.description, pick(varied.options, SOLVE_OPTIONS));
  };
  // The finer solve that one row is compared with is usually the next row's own.
  let latest: { key: string; computed: Computed } | undefined;
  const solveWith = (changes: Setting): Computed => {
    const key = fingerprint(changes);
    if (latest?.key !== key) latest = { key, computed: solveAfresh(changes) };
    return latest.computed;
  };

  const yardstickOf = yardsticks(plan, options, solveWith);
  const finestAt = finestIndex(plan);
  const rows: ConvergenceRow[] = [];
  const notes = new Set<string>();
  const warnings = new Set<string>();
  let coarsest: Level | undefined;
  let finest: Level | undefined;
  for (const [index, setting] of levels.entries()) {
    const computed = solveWith(setting);
    const { reference, note } = yardstickOf(index, computed);
    const error = studyError(computed, options, reference);
    const pair = levels.slice(Math.max(0, index - 1), Math.max(2, index + 1));
    const [key] = refined;
    rows.push({
      ...labelsOf({ ...series, ...setting }),
      error,
      order: index === 0 ? null : observedOrder(rows[index - 1].error, error, growth(key, pair[0][key], pair[1][key])),
      expected: expectedOrder(computed, options, refined, pair),
      seconds: hooks.time?.(computed, () => solveAfresh(setting)) ?? computed.stats.seconds,
    } as ConvergenceRow);
    if (note) notes.add(note);
    for (const warning of computed.warnings) warnings.add(warning);
    if (index === (finestAt === 0 ? levels.length - 1 : 0)) coarsest = { setting, computed, reference, error };
    if (index === finestAt) finest = { setting, computed, reference, error };
    hooks.advance();
  }

  if (coarsest && finest && levels.length > 1) {
    const { order, expected } = rows[Math.max(1, finestAt)];
    const successive = plan.reference === undefined && finest.reference !== undefined;
    const warning = spoilage({ refined, options, coarsest, finest, order, expected, successive, solveWith });
    if (warning) warnings.add(inSeries(plan, series, warning));
  }
  return { rows, notes: [...notes], warnings: [...warnings] };
}

/** Puts the series' name before a remark, if there are several series. */
export function inSeries({ varied }: Plan, series: Setting, remark: string): string {
  return varied.length === 0 ? remark : `For ${describeSetting(pick(series, varied) as Setting)}: ${remark}`;
}
