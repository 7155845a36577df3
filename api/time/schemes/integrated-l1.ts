import { checkChoice } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { blendedIdentity } from "../operators/identity.js";
import { reduceOrders } from "../operators/order-reduction.js";
import { linearPiece, piecewiseDerivative, type StepPieces } from "../operators/piecewise.js";
import { blendedSamples, collocationPlan, singularSamples } from "../plans.js";
import type { Scheme, Step } from "../scheme.js";

/** Options of {@link integratedL1}. */
export interface IntegratedL1Options {
  /** `"linear"` (default), or `"constant"`, which holds u at U¹ over the first step and so damps rough initial data. */
  readonly firstStep?: "linear" | "constant";
}

/**
 * The integrated L1 scheme (Mustapha 2020): u is a broken line, and each term is integrated exactly over each step.
 * For u_t + D^(1−α) A u = f that is Uⁿ − Uⁿ⁻¹ + A [I^α U(tₙ) − I^α U(tₙ₋₁)] = ∫ f dt; a Caputo derivative is averaged in the
 * same way. Coefficients are frozen at the mean of their end values. Its order is 2 on graded meshes.
 * @example
 * problem().domain(interval()).caputo(1).diffusion(1, { memory: riemannLiouville(0.5) })
 *   .initial("x*(1-x)").scheme(integratedL1).solve();
 */
export const integratedL1: Configurable<Scheme, IntegratedL1Options> = definePart<Scheme, IntegratedL1Options>(
  "scheme",
  "integratedL1",
  ["firstStep"],
  (options) => {
    const firstStep = checkChoice("integratedL1: firstStep", options.firstStep ?? "linear", ["linear", "constant"]);
    const jumps = (step: Step): boolean => firstStep === "constant" && step.index === 0;
    const shiftOf = (step: Step): number => (jumps(step) ? 1 : 0.5);
    const piecesOf = (step: Step): StepPieces => ({
      target: { start: step.start, end: step.end, degree: 0 },
      finished: [jumps(step) ? { ...linearPiece(step), slopes: [[0]], jumps: [1] } : linearPiece(step)],
    });
    return {
      maxOrder: Infinity,
      needsUniformMesh: false,
      integratesSteps: true,
      rate: () => 2,
      begin: (context) => ({
        plan: (step) => ({
          ...collocationPlan(step, shiftOf(step)),
          source: singularSamples(step, 0),
          coefficients: blendedSamples(step, 0.5),
        }),
        operator: (term, size) =>
          reduceOrders(term.orders, {
            derivative: (orders) => piecewiseDerivative(orders, size, context, piecesOf),
            identity: () => blendedIdentity(size, shiftOf),
          }),
      }),
    };
  },
);
