import { shortNumber } from "../../present/text.js";
import type { Computed } from "../../solve/computed.js";
import { expectedTimeOrder } from "../../solve/expected.js";
import { ifSolvable } from "../failures.js";
import { errorOptions, studyError } from "../options.js";
import { type Evidence, looksClean } from "./evidence.js";
import { expectedSpaceOrder } from "./expected-order.js";
import { finerBy, growth } from "./observed-order.js";
import { roundingInMatrix, roundingInSteps } from "./rounding.js";
import { cellsAcross, resolutionOf } from "./yardstick.js";

/** Whether a foreign error of this size shows in the table. A share s of the last error moves its order by about s. */
function shows(foreignError: number, evidence: Evidence): boolean {
  const share = foreignError / evidence.finest.error;
  if (evidence.expected === null) return share > 0.25;
  return share > (looksClean(evidence) ? 0.7 : 0.1);
}

/** The error of the discretisation that is held fixed, from the cheapest level solved once more at another resolution. */
function fixedError(key: string, value: number, rate: number, evidence: Evidence): number | undefined {
  const { coarsest, options, solveWith } = evidence;
  // Doubling the cells of a 2D or 3D mesh could cost more than the whole table.
  const halves = key === "cells" && coarsest.computed.equation.dimension > 1 && value >= 8;
  const finer = key === "degree" ? value + (rate === Infinity ? Math.max(4, value >> 2) : 1) : finerBy(2, key, value);
  const other = halves ? Math.floor(value / 2) : finer;
  return ifSolvable(() => {
    const probe = solveWith({ ...coarsest.setting, [key]: other });
    const difference =
      options.against === "interpolant"
        ? Math.abs(studyError(probe, options, coarsest.reference) - coarsest.error)
        : studyError(halves ? probe : coarsest.computed, options, halves ? coarsest.computed : probe);
    // Richardson: if e ∝ N⁻ᵖ, the two solves differ by e · |1 − (N / N′)ᵖ|.
    return key === "degree" ? difference : difference / Math.abs(1 - Math.exp(-rate * growth(key, value, other)));
  });
}

/** The resolution by which a space is most cheaply probed. */
function spatialKey(computed: Computed): string {
  if (resolutionOf(computed).cells !== undefined) return "cells";
  return computed.method.space.optionNames.includes("degree") ? "degree" : "refine";
}

function otherDiscretization(evidence: Evidence): string | undefined {
  const { refined, options, coarsest, finest } = evidence;
  const { computed, reference } = coarsest;
  const inTime = refined.some((key) => ["steps", "stepSize", "timeDegree"].includes(key));
  const inSpace = refined.some((key) => ["cells", "refine", "degree", "coarseCells"].includes(key));
  if (evidence.successive || inTime === inSpace || computed.equation.dimension === 0) return undefined;

  const key = inSpace ? "steps" : spatialKey(computed);
  const value = resolutionOf(computed)[key];
  const part = inSpace ? "scheme" : "space";
  const cancels =
    reference !== undefined &&
    resolutionOf(reference)[key] === value &&
    String(reference.method[part]) === String(computed.method[part]);
  if (value === undefined || cancels) return undefined;
  const rate = inSpace ? expectedTimeOrder(computed, errorOptions(options)) : expectedSpaceOrder(computed, options);
  const error = fixedError(key, value, rate ?? 1, evidence);
  if (error === undefined || !shows(error, evidence)) return undefined;
  const sizes = `is about ${shortNumber(error, 2)}, and the finest row's error is ${shortNumber(finest.error, 2)}`;
  const culprit = inSpace ? "temporal" : "spatial";
  return `The ${culprit} error spoils this table: with ${key} = ${value}, the error in ${inSpace ? "time" : "space"} ${sizes}. Raise ${key}, or refine it too.`;
}

/** The reference's own error, by extrapolating the finest row's at the expected order. */
function coarseReference(evidence: Evidence): string | undefined {
  const { refined, finest, successive } = evidence;
  const [key] = refined;
  const rate = evidence.expected ?? evidence.order;
  if (successive || finest.reference === undefined || rate === null) return undefined;
  if (!["steps", "cells", "refine"].includes(key)) return undefined;
  const part = key === "steps" ? "scheme" : "space";
  const [ours, theirs] = [finest.computed, finest.reference];
  const isAlike =
    ours.method[part].name === theirs.method[part].name && resolutionOf(ours).degree === resolutionOf(theirs).degree;
  const ratio = key === "steps" ? ours.stats.steps / theirs.stats.steps : cellsAcross(ours) / cellsAcross(theirs);
  if (!isAlike || !shows(finest.error * ratio ** rate, evidence)) return undefined;
  const fault = `with ${key} = ${resolutionOf(theirs)[key]} its own error shows in the last order`;
  return `The reference is too coarse for this table: ${fault}. Make it finer.`;
}

/** What makes the orders of a series misleading, if anything does. */
export function spoilage(evidence: Evidence): string | undefined {
  return (
    roundingInSteps(evidence) ??
    roundingInMatrix(evidence) ??
    otherDiscretization(evidence) ??
    coarseReference(evidence)
  );
}
