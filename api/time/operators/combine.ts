import { addScaled, zeroVectors } from "../../numerics/vectors.js";
import type { DiscreteOperator, StageValues, Step } from "../scheme.js";

/** out[i] += scale · Σⱼ weights[i][j] · vectors[j]. */
export function addProduct(
  scale: number,
  weights: Float64Array,
  vectors: readonly Float64Array[],
  out: readonly Float64Array[],
): void {
  for (let i = 0; i < out.length; i++) {
    for (let j = 0; j < vectors.length; j++) {
      const weight = scale * weights[i * vectors.length + j];
      if (weight !== 0) addScaled(weight, vectors[j], out[i]);
    }
  }
}

/** Zeroed stage values of the same shape as `like`, in the storage of `reuse` if it fits. */
function blankValues(like: StageValues, reuse?: StageValues): StageValues {
  if (reuse?.past.length !== like.past.length) {
    return { weights: new Float64Array(like.weights.length), past: zeroVectors(like.past.length, like.past[0].length) };
  }
  reuse.weights.fill(0);
  for (const past of reuse.past) past.fill(0);
  return reuse;
}

/** The sum of operators. */
export function sumOf(operators: readonly DiscreteOperator[]): DiscreteOperator {
  if (operators.length === 1) return operators[0];
  let total: StageValues | undefined;
  return {
    prepare(step: Step): StageValues {
      const parts = operators.map((operator) => operator.prepare(step));
      total = blankValues(parts[0], total);
      for (const { weights, past } of parts) {
        addScaled(1, weights, total.weights);
        for (const [stage, vector] of past.entries()) addScaled(1, vector, total.past[stage]);
      }
      return total;
    },
    accept(stages: readonly Float64Array[]): void {
      for (const operator of operators) operator.accept(stages);
    },
  };
}

/** shift · (the value at the new level) + (1 − shift) · (the value at the old level), for a one-stage operator. */
export function blendLevels(
  operator: DiscreteOperator,
  size: number,
  shiftOf: (step: Step) => number,
): DiscreteOperator {
  const old = new Float64Array(size);
  const blended = { weights: new Float64Array(1), past: [new Float64Array(size)] };
  let current: StageValues;
  return {
    prepare(step: Step): StageValues {
      const shift = shiftOf(step);
      current = operator.prepare(step);
      blended.weights[0] = shift * current.weights[0];
      const [[past], [out]] = [current.past, blended.past];
      for (let i = 0; i < size; i++) out[i] = shift * past[i] + (1 - shift) * old[i];
      return blended;
    },
    accept(stages: readonly Float64Array[]): void {
      old.set(current.past[0]);
      addScaled(current.weights[0], stages[0], old);
      operator.accept(stages);
    },
  };
}

/**
 * outer(v), where v is defined by identity(v) = inner(z). Since v is eliminated unknown by unknown, the step's system
 * does not grow. The identity's weights must be a multiple of the unit matrix.
 */
export function compose(
  inner: DiscreteOperator,
  identity: DiscreteOperator,
  outer: DiscreteOperator,
): DiscreteOperator {
  /** The stages of v in terms of those of z. */
  let middle: StageValues;
  let result: StageValues | undefined;
  return {
    prepare(step: Step): StageValues {
      const [first, level, second] = [inner.prepare(step), identity.prepare(step), outer.prepare(step)];
      const stages = first.past.length;
      const scale = 1 / level.weights[0];
      middle = blankValues(first, middle);
      result = blankValues(first, result);
      addScaled(scale, first.weights, middle.weights);
      for (let i = 0; i < stages; i++) {
        addScaled(scale, first.past[i], middle.past[i]);
        addScaled(-scale, level.past[i], middle.past[i]);
        result.past[i].set(second.past[i]);
      }
      multiplyStageMatrices(second.weights, middle.weights, stages, result.weights);
      addProduct(1, second.weights, middle.past, result.past);
      return result;
    },
    accept(stages: readonly Float64Array[]): void {
      addProduct(1, middle.weights, stages, middle.past);
      inner.accept(stages);
      identity.accept(middle.past);
      outer.accept(middle.past);
    },
  };
}

/** out = left · right, for square matrices by rows. */
export function multiplyStageMatrices(
  left: Float64Array,
  right: Float64Array,
  stages: number,
  out: Float64Array,
): void {
  for (let i = 0; i < stages; i++) {
    for (let j = 0; j < stages; j++) {
      let sum = 0;
      for (let k = 0; k < stages; k++) sum += left[i * stages + k] * right[k * stages + j];
      out[i * stages + j] = sum;
    }
  }
}
