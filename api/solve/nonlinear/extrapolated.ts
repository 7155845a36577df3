import { checkChoice } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { zeroVectors } from "../../numerics/vectors.js";
import type { Step } from "../../time/scheme.js";
import type { March } from "../march.js";
import type { StepEquations } from "../step-equations.js";
import { linearizer } from "./linearize.js";
import type { NonlinearTreatment, StepStrategy } from "./treatment.js";

/** Options of {@link extrapolated}. */
export interface ExtrapolatedOptions {
  /** Extrapolates a reaction's `"values"` (default) or its `"argument"`. Coefficients always take the argument. */
  readonly of?: "values" | "argument";
}

/** On the first steps of a strongly graded mesh, a line through the last two levels says nothing about the next. */
const LONGEST_REACH = 16;

/** The r in (1 + r) · last − r · (the one before); 0 where there is nothing to extrapolate from. */
function reachTo(t: number, { before, start, end }: Step): number {
  if (before === undefined || end - start > LONGEST_REACH * (start - before)) return 0;
  return (t - start) / (start - before);
}

function extrapolating({ system, levels }: March, ofValues: boolean): StepStrategy {
  const { size } = system.discretization;
  const linearize = linearizer(system);
  const byValue = system.nonlinear.filter((term) => ofValues && !term.frozen);
  const terms = system.nonlinear.filter((term) => !byValue.includes(term));
  const [olderLevels, guess] = [zeroVectors(levels.length, size), zeroVectors(levels.length, size)];
  let [values, olderValues] = [zeroVectors(byValue.length, size), zeroVectors(byValue.length, size)];
  const takeValues = ({ step }: StepEquations): void => {
    for (const [k, term] of byValue.entries()) term.addValue({ t: step.start, states: levels }, 1, values[k].fill(0));
  };
  const extrapolate = (reach: number): Float64Array[] => {
    for (const [field, level] of levels.entries()) {
      for (let i = 0; i < size; i++) guess[field][i] = level[i] + reach * (level[i] - olderLevels[field][i]);
    }
    return guess;
  };
  return {
    skip: takeValues,
    solve(equations: StepEquations): void {
      takeValues(equations);
      linearize(equations, { about: ({ t }) => extrapolate(reachTo(t, equations.step)), slopes: "frozen", terms });
      for (const sample of equations.plan.nonlinear) {
        const reach = reachTo(sample.t, equations.step);
        for (const [k, { row }] of byValue.entries()) {
          equations.addVector(row, sample, 1 + reach, values[k]);
          equations.addVector(row, sample, -reach, olderValues[k]);
        }
      }
      equations.correct();
    },
    accept(): void {
      [values, olderValues] = [olderValues, values];
      for (const [field, level] of levels.entries()) olderLevels[field].set(level);
    },
  };
}

/**
 * Extrapolates from the last two levels to the scheme's time: (1 + r) g(Uⁿ⁻¹) − r g(Uⁿ⁻²), or g((1 + r) Uⁿ⁻¹ − r Uⁿ⁻²). The first
 * step lags. It needs no derivative and one linear solve a step, and is of second order; a stiff reaction limits the step.
 * @example
 * problem().caputo(0.5).reaction("u*(1-u)").initial(0.1).nonlinear(extrapolated({ of: "argument" })).solve();
 */
export const extrapolated: Configurable<NonlinearTreatment, ExtrapolatedOptions> = definePart<
  NonlinearTreatment,
  ExtrapolatedOptions
>("nonlinear", "extrapolated", ["of"], (options) => {
  const ofValues = checkChoice("extrapolated: of", options.of ?? "values", ["values", "argument"]) === "values";
  return { rate: 2, begin: (march) => extrapolating(march, ofValues) };
});
