import { type Configurable, definePart } from "../../numerics/part.js";
import { backwardDifference, type GeneratingFunction } from "../generating-function.js";
import { convolution, incrementWeights } from "../operators/convolution.js";
import { collocationPlan } from "../plans.js";
import { highestOrder, type Scheme } from "../scheme.js";
import { shiftedOperators } from "./shifted-convolution.js";

/**
 * The fractional Crank-Nicolson scheme (Dimitrov 2014). The Grünwald-Letnikov sum, with the weights of (1 − z)^α, is of
 * second order at tₙ − ατ/2, so all other terms are taken there too. A further order γ gets the weights of
 * (1 − z)^γ (1 + (γ − α)(1 − z)/2), which are centred at the same time. It needs equal steps and a flat start.
 * @example
 * problem().caputo(0.5).scheme(fractionalCrankNicolson).solve();
 */
export const fractionalCrankNicolson: Configurable<Scheme, Record<string, never>> = definePart<
  Scheme,
  Record<string, never>
>("scheme", "fractionalCrankNicolson", [], () => ({
  maxOrder: 1,
  needsUniformMesh: true,
  rate: () => 2,
  start: {},
  begin(context) {
    const lag = highestOrder(context.derivatives) / 2;
    const symbol = (order: number): GeneratingFunction => [
      backwardDifference(order),
      { polynomial: [1 + order / 2 - lag, lag - order / 2], power: 1 },
    ];
    return {
      plan: (step) => collocationPlan(step, 1 - lag),
      ...shiftedOperators(
        context,
        () => 1 - lag,
        (orders, size) => convolution(incrementWeights(orders, symbol, context), size, context.history),
      ),
    };
  },
}));
