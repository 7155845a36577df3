import { gaussLegendre, legendreValues } from "../numerics/quadrature.js";
import { visitGradedRule } from "./history/graded-rule.js";
import type { Sample, Step, StepPlan } from "./scheme.js";

const ONE: readonly number[] = [1];

/** The time start + shift · τ, which is exactly `end` for shift 1. */
export function shiftedTime({ start, end }: Step, shift: number): number {
  return shift === 1 ? end : start + shift * (end - start);
}

/** A one-stage sample with the given weight. */
export function weightedSample(t: number, weight: number): Sample {
  return { t, test: [weight], trial: ONE };
}

/** shift · f(end) + (1 − shift) · f(start). A level with no weight is left out, since f may be infinite there. */
export function blendedSamples(step: Step, shift: number): Sample[] {
  const samples = [weightedSample(step.end, shift), weightedSample(step.start, 1 - shift)];
  return samples.filter(({ test }) => test[0] !== 0);
}

/** The equation is taken at start + shift · τ, where the solution is the matching blend of two levels. */
export function collocationPlan(step: Step, shift: number): StepPlan {
  const t = shiftedTime(step, shift);
  const atPoint = [weightedSample(t, 1)];
  return {
    stages: 1,
    source: atPoint,
    coefficients: atPoint,
    nonlinear: [{ t, test: ONE, trial: [shift] }],
    boundary: [weightedSample(step.end, 1)],
  };
}

/** Collocation with the source blended from two levels, except where that needs an infinite value at t = 0. */
export function blendedSourcePlan(step: Step, shift: number, singularSource: boolean): StepPlan {
  const plan = collocationPlan(step, shift);
  return step.index === 0 && singularSource ? plan : { ...plan, source: blendedSamples(step, shift) };
}

/** The equation is taken at each of several equally spaced levels, which are found together. */
export function levelsPlan({ start, end }: Step, levels: number): StepPlan {
  const byStage = (weight: (stage: number) => number): number[] => Array.from({ length: levels }, (_, j) => weight(j));
  const times = byStage((level) => start + ((end - start) * (level + 1)) / levels);
  const source = times.map((t, level) => {
    const unit = byStage((stage) => Number(stage === level));
    return { t, test: unit, trial: unit };
  });
  return {
    stages: levels,
    source,
    coefficients: source,
    nonlinear: source.map((sample, level) => ({ ...sample, trial: byStage((stage) => Number(stage <= level)) })),
    boundary: source.map((sample, level) => ({
      ...sample,
      test: byStage((stage) => Number(stage === level) - Number(stage === level + 1)),
    })),
  };
}

/** The sample at fraction x of a step, for the Legendre coefficients (2i + 1) ∫₀¹ f Pᵢ dx. */
function momentSample({ start, end }: Step, degree: number, x: number, weight: number): Sample {
  const trial = legendreValues(x, new Float64Array(degree + 1));
  return { t: start + x * (end - start), trial, test: trial.map((value, i) => (2 * i + 1) * weight * value) };
}

/** Legendre coefficients over a step by one Gauss rule. */
export function gaussSamples(step: Step, degree: number, count: number): Sample[] {
  const { nodes, weights } = gaussLegendre(count);
  return Array.from(nodes, (x, node) => momentSample(step, degree, x, weights[node]));
}

/** The share of the first step that the double-exponential rule covers, and that rule's spacing. */
const SINGULAR_SHARE = 1 / 64;
const SINGULAR_SPACING = 1 / 6;

/**
 * Legendre coefficients over a step of a function that may behave like t^p, p > −1, at t = 0. Panels are graded
 * towards 0. Next to 0 itself, x = exp(−s) with s = exp(v − exp(−v)) makes the trapezoidal rule in v converge
 * exponentially for every such power (Takahasi and Mori 1974).
 */
export function singularSamples(step: Step, degree: number): Sample[] {
  const samples: Sample[] = [];
  const length = step.end - step.start;
  const first = step.start === 0 ? SINGULAR_SHARE : 0;
  const distance = step.start / length + first;
  visitGradedRule(distance, 1 - first, degree, degree + 4, (offset, weight) => {
    samples.push(momentSample(step, degree, first + offset, weight));
  });
  if (step.start > 0) return samples;
  for (let v = -3.5; ; v += SINGULAR_SPACING) {
    const s = Math.exp(v - Math.exp(-v));
    const x = first * Math.exp(-s);
    if (Math.min(x, x * length) < 1e-290) return samples;
    samples.push(momentSample(step, degree, x, SINGULAR_SPACING * x * s * (1 + Math.exp(-v))));
  }
}
