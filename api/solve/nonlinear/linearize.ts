import { addScaled } from "../../numerics/vectors.js";
import type { Sample } from "../../time/scheme.js";
import type { StepEquations } from "../step-equations.js";
import type { NonlinearTerm, System } from "../system/system.js";

/** How one linear solve stands in for the nonlinear ones. */
export interface Linearization {
  /** The state w about which the terms are expanded at a sample. */
  about(sample: Sample): readonly Float64Array[];
  /** `"jacobian"`: N(w) + N′(w)(U − w). `"frozen"`: coefficients and reactions are taken at w, and that is all. */
  readonly slopes: "jacobian" | "frozen";
  /** The terms to expand. Default: all. */
  readonly terms?: readonly NonlinearTerm[];
}

/** A function that resets a step's residual and adds the linearised terms to it. The caller then corrects once. */
export function linearizer({ discretization }: System): (equations: StepEquations, how: Linearization) => void {
  const [distance, product] = [new Float64Array(discretization.size), new Float64Array(discretization.size)];
  return (equations, { about, slopes, terms = equations.system.nonlinear }) => {
    equations.resetResidual();
    for (const [slot, sample] of equations.plan.nonlinear.entries()) {
      const instant = { t: sample.t, states: about(sample) };
      const iterate = equations.stateAt(sample);
      for (const term of terms) {
        equations.addValue(term, sample, instant);
        for (const slope of (slopes === "jacobian" ? term.slopes(instant, slot) : term.frozen?.(instant, slot)) ?? []) {
          equations.addSlope(term.row, sample, slope);
          distance.set(iterate[slope.column]);
          addScaled(-1, instant.states[slope.column], distance);
          if (distance.every((entry) => entry === 0)) continue;
          slope.matrix.multiplyAdd(1, distance, product.fill(0));
          equations.addVector(term.row, sample, slope.scale, product);
        }
      }
    }
  };
}
