import { createRequire } from "node:module";
import { dot } from "../../numerics/vectors.js";

/** Residuals as a function of some coordinates, and their bounds. */
export interface Objective {
  /** Undefined where the model cannot be solved. */
  residuals(point: readonly number[]): Float64Array | undefined;
  /** ∂rᵢ/∂pⱼ, as one column for each coordinate. */
  jacobian(point: readonly number[]): Float64Array[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** The most that each coordinate may move in one step. */
  readonly longestStep: readonly number[];
  /** The Euclidean norm of the residuals' own error. No smaller change means anything. */
  readonly noise: number;
}

/** Where a search ended. */
export interface Minimum {
  readonly point: readonly number[];
  readonly iterations: number;
  readonly converged: boolean;
}

/** A coordinate that can move, with its column of the Jacobian. */
interface FreeCoordinate {
  readonly index: number;
  readonly column: Float64Array;
  readonly scale: number;
}

type Library = typeof import("ml-levenberg-marquardt");

const DAMPING = { first: 1e-3, least: 1e-12, most: 1e8, factor: 8 };
/** The search ends when a full step would lower the sum of squares by less than this fraction. */
const LEAST_GAIN = 1e-9;

/** The Euclidean norm. */
export function length(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/**
 * One damped step by ml-levenberg-marquardt. The library's own loop keeps uphill steps, damps all parameters alike
 * whatever their scale, and stops only at a given sum of squares, which noisy data never reach. So it is asked for one
 * step at a time, in scaled variables.
 * It returns the start unless the step lowers the sum of squares.
 */
function dampedStep(
  residualsAt: (point: readonly number[]) => Float64Array | undefined,
  objective: Objective,
  start: readonly number[],
  free: readonly FreeCoordinate[],
  damping: number,
): number[] {
  const { levenbergMarquardt } = createRequire(import.meta.url)("ml-levenberg-marquardt") as Library;
  const { lower, upper, longestStep } = objective;
  const pointAt = (scaled: readonly number[]): number[] => {
    const point = [...start];
    free.forEach(({ index, scale }, k) => {
      const move = Math.min(longestStep[index], Math.max(-longestStep[index], scaled[k] / scale));
      point[index] = Math.min(upper[index], Math.max(lower[index], start[index] + move));
    });
    return point;
  };
  const rows = [...free[0].column.keys()];
  const model = (scaled: number[]): ((row: number) => number) => {
    const residuals = residualsAt(pointAt(scaled));
    return (row) => residuals?.[row] ?? Number.NaN;
  };
  const { parameterValues } = levenbergMarquardt({ x: rows, y: rows.map(() => 0) }, model, {
    initialValues: free.map(() => 0),
    minValues: free.map(() => -Infinity),
    maxValues: free.map(() => Infinity),
    jacobianFunction: () => (row) => free.map(({ column, scale }) => column[row] / scale),
    damping,
    maxIterations: 1,
    errorTolerance: 0,
  });
  return pointAt(parameterValues);
}

/**
 * The coordinates that have an effect and are not pressed against a bound. The scale of each is the greatest length
 * that its column has had (Moré 1978), so that one whose effect fades is not sent ever further.
 */
function freeCoordinates(
  objective: Objective,
  point: readonly number[],
  residuals: Float64Array,
  scales: number[],
): FreeCoordinate[] {
  return objective.jacobian(point).flatMap((column, index) => {
    scales[index] = Math.max(scales[index], length(column));
    const slope = dot(column, residuals);
    const isPressed = slope > 0 ? point[index] <= objective.lower[index] : point[index] >= objective.upper[index];
    return length(column) > 0 && !isPressed ? [{ index, column, scale: scales[index] }] : [];
  });
}

/** Minimises the sum of squared residuals within the bounds, from a start at which they are defined. */
export function minimize(objective: Objective, start: readonly number[], maxIterations: number): Minimum {
  let point = start;
  let damping = DAMPING.first;
  const scales = start.map(() => 0);
  for (let iterations = 0; iterations < maxIterations; iterations++) {
    const residuals = objective.residuals(point) as Float64Array;
    const free = freeCoordinates(objective, point, residuals, scales);
    if (free.length === 0) return { point, iterations, converged: true };

    const linearized = (to: readonly number[]): Float64Array => {
      const predicted = Float64Array.from(residuals);
      for (const { index, column } of free) {
        for (let row = 0; row < column.length; row++) predicted[row] += column[row] * (to[index] - point[index]);
      }
      return predicted;
    };
    const gain = (after: Float64Array): number => dot(residuals, residuals) - dot(after, after);
    const negligible = LEAST_GAIN * dot(residuals, residuals) + objective.noise ** 2;
    for (;;) {
      const next = dampedStep(objective.residuals, objective, point, free, damping);
      const gained = gain(objective.residuals(next) as Float64Array);
      if (gained > 0) {
        // How far the linear model could be trusted.
        const ratio = gained / gain(linearized(next));
        const wasFullStep = damping <= DAMPING.first;
        if (ratio > 0.75) damping = Math.max(damping / DAMPING.factor, DAMPING.least);
        else if (ratio < 0.25) damping *= DAMPING.factor;
        point = next;
        if (gained <= negligible && (wasFullStep || ratio < 0.25)) {
          return { point, iterations: iterations + 1, converged: true };
        }
        break;
      }
      // The step failed. If even the linear model promises nothing from it, this is the minimum.
      const promised = gain(linearized(dampedStep(linearized, objective, point, free, damping)));
      if ((promised > 0 && promised <= negligible) || damping >= DAMPING.most) {
        return { point, iterations, converged: true };
      }
      damping = Math.max(damping * DAMPING.factor, DAMPING.first / DAMPING.factor);
    }
  }
  return { point, iterations: maxIterations, converged: false };
}
