import { maxNorm } from "../../numerics/vectors.js";
import { shortNumber } from "../../present/text.js";
import { ifSolvable } from "../failures.js";
import { fieldsOf, studyError } from "../options.js";
import { type Evidence, looksClean } from "./evidence.js";
import { cellsAcross, resolutionOf } from "./yardstick.js";

/** Rounding is looked for only in errors below this fraction of the solution. */
const ROUNDING_RANGE = 1e-6;
/** An error of so few units in the last place is rounding, whatever a second solve shows. */
const ROUNDING_FLOOR = 64 * Number.EPSILON;
const ADVICE = "Use coarser resolutions.";

function sizeOf({ finest: { computed }, options }: Evidence): number {
  const { trajectory } = computed;
  const last = trajectory.times.length - 1;
  const levels = options.over === "final" ? [last] : [0, last >> 1, last];
  const states = fieldsOf(computed, options).flatMap((field) => levels.map((level) => trajectory.level(field, level)));
  return Math.max(...states.map(maxNorm));
}

function verdict({ finest }: Evidence, finding: string): string {
  return `Rounding spoils this table: the finest row's error, ${shortNumber(finest.error, 2)}, ${finding}`;
}

/** A final time that is off by 1e-11 changes each rounding error of the steps, and nothing else visibly. */
export function roundingInSteps(evidence: Evidence): string | undefined {
  const { finest, options, solveWith } = evidence;
  const size = sizeOf(evidence);
  if (finest.error <= ROUNDING_FLOOR * size) return verdict(evidence, `is at the precision of float64. ${ADVICE}`);
  if (finest.error > ROUNDING_RANGE * size || looksClean(evidence)) return undefined;

  const finalTime = finest.computed.equation.finalTime * (1 - 1e-11);
  const again = ifSolvable(() => studyError(solveWith({ ...finest.setting, finalTime }), options, finest.reference));
  if (again !== undefined && Math.abs(again - finest.error) > 0.02 * finest.error) {
    return verdict(evidence, `becomes ${shortNumber(again, 2)} in a repeat with other rounding errors. ${ADVICE}`);
  }
  const tolerance = options.historyTolerance ?? 1e-12;
  if (finest.computed.stats.history !== "fast" || finest.error > tolerance * size) return undefined;
  return verdict(evidence, `is within the tolerance of the fast history, ${tolerance}. Try history: "direct".`);
}

/**
 * The rounding of the stiffness matrix is the same in every repeat. Its condition number grows like n², for n unknowns
 * along a side, so an error that has stopped falling well below ε n² is put down to it.
 */
export function roundingInMatrix(evidence: Evidence): string | undefined {
  const { finest, order, expected } = evidence;
  const { degree = 1 } = resolutionOf(finest.computed);
  const amplified = 0.1 * Number.EPSILON * (cellsAcross(finest.computed) * degree) ** 2 * sizeOf(evidence);
  const hasStalled = order !== null && order < (expected ?? 1) - 0.5;
  if (!hasStalled || finest.error > amplified) return undefined;
  return verdict(
    evidence,
    "is what the matrices of so fine a space make of the precision of float64. Use a coarser space.",
  );
}
