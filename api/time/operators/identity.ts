import { addScaled } from "../../numerics/vectors.js";
import type { DiscreteOperator, StageValues, Step } from "../scheme.js";

/** An operator whose past is z at the start of the step. In every basis the stages add up to the step's increment. */
function fromLastLevel(size: number, values: (step: Step, level: Float64Array) => StageValues): DiscreteOperator {
  const level = new Float64Array(size);
  return {
    prepare: (step) => values(step, level),
    accept(stages: readonly Float64Array[]): void {
      for (const stage of stages) addScaled(1, stage, level);
    },
  };
}

/** z at start + shift · τ, by linear interpolation between the two levels. */
export function blendedIdentity(size: number, shiftOf: (step: Step) => number): DiscreteOperator {
  const weights = new Float64Array(1);
  return fromLastLevel(size, (step, level) => {
    weights[0] = shiftOf(step);
    return { weights, past: [level] };
  });
}

/** z itself, as Legendre coefficients over the step. */
export function legendreIdentity(size: number, stages: number): DiscreteOperator {
  const weights = new Float64Array(stages * stages).map((_, entry) => Number(entry % (stages + 1) === 0));
  const higher = new Array<Float64Array>(stages - 1).fill(new Float64Array(size));
  return fromLastLevel(size, (_, level) => ({ weights, past: [level, ...higher] }));
}

/** z at the new level, or at each of the levels that the first step finds together. */
export function levelIdentity(size: number, startingLevels: number): DiscreteOperator {
  const isSummed = (entry: number): boolean => entry % startingLevels <= entry / startingLevels;
  const starting = new Float64Array(startingLevels ** 2).map((_, entry) => Number(isSummed(entry)));
  const later = Float64Array.of(1);
  return fromLastLevel(size, ({ index }, level) => {
    if (index > 0) return { weights: later, past: [level] };
    return { weights: starting, past: new Array<Float64Array>(startingLevels).fill(level) };
  });
}
