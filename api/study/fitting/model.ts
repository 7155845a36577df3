import { withParams } from "../../equation/params.js";
import { FractimeError } from "../../numerics/errors.js";
import { Solution } from "../../present/solution.js";
import type { ProblemDescription, SolveOptions } from "../../solve/description.js";
import { solveProblem } from "../../solve/solve.js";
import { isInterrupt } from "../executors/executor.js";
import { pick } from "../options.js";
import type { Observation } from "./observations.js";
import type { FitOptions } from "./options.js";

/** The problem solved for one set of parameter values. */
export interface Evaluation {
  readonly description: ProblemDescription;
  readonly solution: Solution;
  readonly fitted: number[];
  /** Measured minus fitted, or the same of their logarithms; without weights. */
  readonly residuals: number[];
}

/** The problem as a function of the parameters that vary. */
export interface Model {
  evaluate(values: readonly number[]): Evaluation;
  /** √weight · residual for each observation, or undefined if the problem cannot be solved for these values. */
  residuals(values: readonly number[]): Float64Array | undefined;
  /** The relative amount by which the solution may jitter as a parameter changes. */
  readonly jitter: number;
  /** The Euclidean norm of that jitter in the residuals. */
  readonly noise: number;
  readonly solves: () => number;
}

/** On a given mesh the solution is smooth in the parameters, up to the tolerances of Newton and the history. */
const FIXED_MESH_JITTER = 1e-10;
/** A search returns to its last few points only. */
const REMEMBERED = 8;

/** A solve's tolerance is absolute for values below 1, so it shrinks with data that are small in their unit. */
function defaultTolerance(isPde: boolean, size: number): number {
  const [usual, least] = isPde ? [1e-6, 1e-9] : [1e-8, 1e-14];
  return size > 0 ? Math.max(least, usual * Math.min(1, 100 * size)) : usual;
}

/** The value of the solution at an observation's place. */
export function predict(solution: Solution, { field, place }: Pick<Observation, "field" | "place">, t: number): number {
  return solution.at({ ...place, t, field });
}

/** Makes the model of a problem whose final time is that of the data. */
export function modelOf(
  base: ProblemDescription,
  names: readonly string[],
  points: readonly Observation[],
  options: FitOptions,
  onSolve: () => void,
): Model {
  const isLog = options.residuals === "log";
  const sizes = points.map(({ value }) => Math.abs(value)).sort((left, right) => left - right);
  const size = isLog ? sizes[0] : sizes[sizes.length - 1];
  const isPde = Object.keys(points[0].place).length > 0;
  const tolerance = options.tolerance ?? (base.method.mesh ? undefined : defaultTolerance(isPde, size));
  const from = points.reduce((first, { t }) => (t > 0 ? Math.min(first, t) : first), Infinity);
  const solveOptions: SolveOptions = {
    ...pick(options, ["history", "historyTolerance"]),
    ...(tolerance === undefined ? {} : { tolerance, from }),
  };
  const jitter = tolerance === undefined ? FIXED_MESH_JITTER : Math.min(1e-4, tolerance / Math.min(1, 100 * size || 1));
  const signal = points.reduce((sum, { value, weight }) => sum + weight * (isLog ? 1 : value ** 2), 0);
  let solves = 0;

  function evaluate(values: readonly number[]): Evaluation {
    solves++;
    onSolve();
    const params = Object.fromEntries(names.map((name, index) => [name, values[index]]));
    const description = { ...base, equation: withParams(base.equation, params) };
    const solution = new Solution(solveProblem(description, solveOptions));
    const fitted = points.map((point) => predict(solution, point, point.t));
    const unfit = isLog ? fitted.findIndex((value) => !(value > 0)) : -1;
    if (unfit >= 0) {
      const fault = `log residuals need a positive model, but it is ${fitted[unfit]} at t = ${points[unfit].t}`;
      throw new FractimeError("NOT_POSITIVE", `${fault}. Start elsewhere, or use residuals: "linear".`);
    }
    const residuals = points.map(({ value }, index) =>
      isLog ? Math.log(value / fitted[index]) : value - fitted[index],
    );
    return { description, solution, fitted, residuals };
  }

  const recent = new Map<string, Float64Array | undefined>();
  function residuals(values: readonly number[]): Float64Array | undefined {
    const key = values.join();
    let weighted = recent.get(key);
    try {
      if (!recent.delete(key))
        weighted = Float64Array.from(evaluate(values).residuals, (r, i) => Math.sqrt(points[i].weight) * r);
    } catch (error) {
      if (!(error instanceof FractimeError) || isInterrupt(error)) throw error;
    }
    recent.set(key, weighted);
    if (recent.size > REMEMBERED + 4 * names.length) recent.delete(recent.keys().next().value as string);
    return weighted;
  }
  return { evaluate, residuals, jitter, noise: jitter * Math.sqrt(signal), solves: () => solves };
}
