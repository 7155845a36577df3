import type { WeightedOrder } from "../../equation/equation.js";
import { DenseLU } from "../../numerics/linear/dense.js";
import { gamma, reciprocalGamma } from "../../numerics/special.js";
import { addScaled, zeroVectors } from "../../numerics/vectors.js";
import { ConvolutionHistory } from "../history/convolution-history.js";
import type { DiscreteOperator, SchemeContext, StageValues, Step } from "../scheme.js";

/** The increments of n^σ at level n, for each exponent σ. */
function powerIncrements(exponents: readonly number[], level: number): Float64Array {
  return Float64Array.from(
    exponents,
    (exponent) => -(level ** exponent) * Math.expm1(exponent * Math.log1p(-1 / level)),
  );
}

/** The matrix of the starting weights: row σ holds the first increments of n^σ. */
function startingMatrix(exponents: readonly number[]): Float64Array {
  const count = exponents.length;
  const columns = exponents.map((_, column) => powerIncrements(exponents, column + 1));
  return new Float64Array(count * count).map((_, entry) => columns[entry % count][Math.floor(entry / count)]);
}

/** An estimate of that matrix's condition number, from its inverse's largest entry. It is of Vandermonde type. */
export function startingCondition(exponents: readonly number[]): number {
  const matrix = startingMatrix(exponents);
  const largest = Math.max(...matrix.map(Math.abs));
  const factors = new DenseLU(exponents.length);
  factors.factor(matrix);
  const inverseSizes = exponents.map((_, column) => {
    const unit = Float64Array.from(exponents, (__, row) => Number(row === column));
    factors.solve(unit);
    return Math.max(...unit.map(Math.abs));
  });
  return exponents.length * largest * Math.max(...inverseSizes);
}

/**
 * A convolution plus Σⱼ Wₙⱼ · (j-th increment) over the first s increments, with W chosen to make it exact on s powers
 * t^σ (Lubich 1986, "Discretized fractional calculus"). Every equation involves those increments, so the first step
 * finds all s levels together.
 */
export function withStartingWeights(
  weights: Float64Array,
  orders: readonly WeightedOrder[],
  exponents: readonly number[],
  size: number,
  { finalTime, steps, history: policy }: SchemeContext,
): DiscreteOperator {
  const count = exponents.length;
  const history = new ConvolutionHistory(weights, size, policy);
  const powers = new ConvolutionHistory(weights, count, policy);
  const factors = new DenseLU(count);
  factors.factor(startingMatrix(exponents));
  const firstIncrements = zeroVectors(count, size);
  const later = { weights: weights.slice(0, 1), past: [new Float64Array(size)] };
  const defect = new Float64Array(count);

  const startingWeights = (level: number): Float64Array => {
    const increments = powerIncrements(exponents, level);
    powers.sum(defect);
    powers.push(increments);
    for (const [row, exponent] of exponents.entries()) {
      let exact = 0;
      for (const { order, coefficient } of orders) {
        const factor = coefficient * gamma(exponent + 1) * reciprocalGamma(exponent + 1 - order);
        exact += factor * level ** (exponent - order) * (finalTime / steps) ** -order;
      }
      defect[row] = exact - defect[row] - weights[0] * increments[row];
    }
    factors.solve(defect);
    return defect;
  };

  return {
    prepare({ index }: Step): StageValues {
      if (index > 0) {
        history.sum(later.past[0]);
        for (const [j, weight] of startingWeights(index + 1).entries())
          addScaled(weight, firstIncrements[j], later.past[0]);
        return later;
      }
      const block = new Float64Array(count * count);
      for (let i = 0; i < count; i++) {
        block.set(startingWeights(i + 1), i * count);
        for (let j = 0; j <= i; j++) block[i * count + j] += weights[i - j];
      }
      return { weights: block, past: zeroVectors(count, size) };
    },
    accept(stages: readonly Float64Array[]): void {
      for (const stage of stages) {
        firstIncrements[history.length]?.set(stage);
        history.push(stage);
      }
    },
  };
}
