import { FractimeError } from "../../numerics/errors.js";
import type { Computed } from "../../solve/computed.js";
import { hasExact, type StudyOptions } from "../options.js";
import { describeSetting, type Setting } from "../variation.js";
import { growth, isDegree } from "./observed-order.js";
import type { Plan } from "./plan.js";

/** What the error of one row is measured against: the exact solution, unless there is a reference. */
export interface Yardstick {
  readonly reference?: Computed;
  /** Says so below the table. */
  readonly note?: string;
}

/** Solves the series' problem with some settings changed. */
export type SolveWith = (changes: Setting) => Computed;

/** The steps, cells and degree that a solve used. */
export function resolutionOf({ equation, method, stats }: Computed): Record<string, number | undefined> {
  return { steps: stats.steps, ...(equation.dimension > 0 ? method.space.resolution(equation) : {}) };
}

/** A solve to a tolerance is compared with one that is this much stricter. */
const STRICTER = 100;

/** The same solve, twice as fine in time and in space. */
function doubled(computed: Computed, { tolerance }: StudyOptions): Setting {
  const { steps = 0, cells, degree = 0 } = resolutionOf(computed);
  if (tolerance !== undefined) return { tolerance: tolerance / STRICTER };
  if (cells !== undefined) return { steps: 2 * steps, cells: 2 * cells };
  const isSpectral = degree > 0 && computed.method.space.rates.L2 === Infinity;
  return isSpectral ? { steps: 2 * steps, degree: 2 * degree } : { steps: 2 * steps };
}

/**
 * The level that a row is compared with by the two-mesh principle. If e ≈ C N⁻ᵖ, then the difference between N and
 * k N is C (1 − k⁻ᵖ) N⁻ᵖ. With the same k in each row it has the order of the error, however the list is spaced.
 */
function nextLevel({ levels, refined }: Plan, index: number, computed: Computed): Setting {
  const level = levels[index];
  const spread = (key: string): number => Math.abs(growth(key, levels[0][key], levels[levels.length - 1][key]));
  const slowest = Math.min(...refined.filter((key) => !isDegree(key) && spread(key) > 0).map(spread));
  let next: Setting = {};
  for (const key of refined) {
    const degrees = levels.map((other) => other[key]).sort((left, right) => left - right);
    const higher = degrees.find((degree) => degree > level[key]);
    const factor = Math.round(2 ** (spread(key) / slowest));
    if (!isDegree(key)) next = { ...next, [key]: key === "stepSize" ? level[key] / factor : level[key] * factor };
    else if (higher !== undefined) next = { ...next, [key]: higher };
    else if (key === "degree" && resolutionOf(computed).cells !== undefined) {
      // There may be no finite element of a higher degree.
      next = { cells: 2 * (resolutionOf(computed).cells as number), ...next, degree: level.degree };
    } else next = { ...next, [key]: 2 * level[key] - degrees[degrees.length - 2] };
  }
  return next;
}

function checkSameProblem(computed: Computed, reference: Computed): void {
  const facts = ({ equation }: Computed): Record<string, unknown> => ({
    T: equation.finalTime,
    dimension: equation.dimension,
    fields: equation.fields.map((field) => field.name).join(", "),
    ...equation.params,
  });
  const [ours, theirs] = [facts(computed), facts(reference)];
  const key = Object.keys(ours).find((name) => name in theirs && ours[name] !== theirs[name]);
  if (key === undefined) return;
  const fault = `The reference solves another problem: it has ${key} = ${theirs[key]}, not ${ours[key]}`;
  throw new FractimeError("INVALID_ARGUMENT", `${fault}. With reference: { steps, cells } each series gets its own.`);
}

/** The level with the finest leading resolution. */
export function finestIndex({ levels, refined: [key] }: Plan): number {
  const isFiner = (index: number, than: number): boolean => growth(key, levels[than][key], levels[index][key]) > 0;
  return [...levels.keys()].reduce((finest, index) => (isFiner(index, finest) ? index : finest));
}

/** The settings of a reference run: the finest level, changed as the user asked. */
export function referenceRun(plan: Plan, setting: Setting): Setting {
  const finest = plan.levels[finestIndex(plan)];
  const isFiner = (key: string): boolean => !(key in finest) || growth(key, finest[key], setting[key] as number) > 0;
  if (Object.keys(setting).some(isFiner)) return { ...finest, ...setting };
  const fault = `The reference (${describeSetting(setting)}) must be finer than the finest row (${describeSetting(finest)})`;
  throw new FractimeError("INVALID_ARGUMENT", `${fault}. Try four times its resolution.`);
}

/** Chooses the yardstick for each level of one series. */
export function yardsticks(
  plan: Plan,
  options: StudyOptions,
  solveWith: SolveWith,
): (index: number, computed: Computed) => Yardstick {
  let run: Computed | undefined;
  return (index, computed) => {
    if (plan.reference === undefined) {
      if (hasExact(computed, options)) return {};
      const note =
        "There is no exact solution, so each error is the difference from a solve at the next finer resolution.";
      return {
        reference: solveWith(plan.refined.length > 0 ? nextLevel(plan, index, computed) : doubled(computed, options)),
        note,
      };
    }
    if ("computed" in plan.reference) {
      checkSameProblem(computed, plan.reference.computed);
      return { reference: plan.reference.computed, note: "Errors are differences from the given reference solution." };
    }
    const { setting } = plan.reference;
    run ??= solveWith(referenceRun(plan, setting));
    checkSameProblem(computed, run);
    return { reference: run, note: `Errors are differences from a reference run with ${describeSetting(setting)}.` };
  };
}
