import { createRequire } from "node:module";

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

type Library = typeof import("ml-levenberg-marquardt");

const DAMPING = { first: 1e-3, least: 1e-12, most: 1e8, factor: 8 };
/** The search ends when a full step would lower the sum of squares by less than this fraction. */
const LEAST_GAIN = 1e-9;

/** The Euclidean norm. */
export function length(vector: Float64Array): number {
  return Math.sqrt(inner(vector, vector));
}

function inner(left: Float64Array, right: Float64Array): number {
  return left.reduce((sum, value, index) => sum + value * right[index], 0);
}

/**
 * One damped step by ml-levenberg-marquardt. The library's own loop keeps uphill steps, damps all parameters alike
 * whatever their scale, and stops only at a given sum of squares, which noisy data never reach. So it is asked for one
 * step at a time, in variables where each column of the Jacobian has length 1 (Marquardt's scaling).
 * It returns the start unless the step lowers the sum of squares.
 */
function dampedStep(
  residualsAt: (point: readonly number[]) => Float64Array | undefined,
  objective: Objective,
  start: readonly number[],
  columns: ReadonlyMap<number, Float64Array>,
  damping: number,
): number[] {
  const { levenbergMarquardt } = createRequire(import.meta.url)("ml-levenberg-marquardt") as Library;
  const { lower, upper, longestStep } = objective;
  const free = [...columns].map(([index, column]) => ({ index, column, scale: length(column) }));
  const pointAt = (scaled: readonly number[]): number[] => {
    // Shortening the whole step, not each coordinate, keeps its direction downhill.
    const excess = Math.max(1, ...free.map(({ index, scale }, k) => Math.abs(scaled[k] / scale) / longestStep[index]));
    const point = [...start];
    free.forEach(({ index, scale }, k) => {
      point[index] = Math.min(upper[index], Math.max(lower[index], start[index] + scaled[k] / scale / excess));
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

/** The columns of the coordinates that can move: they have an effect, and are not pressed against a bound. */
function freeColumns(
  objective: Objective,
  point: readonly number[],
  residuals: Float64Array,
): Map<number, Float64Array> {
  const free = [...objective.jacobian(point).entries()].filter(([index, column]) => {
    const slope = inner(column, residuals);
    const isPressed = slope > 0 ? point[index] <= objective.lower[index] : point[index] >= objective.upper[index];
    return length(column) > 0 && !isPressed;
  });
  return new Map(free);
}

/** Minimises the sum of squared residuals within the bounds, from a start at which they are defined. */
export function minimize(objective: Objective, start: readonly number[], maxIterations: number): Minimum {
  let point = start;
  let damping = DAMPING.first;
  for (let iterations = 0; iterations < maxIterations; iterations++) {
    const residuals = objective.residuals(point) as Float64Array;
    const columns = freeColumns(objective, point, residuals);
    if (columns.size === 0) return { point, iterations, converged: true };

    const linearized = (to: readonly number[]): Float64Array => {
      const predicted = Float64Array.from(residuals);
      for (const [index, column] of columns) {
        for (let row = 0; row < column.length; row++) predicted[row] += column[row] * (to[index] - point[index]);
      }
      return predicted;
    };
    const gain = (after: Float64Array): number => inner(residuals, residuals) - inner(after, after);
    const negligible = LEAST_GAIN * inner(residuals, residuals) + objective.noise ** 2;
    for (;;) {
      const next = dampedStep(objective.residuals, objective, point, columns, damping);
      const gained = gain(objective.residuals(next) as Float64Array);
      if (gained > 0) {
        // The gain ratio of Moré (1978), "The Levenberg-Marquardt algorithm: implementation and theory".
        const ratio = gained / gain(linearized(next));
        const wasFullStep = damping <= DAMPING.first;
        if (ratio > 0.75) damping = Math.max(damping / DAMPING.factor, DAMPING.least);
        else if (ratio < 0.25) damping *= DAMPING.factor;
        point = next;
        if (gained <= negligible && (wasFullStep || ratio < 0.25))
          return { point, iterations: iterations + 1, converged: true };
        break;
      }
      // The step failed. If even the linear model promises nothing from it, this is the minimum.
      const promised = gain(linearized(dampedStep(linearized, objective, point, columns, damping)));
      if ((promised > 0 && promised <= negligible) || damping >= DAMPING.most)
        return { point, iterations, converged: true };
      damping = Math.max(damping * DAMPING.factor, DAMPING.first / DAMPING.factor);
    }
  }
  return { point, iterations: maxIterations, converged: false };
}
