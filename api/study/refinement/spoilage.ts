import { FractimeError } from "../../numerics/errors.js";
import { shortNumber } from "../../present/text.js";
import type { Computed } from "../../solve/computed.js";
import { expectedTimeOrder } from "../../solve/expected.js";
import { isInterrupt } from "../executors/executor.js";
import { errorOptions, fieldsOf, type StudyOptions, studyError } from "../options.js";
import type { Setting } from "../variation.js";
import { expectedSpaceOrder } from "./expected-order.js";
import { resolutionOf, type SolveWith } from "./yardstick.js";

/** One level of a series, with what was measured on it. */
export interface Level {
  readonly setting: Setting;
  readonly computed: Computed;
  readonly reference?: Computed;
  readonly error: number;
}

/** What is known of a finished series. */
export interface Evidence {
  readonly refined: readonly string[];
  readonly options: StudyOptions;
  readonly coarsest: Level;
  readonly finest: Level;
  /** The observed and the expected order between the two finest levels. */
  readonly order: number | null;
  readonly expected: number | null;
  /** Whether each level was compared with the next, so that whatever was held fixed cancels. */
  readonly successive: boolean;
  readonly solveWith: SolveWith;
}

/** An observed order this close to the expected one counts as clean. */
const ORDER_SLACK = 0.1;
/** Rounding is looked for only in errors below this fraction of the solution. */
const ROUNDING_RANGE = 1e-6;
/** An error of so few units in the last place is rounding, whatever a second solve shows. */
const ROUNDING_FLOOR = 64 * Number.EPSILON;

/** Whether a foreign error of this size shows in the table. A share s of the last error moves its order by about s. */
function shows(foreignError: number, { finest, order, expected }: Evidence): boolean {
  const share = foreignError / finest.error;
  if (order === null || expected === null) return share > 0.25;
  return share > (Math.abs(order - expected) > ORDER_SLACK ? 0.1 : 0.7);
}

/** The extra solves only inform a warning, so one that is refused or fails must not cost the table. */
function ifSolvable<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof FractimeError && !isInterrupt(error)) return undefined;
    throw error;
  }
}

function sizeOf(computed: Computed, options: StudyOptions): number {
  const { trajectory } = computed;
  const last = trajectory.times.length - 1;
  const levels = options.over === "final" ? [last] : [0, last >> 1, last];
  const states = fieldsOf(computed, options).flatMap((field) => levels.map((level) => trajectory.level(field, level)));
  return Math.max(...states.map((state) => state.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0)));
}

/** A final time that is off by 1e-11 changes every rounding error, and the discretisation error by nothing visible. */
function rounding(evidence: Evidence): string | undefined {
  const { finest, options, order, expected, solveWith } = evidence;
  const size = sizeOf(finest.computed, options);
  if (finest.error > ROUNDING_RANGE * size) return undefined;
  const verdict = `Rounding spoils this table: the smallest error, ${shortNumber(finest.error, 2)},`;
  const advice = "Use coarser resolutions.";
  if (finest.error <= ROUNDING_FLOOR * size) return `${verdict} is at the precision of float64. ${advice}`;
  if (order !== null && expected !== null && Math.abs(order - expected) <= ORDER_SLACK) return undefined;

  const finalTime = finest.computed.equation.finalTime * (1 - 1e-11);
  const exactly = options.history === undefined && finest.computed.stats.history === "fast";
  const again = ifSolvable(() => {
    const twin = solveWith({ ...finest.setting, finalTime });
    return studyError(twin, options, finest.reference);
  });
  if (again !== undefined && Math.abs(again - finest.error) > 0.02 * finest.error) {
    return `${verdict} becomes ${shortNumber(again, 2)} when the solve is repeated with other rounding errors. ${advice}`;
  }
  const tolerance = options.historyTolerance ?? 1e-12;
  if ((exactly || options.history === "fast") && finest.error < tolerance * size) {
    return `${verdict} is within the tolerance of the fast history, ${tolerance}. Try history: "direct".`;
  }
  return undefined;
}

/** The error of the discretisation that is held fixed, from the cheapest level solved once more at another resolution. */
function fixedError(
  key: "steps" | "cells" | "degree",
  value: number,
  rate: number,
  evidence: Evidence,
): number | undefined {
  const { coarsest, options, solveWith } = evidence;
  // Doubling the cells of a 2D or 3D mesh could cost more than the whole table.
  const halves = key === "cells" && coarsest.computed.equation.dimension > 1 && value >= 8;
  const finer = key === "degree" ? value + (rate === Infinity ? Math.max(4, value >> 2) : 1) : 2 * value;
  const other = halves ? Math.floor(value / 2) : finer;
  return ifSolvable(() => {
    const probe = solveWith({ ...coarsest.setting, [key]: other });
    const difference =
      options.against === "interpolant"
        ? Math.abs(studyError(probe, options, coarsest.reference) - coarsest.error)
        : studyError(halves ? probe : coarsest.computed, options, halves ? coarsest.computed : probe);
    // Richardson: if e ∝ N⁻ᵖ, the two solves differ by e · |1 − (N / N′)ᵖ|.
    return key === "degree" ? difference : difference / Math.abs(1 - (value / other) ** rate);
  });
}

function otherDiscretization(evidence: Evidence): string | undefined {
  const { refined, options, coarsest, finest } = evidence;
  const { computed, reference } = coarsest;
  const inTime = refined.some((key) => ["steps", "stepSize", "timeDegree"].includes(key));
  const inSpace = refined.some((key) => ["cells", "degree", "coarseCells"].includes(key));
  if (evidence.successive || inTime === inSpace || computed.equation.dimension === 0) return undefined;

  const resolution = resolutionOf(computed);
  const key = inSpace ? "steps" : resolution.cells === undefined ? "degree" : "cells";
  const value = resolution[key];
  const part = inSpace ? "scheme" : "space";
  const cancels =
    reference !== undefined &&
    resolutionOf(reference)[key] === value &&
    String(reference.method[part]) === String(computed.method[part]);
  if (value === undefined || cancels) return undefined;
  const rate = inSpace ? expectedTimeOrder(computed, errorOptions(options)) : expectedSpaceOrder(computed, options);
  const error = fixedError(key, value, rate ?? 1, evidence);
  if (error === undefined || !shows(error, evidence)) return undefined;
  const sizes = `it is about ${shortNumber(error, 2)}, and the finest row's error is ${shortNumber(finest.error, 2)}`;
  const culprit = inSpace ? "time (temporal)" : "space (spatial)";
  return `The error in ${culprit} spoils this table: with ${key} = ${value} ${sizes}. Raise ${key}, or refine it too.`;
}

/** The reference's own error, by extrapolating the finest row's at the expected order. */
function coarseReference(evidence: Evidence): string | undefined {
  const { refined, finest, successive } = evidence;
  const [key] = refined;
  const rate = evidence.expected ?? evidence.order;
  if (successive || finest.reference === undefined || rate === null || (key !== "steps" && key !== "cells"))
    return undefined;
  const part = key === "steps" ? "scheme" : "space";
  const [ours, theirs] = [finest.computed, finest.reference];
  const isAlike =
    ours.method[part].name === theirs.method[part].name && resolutionOf(ours).degree === resolutionOf(theirs).degree;
  const ratio = (resolutionOf(ours)[key] as number) / (resolutionOf(theirs)[key] as number);
  if (!isAlike || !shows(finest.error * ratio ** rate, evidence)) return undefined;
  const fault = `with ${key} = ${resolutionOf(theirs)[key]} its own error shows in the last order`;
  return `The reference is too coarse for this table: ${fault}. Make it finer.`;
}

/** What makes the orders of a series misleading, if anything does. */
export function spoilage(evidence: Evidence): string | undefined {
  return rounding(evidence) ?? otherDiscretization(evidence) ?? coarseReference(evidence);
}
