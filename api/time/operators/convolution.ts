import type { WeightedOrder } from "../../equation/equation.js";
import { addScaled } from "../../numerics/vectors.js";
import { backwardDifference, type GeneratingFunction, taylorCoefficients } from "../generating-function.js";
import { ConvolutionHistory } from "../history/convolution-history.js";
import type { DiscreteOperator, HistoryPolicy, SchemeContext, StageValues, Step } from "../scheme.js";

/**
 * The weights of the increments in Σ c τ^(−α) Σⱼ wₙ₋ⱼ(α) zʲ, which are the coefficients of w(z)/(1 − z). Summing
 * increments rather than levels keeps a factor 1/τ of rounding out of the result.
 */
export function incrementWeights(
  orders: readonly WeightedOrder[],
  symbol: (order: number) => GeneratingFunction,
  { finalTime, steps }: SchemeContext,
): Float64Array {
  const weights = new Float64Array(steps);
  for (const { order, coefficient } of orders) {
    const series = taylorCoefficients([...symbol(order), backwardDifference(-1)], steps);
    addScaled(coefficient * (finalTime / steps) ** -order, series, weights);
  }
  return weights;
}

/** The convolution of the increments with the weights. */
export function convolution(weights: Float64Array, size: number, policy: HistoryPolicy): DiscreteOperator {
  const history = new ConvolutionHistory(weights, size, policy);
  const values = { weights: weights.slice(0, 1), past: [new Float64Array(size)] };
  return {
    prepare(): StageValues {
      history.sum(values.past[0]);
      return values;
    },
    accept: (stages) => history.push(stages[0]),
  };
}

/** Feeds a one-stage operator of size 1 the levels `level(1)`, `level(2)`, ... and returns its value at each step. */
export function responseTo(operator: DiscreteOperator, level: (index: number) => number): (step: Step) => number[] {
  const increment = new Float64Array(1);
  return (step) => {
    increment[0] = level(step.index + 1) - (step.index === 0 ? 0 : level(step.index));
    const { weights, past } = operator.prepare(step);
    const value = weights[0] * increment[0] + past[0][0];
    operator.accept([increment]);
    return [value];
  };
}
