import { checkChoice } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { blendedIdentity } from "../operators/identity.js";
import { linkOrder, reduceOrders } from "../operators/order-reduction.js";
import { linearPieces, piecewiseDerivative } from "../operators/piecewise.js";
import { collocationPlan } from "../plans.js";
import type { Scheme } from "../scheme.js";

/** Options of {@link l1}. */
export interface L1Options {
  /** `"solved"` (default), or for orders above one `"taylor"`: the explicit step U¹ = U⁰ + τ₁ u_t(0). */
  readonly firstStep?: "solved" | "taylor";
}

/**
 * The L1 scheme: the exact derivative, at tₙ, of the broken line through the levels,
 * D^α u(tₙ) ≈ Σₖ (uᵏ − uᵏ⁻¹) [(tₙ − tₖ₋₁)^(1−α) − (tₙ − tₖ)^(1−α)] / (Γ(2−α) τₖ).
 * Its order is 2 − α with grading (2 − α)/α. Order 1 is backward Euler; orders above 1 are taken in two halves.
 * @example
 * problem().caputo(0.5).scheme(l1).solve();
 */
export const l1: Configurable<Scheme, L1Options> = definePart<Scheme, L1Options>(
  "scheme",
  "l1",
  ["firstStep"],
  (options) => {
    const startsExplicitly =
      checkChoice("l1: firstStep", options.firstStep ?? "solved", ["solved", "taylor"]) === "taylor";
    return {
      maxOrder: Infinity,
      needsUniformMesh: false,
      rate: (orders) => 2 - Math.max(...orders.map(linkOrder)),
      begin: (context) => ({
        plan: (step) => {
          const plan = collocationPlan(step, 1);
          return startsExplicitly && step.index === 0 ? { ...plan, explicit: true } : plan;
        },
        operator: (term, size) =>
          reduceOrders(term.orders, {
            derivative: (orders) => piecewiseDerivative(orders, size, context, linearPieces),
            identity: () => blendedIdentity(size, () => 1),
          }),
      }),
    };
  },
);
