import { type Configurable, definePart } from "../../numerics/part.js";
import { blendedIdentity } from "../operators/identity.js";
import { splitAtOrderOne } from "../operators/order-reduction.js";
import { piecewiseDerivative, type StepPieces, slopePieces } from "../operators/piecewise.js";
import { blendedSourcePlan } from "../plans.js";
import type { Scheme, Step } from "../scheme.js";

const midpoint = (start: number, end: number): number => start + (end - start) / 2;

/** The same broken line z′, as the slope of z. */
function piecesOfZ(step: Step): StepPieces {
  const { target, finished } = slopePieces(step, midpoint);
  const falling =
    step.before === undefined ? [] : [[0.5, -0.5].map((part) => part / (step.start - (step.before ?? 0)))];
  const rising = [0.5, 0.5].map((part) => part / (step.end - step.start));
  return { target, finished: [{ ...finished[0], slopes: [...falling, rising] }] };
}

/**
 * The H2N2 scheme (Shen, Li and Sun 2020): u_t is the broken line through u_t(0) and the difference quotients at the
 * half levels, where the equation is taken with the mean of the source. Its order is 3 − α for 1 < α ≤ 2, and 2 below.
 * @example
 * problem().caputo(1.5).mesh(uniform).scheme(h2n2).solve();
 */
export const h2n2: Configurable<Scheme, Record<string, never>> = definePart<Scheme, Record<string, never>>(
  "scheme",
  "h2n2",
  [],
  () => ({
    maxOrder: 2,
    needsUniformMesh: false,
    rate: (orders) => 3 - Math.max(1, ...orders),
    refusal: (derivatives) => {
      if (derivatives.some((term) => term.orders.some(({ order }) => order >= 1))) return undefined;
      return "h2n2 starts from an initial velocity, which an equation with all orders below 1 does not have";
    },
    begin: (context) => ({
      plan: (step) => blendedSourcePlan(step, 0.5, context.singularSource),
      operator: (term, size) => {
        if (term.orders.length === 0) return blendedIdentity(size, () => 0.5);
        return splitAtOrderOne(
          term.orders,
          (orders) => piecewiseDerivative(orders, size, context, piecesOfZ),
          (lowered) => piecewiseDerivative(lowered, size, context, (step) => slopePieces(step, midpoint)),
        );
      },
    }),
  }),
);
