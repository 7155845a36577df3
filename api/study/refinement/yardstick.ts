import { FractimeError } from "../../numerics/errors.js";
import type { Computed } from "../../solve/computed.js";
import { hasExact, type StudyOptions } from "../options.js";
import { describeSetting, type Setting, type SettingValue } from "../setting.js";
import { finerBy, growth, isDegree } from "./observed-order.js";
import type { Plan } from "./plan.js";

/** What the error of one row is measured against: the exact solution, unless there is a reference. */
export interface Yardstick {
  readonly reference?: Computed;
  /** Says so below the table. */
  readonly note?: string;
}

/** Solves the series' problem with some settings changed. */
export type SolveWith = (changes: Setting) => Computed;

/** The steps, cells, halvings and degree that a solve used. */
export function resolutionOf({ equation, method, stats }: Computed): Record<string, number | undefined> {
  return { steps: stats.steps, ...(equation.dimension > 0 ? method.space.resolution(equation) : {}) };
}

/** A solve to a tolerance is compared with one that is this much stricter. */
const STRICTER = 100;

/** The inverse of a solve's mesh width, up to a factor that depends on the domain alone. */
export function cellsAcross(computed: Computed): number {
  const { cells = 1, refine = 0 } = resolutionOf(computed);
  return cells * 2 ** refine;
}

/** The setting that halves the mesh width. A spectral space has none, and neither has a mesh with hanging nodes. */
function halvedMesh(computed: Computed): Setting | undefined {
  const { cells, refine } = resolutionOf(computed);
  if (cells !== undefined) return { cells: 2 * cells };
  if (refine === undefined) return undefined;
  const finer = { refine: refine + 1 };
  return computed.method.space.with(finer).refusal(computed.equation) === undefined ? finer : undefined;
}

/** The same solve, twice as fine in time and in space. */
function doubled(computed: Computed, { tolerance }: StudyOptions): Setting {
  if (tolerance !== undefined) return { tolerance: tolerance / STRICTER };
  const { steps = 0, degree = 0 } = resolutionOf(computed);
  const isSpectral = degree > 0 && computed.method.space.rates.L2 === Infinity;
  return { steps: 2 * steps, ...(isSpectral ? { degree: 2 * degree } : halvedMesh(computed)) };
}

/**
 * The level that a row is compared with by the two-mesh principle. If e ≈ C N⁻ᵖ, then the difference between N and
 * k N is C (1 − k⁻ᵖ) N⁻ᵖ. With the same k in each row it has the order of the error, however the list is spaced.
 */
function nextLevel({ levels, refined }: Plan, index: number, computed: Computed): Setting {
  const level = levels[index];
  const spread = (key: string): number => Math.abs(growth(key, levels[0][key], levels[levels.length - 1][key]));
  const slowest = Math.min(...refined.filter((key) => !isDegree(key) && spread(key) > 0).map(spread));
  const nextDegree = (key: string): Setting => {
    const degrees = levels.map((other) => other[key]).sort((left, right) => left - right);
    const higher = degrees.find((degree) => degree > level[key]);
    if (higher !== undefined) return { [key]: higher };
    // There may be no finite element of a higher degree.
    const halved = key === "degree" ? halvedMesh(computed) : undefined;
    return halved ? { ...halved, degree: level.degree } : { [key]: 2 * level[key] - degrees[degrees.length - 2] };
  };
  const next: Record<string, SettingValue> = {};
  for (const key of refined.filter(isDegree)) Object.assign(next, nextDegree(key));
  for (const key of refined.filter((each) => !isDegree(each))) {
    next[key] = finerBy(Math.round(2 ** (spread(key) / slowest)), key, level[key]);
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
