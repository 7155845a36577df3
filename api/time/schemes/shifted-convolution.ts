import type { WeightedOrder } from "../../equation/equation.js";
import { backwardDifference, type GeneratingFunction } from "../generating-function.js";
import { convolution, incrementWeights } from "../operators/convolution.js";
import { blendedIdentity } from "../operators/identity.js";
import { piecewiseDerivative, quadraticPieces } from "../operators/piecewise.js";
import { shiftedTime } from "../plans.js";
import type { DiscreteOperator, SchemeContext, Step, Stepper, TimeTerm } from "../scheme.js";
import { stepResponse } from "./convolution-quadrature.js";

/**
 * The operators of a convolution quadrature that is centred inside the step. `fractional` gives the scheme's own
 * formula; u_t is the slope there of the parabola through three levels, and of the line through two in the first step.
 * That start would leave an error as large as the first increment if u_t(0) is infinite, so there the parabola stays.
 */
export function shiftedOperators(
  context: SchemeContext,
  shiftOf: (step: Step) => number,
  fractional: (orders: readonly WeightedOrder[], size: number) => DiscreteOperator,
): Omit<Stepper, "plan"> {
  const operator = ({ orders }: TimeTerm, size: number): DiscreteOperator => {
    if (orders.length === 0) return blendedIdentity(size, shiftOf);
    if (orders.some(({ order }) => order !== 1)) return fractional(orders, size);
    if (context.steepStart) {
      const lag = 1 - shiftOf({ index: 1, start: 0, end: 1 });
      const parabola = (): GeneratingFunction => [
        backwardDifference(1),
        { polynomial: [1.5 - lag, lag - 0.5], power: 1 },
      ];
      return convolution(incrementWeights(orders, parabola, context), size, context.history);
    }
    return piecewiseDerivative(orders, size, context, (step) =>
      quadraticPieces(step, shiftedTime(step, shiftOf(step))),
    );
  };
  return { operator, constantResponse: stepResponse(operator) };
}
