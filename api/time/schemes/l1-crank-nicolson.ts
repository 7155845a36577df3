import type { WeightedOrder } from "../../equation/equation.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { blendLevels, sumOf } from "../operators/combine.js";
import { blendedIdentity } from "../operators/identity.js";
import { splitAtOrderOne } from "../operators/order-reduction.js";
import { linearPieces, piecewiseDerivative, slopePieces } from "../operators/piecewise.js";
import { blendedSourcePlan } from "../plans.js";
import type { DiscreteOperator, Scheme, SchemeContext } from "../scheme.js";

/** The mean of the L1 formula at both levels. The mean of u_t itself is the step's own difference quotient. */
function meanOfL1(orders: readonly WeightedOrder[], size: number, context: SchemeContext): DiscreteOperator {
  const formula = (group: readonly WeightedOrder[]): DiscreteOperator =>
    piecewiseDerivative(group, size, context, linearPieces);
  const fractional = orders.filter(({ order }) => order < 1);
  const whole = orders.filter(({ order }) => order === 1);
  return sumOf([
    ...(fractional.length > 0 ? [blendLevels(formula(fractional), size, () => 0.5)] : []),
    ...(whole.length > 0 ? [formula(whole)] : []),
  ]);
}

/**
 * The mean of the equation at two levels. Orders below 1 get the L1 formula at both; an order 1 < γ ≤ 2 gets the L1
 * formula of order γ − 1 on the difference quotients (Sun and Wu 2006). Its order is min(2 − α, 3 − γ), on equal steps.
 * @example
 * problem().caputo(1.5).caputo(0.5).scheme(l1CrankNicolson).solve();
 */
export const l1CrankNicolson: Configurable<Scheme, Record<string, never>> = definePart<Scheme, Record<string, never>>(
  "scheme",
  "l1CrankNicolson",
  [],
  () => ({
    maxOrder: 2,
    needsUniformMesh: true,
    // The mean of two levels carries the first step's error along, undamped.
    lateRate: (power) => power,
    rate: (orders) => Math.min(...orders.map((order) => (order < 1 ? 2 - order : 3 - order))),
    begin: (context) => ({
      plan: (step) => blendedSourcePlan(step, 0.5, context.singularSource),
      operator: (term, size) => {
        if (term.orders.length === 0) return blendedIdentity(size, () => 0.5);
        return splitAtOrderOne(
          term.orders,
          (orders) => meanOfL1(orders, size, context),
          (lowered) => piecewiseDerivative(lowered, size, context, (step) => slopePieces(step, (_, end) => end)),
        );
      },
    }),
  }),
);
