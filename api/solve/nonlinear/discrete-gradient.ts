import { FractimeError } from "../../numerics/errors.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import type { Sample } from "../../time/scheme.js";
import type { StepEquations } from "../step-equations.js";
import { checkNewtonOptions, iterateNewton, type NewtonOptions } from "./newton.js";
import type { NonlinearTreatment } from "./treatment.js";

/** Gauss points along the step's segment, centred where the scheme takes the state. Three are exact up to degree 5. */
function alongSegment({ plan, step }: StepEquations): Sample[] {
  const [{ t, trial }] = plan.nonlinear;
  const { nodes, weights } = gaussLegendre(3);
  return Array.from(nodes, (x, node) => ({
    t,
    test: [weights[node]],
    trial: [trial[0] + x - 0.5],
    stateTime: t + (x - 0.5) * (step.end - step.start),
  }));
}

/**
 * Replaces g(u) by (G(Uⁿ) − G(Uⁿ⁻¹))/(Uⁿ − Uⁿ⁻¹) = ∫₀¹ g(Uⁿ⁻¹ + s (Uⁿ − Uⁿ⁻¹)) ds, where G′ = g. Under a scheme centred at the
 * midpoint this changes the potential energy exactly; under another, the segment is centred at that scheme's own time.
 * @example
 * problem().caputo(1.5).reaction("u - u^3").initial(1, 1).scheme(l1CrankNicolson).nonlinear(discreteGradient).solve();
 */
export const discreteGradient: Configurable<NonlinearTreatment, NewtonOptions> = definePart<
  NonlinearTreatment,
  NewtonOptions
>("nonlinear", "discreteGradient", ["tolerance", "maxIterations"], (options) => {
  checkNewtonOptions("discreteGradient", options);
  return {
    rate: 2,
    begin({ stepper, method }) {
      if (stepper.basis === "legendre" || (stepper.startingLevels ?? 1) > 1) {
        const cause = `discreteGradient is a quotient between two levels, but ${method.scheme} has more unknowns in a step.`;
        throw new FractimeError("INCOMPATIBLE_METHOD", `${cause} Use newton.`);
      }
      return { solve: (equations) => iterateNewton(equations, alongSegment(equations), options) };
    },
  };
});
