import { FractimeError } from "../../numerics/errors.js";
import type { Step } from "../../time/scheme.js";
import type { March } from "../march.js";
import type { Run } from "../run.js";

/** How steps are chosen in one pass. */
export interface StepControl {
  /** The local error allowed, relative to 1 + |u|. */
  readonly tolerance: number;
  /** The time from which it holds. */
  readonly from: number;
  /** The times at which steps must end, in order. */
  readonly breakpoints: readonly number[];
  /** No step is longer, so that a feature of the data is less easily stepped over. */
  readonly longest: number;
  readonly onStep: (step: Step) => void;
}

const MOST_STEPS = 200_000;
const SAFETY = 0.85;
/** A step may reach this many times as far from the last singularity as it starts. */
const LONGEST_REACH = 1000;
const SHORTEST_FIRST_STEP = 1e-200;
/** Failures that a shorter step may cure. */
const RETRIED_CODES = ["NO_CONVERGENCE", "NOT_FINITE", "NOT_POSITIVE", "SINGULAR_SYSTEM", "BLOW_UP"];

/**
 * The local error of a discontinuous Galerkin step relative to 1 + |u|. Its polynomial errs most at the start, by the
 * size of its jump there, Σ (−1)ʲ Xⱼ.
 */
function relativeJump({ equations, levels, system }: March, reader: (unknowns: Float64Array) => Float64Array): number {
  const jump = new Float64Array(system.discretization.size);
  let largest = 0;
  for (let field = 0; field < system.equation.fields.length; field++) {
    const [first, ...higher] = equations.unknowns[field];
    jump.set(first);
    for (const [k, stage] of higher.entries())
      for (let i = 0; i < jump.length; i++) jump[i] += k % 2 === 0 ? -stage[i] : stage[i];
    const sizes = reader(levels[field]);
    for (const [point, error] of reader(jump).entries())
      largest = Math.max(largest, Math.abs(error) / (1 + Math.abs(sizes[point])));
  }
  return largest;
}

/** Marches to the final time with steps that keep the local error within the tolerance, and returns the largest one. */
export function marchAdaptively(run: Run, { tolerance, from, breakpoints, longest, onStep }: StepControl): number {
  const { march } = run;
  const { equation, discretization } = march.system;
  const { sampler } = discretization.output();
  const reader = (unknowns: Float64Array): Float64Array => {
    const values = new Float64Array(sampler.count);
    sampler.values(unknowns, values);
    return values;
  };
  const order = march.method.scheme.stages ?? 1;
  const stops = [...breakpoints, equation.finalTime];
  let before: number | undefined;
  let largestExcess = 0;

  for (const stop of stops) {
    const origin = run.time;

    let length = longest / 8;
    let rejected: { length: number; excess: number } | undefined;
    while (run.time < stop) {
      const start = run.time;
      const shortest = Math.max(SHORTEST_FIRST_STEP * stop, 64 * Number.EPSILON * start);
      length = Math.min(longest, Math.max(length, shortest));
      const left = stop - start;
      const end = length >= left ? stop : start + Math.min(length, left / 2);
      const step = { index: run.steps, before, start, end };
      const isShortest = length <= shortest;
      let excess: number;
      try {
        if (run.steps >= MOST_STEPS)
          throw new FractimeError("TOO_LARGE", `The tolerance needs more than ${MOST_STEPS} steps. Loosen it.`);
        march.attempt(step);
        // An error made before `from` reaches that time weakened by about the share of the time that the step took.
        excess = (relativeJump(march, reader) * Math.min(1, end / from)) / tolerance;
        if (isShortest && start > 0 && excess * tolerance > 1e-3)
          throw new FractimeError("BLOW_UP", "The steps have shrunk to nothing.");
      } catch (error) {
        if (isShortest || !RETRIED_CODES.includes((error as FractimeError).code)) throw run.failure(error, end);
        length = (end - start) / (start === origin ? 1000 : 4);
        continue;
      }
      const elapsed = start - origin;
      if (excess > 1 && !isShortest) {
        length = shorterLength(end - start, elapsed, excess, order, rejected);
        rejected = { length: end - start, excess };
        continue;
      }
      run.accept();
      if (!isShortest) largestExcess = Math.max(largestExcess, excess);
      onStep(step);
      // Steps are measured in the logarithm of the time since the last singularity, in which a power of t is smooth.
      const growth = Math.min(rejected && elapsed > 0 ? 1 : 2, SAFETY * excess ** (-1 / order));
      const reach = elapsed === 0 ? Math.log(8) : Math.log1p((end - start) / elapsed) * growth;
      length = (end - origin) * Math.min(LONGEST_REACH, Math.expm1(reach));
      [before, rejected] = [start, undefined];
    }
  }
  return largestExcess * tolerance;
}

/** The length to try after a rejection. At a singularity the error is a low power of the length, which two tries show. */
function shorterLength(
  length: number,
  elapsed: number,
  excess: number,
  order: number,
  rejected: { length: number; excess: number } | undefined,
): number {
  const observed = rejected ? Math.log(rejected.excess / excess) / Math.log(rejected.length / length) : order;
  const power = Math.min(order, Math.max(elapsed === 0 ? 0.02 : 1, observed || 0));
  if (elapsed === 0) return length * Math.max(1e-12, Math.min(0.5, (0.5 / excess) ** (1 / power)));
  return elapsed * Math.expm1(Math.log1p(length / elapsed) * Math.max(0.2, SAFETY * excess ** (-1 / power)));
}
