import { checkNumber, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { type Configurable, definePart, type Part } from "../numerics/part.js";

/** The time levels 0 = t₀ < t₁ < ... < t_N = T, such as `graded({ steps: 64 })`. */
export interface TimeMesh extends Part<"mesh"> {
  /** The exponent r in tₙ ~ nʳ near t = 0, where the mesh has one. */
  readonly grading?: number;
  /** The final time, if the mesh fixes it. */
  readonly finalTime?: number;
  steps(finalTime: number): number;
  times(finalTime: number): Float64Array;
}

export const DEFAULT_STEPS = 128;
const MAX_STEPS = 100_000_000;

function checkSteps(owner: string, steps: number = DEFAULT_STEPS): number {
  if (typeof steps === "number" && steps > MAX_STEPS) {
    const size = `${owner}: ${steps} steps are more than the limit of ${MAX_STEPS}`;
    const cost = `the list of times alone would take ${((8 * steps) / 1e9).toPrecision(3)} GB`;
    throw new FractimeError("TOO_LARGE", `${size}; ${cost}. Take fewer steps, or solve({ tolerance }).`);
  }
  return checkNumber(`${owner}: steps`, steps, { integer: true, min: 1 });
}

/** Each time comes from its index, never from a running sum, which would lose the first tiny steps. */
function tabulate(steps: number, finalTime: number, fraction: (level: number) => number): Float64Array {
  const times = new Float64Array(steps + 1);
  for (let level = 1; level <= steps; level++) {
    times[level] = level === steps ? finalTime : finalTime * fraction(level);
    if (times[level] - times[level - 1] > 1e-280) continue;
    const cause = `Step ${level} of the time mesh is too short for double precision.`;
    throw new FractimeError("INVALID_ARGUMENT", `${cause} Lower the grading or ratio, or take fewer steps.`);
  }
  return times;
}

/** Options of {@link uniform}. */
export interface UniformOptions {
  /** The number of steps. Default 128. */
  readonly steps?: number;
  /** Used if `steps` is not given: the longest step allowed. It is shortened so that the mesh ends exactly at T. */
  readonly stepSize?: number;
}

/**
 * Equal steps, tₙ = T n/N.
 * @example
 * problem().caputo(0.5).mesh(uniform({ steps: 100 })).solve();
 */
export const uniform: Configurable<TimeMesh, UniformOptions> = definePart<TimeMesh, UniformOptions>(
  "mesh",
  "uniform",
  ["steps", "stepSize"],
  (options) => {
    const given = checkSteps("uniform", options.steps);
    if (options.stepSize !== undefined) checkNumber("uniform: stepSize", options.stepSize, { above: 0 });
    const steps = (finalTime: number): number => {
      if (options.steps !== undefined || options.stepSize === undefined) return given;
      return checkSteps("uniform", Math.ceil((finalTime / options.stepSize) * (1 - 1e-12)));
    };
    const times = (finalTime: number): Float64Array => {
      const count = steps(finalTime);
      return tabulate(count, finalTime, (level) => level / count);
    };
    return { grading: 1, steps, times };
  },
);

/** Options of {@link graded}. */
export interface GradedOptions {
  /** The number of steps. Default 128. */
  readonly steps?: number;
  /** The exponent r ≥ 1. Default: the least that gives the scheme its full order, but at most 20. */
  readonly grading?: number;
}

/**
 * Steps that crowd towards t = 0, where solutions behave like t^α: tₙ = T (n/N)ʳ.
 * @example
 * problem().caputo(0.5).mesh(graded({ steps: 64, grading: 3 })).solve();
 */
export const graded: Configurable<TimeMesh, GradedOptions> = definePart<TimeMesh, GradedOptions>(
  "mesh",
  "graded",
  ["steps", "grading"],
  (options) => {
    const steps = checkSteps("graded", options.steps);
    const grading = checkNumber("graded: grading", options.grading ?? 1, { min: 1 });
    return {
      grading,
      steps: () => steps,
      times: (finalTime) => tabulate(steps, finalTime, (level) => (level / steps) ** grading),
    };
  },
);

/** Options of {@link gradedThenUniform}. */
export interface GradedThenUniformOptions extends GradedOptions {
  /** The number N₀ of graded steps. Default ⌈r N/(2ʳ − 1 + r)⌉, which makes the last as long as the uniform ones. */
  readonly gradedSteps?: number;
}

/**
 * Graded up to T₀ = T/2ʳ and uniform after it (Zhou, Chen and Li 2020): tₙ = T₀ (n/N₀)ʳ for n ≤ N₀.
 * @example
 * problem().caputo(0.8).mesh(gradedThenUniform({ steps: 40, grading: 2.5 })).solve();
 */
export const gradedThenUniform: Configurable<TimeMesh, GradedThenUniformOptions> = definePart<
  TimeMesh,
  GradedThenUniformOptions
>("mesh", "gradedThenUniform", ["steps", "grading", "gradedSteps"], (options) => {
  const steps = checkNumber("gradedThenUniform: steps", checkSteps("gradedThenUniform", options.steps), { min: 2 });
  const grading = checkNumber("gradedThenUniform: grading", options.grading ?? 1, { min: 1 });
  const matching = Math.min(steps - 1, Math.ceil((grading * steps) / (2 ** grading - 1 + grading)));
  const range = { integer: true, min: 1, below: options.steps };
  const gradedSteps = checkNumber("gradedThenUniform: gradedSteps", options.gradedSteps ?? matching, range);
  const joint = 2 ** -grading;
  const fraction = (level: number): number => {
    if (level <= gradedSteps) return joint * (level / gradedSteps) ** grading;
    return joint + ((1 - joint) * (level - gradedSteps)) / (steps - gradedSteps);
  };
  return { grading, steps: () => steps, times: (finalTime) => tabulate(steps, finalTime, fraction) };
});

/** Options of {@link geometric}. */
export interface GeometricOptions {
  /** The number of steps. Default 128. */
  readonly steps?: number;
  /** Each step over the one before, above 1. By default the steps grow by a factor of 10⁸ in all. */
  readonly ratio?: number;
}

/**
 * Steps that grow by a fixed ratio q: tₙ = T (qⁿ − 1)/(q^N − 1). It suits `dg` and times that span many decades.
 * @example
 * problem().caputo(0.5).mesh(geometric({ steps: 30, ratio: 2 })).scheme(dg({ degree: 4 })).solve();
 */
export const geometric: Configurable<TimeMesh, GeometricOptions> = definePart<TimeMesh, GeometricOptions>(
  "mesh",
  "geometric",
  ["steps", "ratio"],
  (options) => {
    const steps = checkSteps("geometric", options.steps);
    const growth = Math.log(checkNumber("geometric: ratio", options.ratio ?? 1e8 ** (1 / steps), { above: 1 }));
    const fraction = (level: number): number =>
      (Math.exp(growth * (level - steps)) * Math.expm1(-growth * level)) / Math.expm1(-growth * steps);
    return { steps: () => steps, times: (finalTime) => tabulate(steps, finalTime, fraction) };
  },
);

/** Returns the times as an array if they are finite, not negative and increasing. */
export function checkIncreasingTimes(owner: string, given: unknown): number[] {
  if (!Array.isArray(given) && !(given instanceof Float64Array)) {
    throw new FractimeError("INVALID_ARGUMENT", `${owner} must be a list of times, but is ${quote(given)}.`);
  }
  const times = Array.from(given, (t, index) => checkNumber(`${owner}[${index}]`, t, { min: 0 }));
  const late = times.findIndex((t, index) => index > 0 && t <= times[index - 1]);
  if (late < 0) return times;
  const found = `${times[late]} at index ${late} follows ${times[late - 1]}`;
  throw new FractimeError("INVALID_ARGUMENT", `${owner} must increase, but ${found}. Sort them and drop repeats.`);
}

export const listedPoints: TimeMesh = definePart<TimeMesh, { times?: readonly number[] }>(
  "mesh",
  "points",
  ["times"],
  (options) => {
    const given = checkIncreasingTimes("points: times", options.times ?? [1]);
    const times = given[0] === 0 ? given : [0, ...given];
    if (times.length < 2) throw new FractimeError("INVALID_ARGUMENT", "points needs at least one time after 0.");
    return { finalTime: times.at(-1), steps: () => times.length - 1, times: () => Float64Array.from(times) };
  },
);

/**
 * Any increasing times. 0 is put in front if it is missing, and the last one is the final time.
 * @example
 * problem().caputo(0.5).mesh(points([0, 0.01, 0.1, 0.5, 1])).solve();
 */
export function points(times: readonly number[] | Float64Array): TimeMesh {
  return listedPoints.with({ times: checkIncreasingTimes("points: times", times) });
}

/** Whether the steps are equal to within rounding. */
export function hasEqualSteps(times: Float64Array): boolean {
  const steps = times.length - 1;
  return times.every((t, level) => Math.abs(t - (times[steps] * level) / steps) <= 1e-12 * times[steps]);
}
