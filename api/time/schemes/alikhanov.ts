import type { WeightedOrder } from "../../equation/equation.js";
import { checkChoice } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { Kernel } from "../history/kernel.js";
import { blendedIdentity } from "../operators/identity.js";
import { linkOrder, reduceOrders } from "../operators/order-reduction.js";
import { piecewiseDerivative, quadraticPieces } from "../operators/piecewise.js";
import { blendedSourcePlan, collocationPlan, shiftedTime } from "../plans.js";
import { highestOrder, type Scheme, type Step, type TimeTerm } from "../scheme.js";

/** The orders that fix the shift: the fractional derivatives of the left side, or else those under other terms. */
function shiftingOrders(derivatives: readonly TimeTerm[]): WeightedOrder[] {
  const highest = highestOrder(derivatives);
  if (highest > 1) return [{ order: linkOrder(highest), coefficient: 1 }];
  const fractional = derivatives.filter((term) => term.orders.some(({ order }) => order < 1));
  const onLeft = fractional.filter((term) => term.role === "rate");
  const orders = (onLeft.length > 0 ? onLeft : fractional).flatMap((term) => term.orders);
  const sized = orders.map(({ order, coefficient }) => ({ order, coefficient: Math.abs(coefficient) }));
  return sized.some(({ coefficient }) => coefficient > 0) ? sized : [{ order: 1, coefficient: 1 }];
}

/**
 * The shift s in [1/2, 1] at which the last interval's curvature drops out: ∫₀^(sτ) k(r) (sτ − r − τ/2) dr = 0
 * (Gao, Alikhanov and Sun 2017). That says s = 1/2 + s · (the kernel's centre of mass on [0, sτ], as a fraction).
 * For one order it is 1 − α/2; for several the centre hardly depends on s, so iterating converges fast.
 */
function shiftRule(orders: readonly WeightedOrder[]): (step: Step) => number {
  if (orders.every(({ order }) => order === orders[0].order)) return () => 1 - orders[0].order / 2;
  const kernel = new Kernel(orders);
  const gaussOffset = Math.sqrt(3) / 6;
  let [solvedFor, shift] = [0, 1];
  return ({ start, end }) => {
    for (let change = Math.abs(solvedFor / (end - start) - 1); change > 1e-13; ) {
      const [near, far] = kernel.singularRule(2, shift * (end - start));
      const center = 0.5 + (gaussOffset * (far - near)) / (far + near);
      change = Math.abs(0.5 / (1 - center) - shift);
      shift = 0.5 / (1 - center);
      solvedFor = end - start;
    }
    return shift;
  };
}

/** Options of {@link alikhanov}. */
export interface AlikhanovOptions {
  /** `"point"` (default) takes the source at the shifted time; `"blended"` blends its values at the two levels. */
  readonly source?: "point" | "blended";
}

/**
 * Alikhanov's L2-1σ scheme (2015). The equation is taken at tₙ − (α/2) τₙ, with u quadratic on past steps and linear on
 * the last. Its order is 2 with grading 2/α. Order 1 is Crank-Nicolson; orders above 1 are taken in two halves. For
 * several orders the shift is computed; `solution.stats.shift` reports it.
 * @example
 * problem().caputo(0.5).mesh(graded).scheme(alikhanov).solve();
 */
export const alikhanov: Configurable<Scheme, AlikhanovOptions> = definePart<Scheme, AlikhanovOptions>(
  "scheme",
  "alikhanov",
  ["source"],
  (options) => {
    const blended = checkChoice("alikhanov: source", options.source ?? "point", ["point", "blended"]) === "blended";
    return {
      maxOrder: Infinity,
      needsUniformMesh: false,
      rate: () => 2,
      begin(context) {
        const shiftOf = shiftRule(shiftingOrders(context.derivatives));
        const planOf = blended ? blendedSourcePlan : collocationPlan;
        return {
          plan: (step) => planOf(step, shiftOf(step), context.singularSource),
          shift: shiftOf,
          operator: (term, size) =>
            reduceOrders(term.orders, {
              derivative: (orders) =>
                piecewiseDerivative(orders, size, context, (step) =>
                  quadraticPieces(step, shiftedTime(step, shiftOf(step))),
                ),
              identity: () => blendedIdentity(size, shiftOf),
            }),
        };
      },
    };
  },
);
