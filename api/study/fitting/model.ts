import { withParams } from "../../equation/params.js";
import { FractimeError } from "../../numerics/errors.js";
import { Solution } from "../../present/solution.js";
import type { ProblemDescription, SolveOptions, StepProgress } from "../../solve/description.js";
import { solveProblem } from "../../solve/solve.js";
import { ifSolvable } from "../failures.js";
import { pick } from "../options.js";
import { length } from "./least-squares.js";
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

/** Residuals as a function of the parameters that vary. */
export interface Response {
  /** √weight · residual for each observation, or undefined if the problem cannot be solved for these values. */
  residuals(values: readonly number[]): Float64Array | undefined;
  /** The relative amount by which the solution may jitter as a parameter changes. */
  readonly jitter: number;
  /** The Euclidean norm of that jitter in the residuals. */
  readonly noise: number;
}

/** The problem that is fitted. */
export interface Model extends Response {
  evaluate(values: readonly number[]): Evaluation;
  /**
   * The response to take differences of, around these values. It keeps the mesh and space that were chosen there,
   * which makes it smooth in the parameters and saves the passes that choose them.
   */
  near(values: readonly number[]): Response;
  solves(): number;
}

/** On a given mesh the solution is smooth in the parameters, up to the tolerances of Newton and the history. */
const FIXED_MESH_JITTER = 1e-10;
/** A solve on the kept mesh may differ from the adaptive one by this many times the noise, and still stand for it. */
const FAITHFUL = 1000;
/** A trial that needs more steps than this, and this many times those of any solve before it, has gone astray. */
const COSTLY = { steps: 1000, factor: 10 };

/** Remembers the results for the last few values, to which a search returns. A failed solve gives undefined. */
function remembered<Result>(
  capacity: number,
  work: (values: readonly number[]) => Result,
): (values: readonly number[]) => Result | undefined {
  const recent = new Map<string, Result | undefined>();
  return (values) => {
    const key = values.join();
    const result = recent.has(key) ? recent.get(key) : ifSolvable(() => work(values));
    recent.delete(key);
    recent.set(key, result);
    if (recent.size > capacity) recent.delete(recent.keys().next().value as string);
    return result;
  };
}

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

  function evaluate(values: readonly number[], method = base.method, how = solveOptions): Evaluation {
    solves++;
    onSolve();
    const params = Object.fromEntries(names.map((name, index) => [name, values[index]]));
    const description = { method, equation: withParams(base.equation, params) };
    const solution = new Solution(solveProblem(description, how));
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

  const weighted = ({ residuals }: Evaluation): Float64Array =>
    Float64Array.from(residuals, (residual, index) => Math.sqrt(points[index].weight) * residual);
  let mostSteps: number | undefined;
  const stopIfCostly = ({ step }: StepProgress): void => {
    if (step > (mostSteps ?? Infinity)) throw new FractimeError("TOO_LARGE", "These values need too many steps.");
  };
  const capacity = 8 + 4 * names.length;
  const solved = remembered(capacity, (values) => {
    const evaluation = evaluate(values, base.method, { ...solveOptions, onProgress: stopIfCostly });
    const { method, stats } = evaluation.solution.computed;
    mostSteps = Math.max(mostSteps ?? COSTLY.steps, COSTLY.factor * stats.steps);
    return { residuals: weighted(evaluation), method, history: stats.history };
  });
  const own: Response = { residuals: (values) => solved(values)?.residuals, jitter, noise: jitter * Math.sqrt(signal) };

  const onKeptMesh = remembered(2, (center): Response => {
    const adaptive = solved(center);
    if (tolerance === undefined || adaptive === undefined) return own;
    const { method, history } = adaptive;
    const residuals = remembered(capacity, (values) => weighted(evaluate(values, method, { history })));
    const deviation = residuals(center)?.map((residual, index) => residual - adaptive.residuals[index]);
    if (deviation === undefined || length(deviation) > FAITHFUL * own.noise) return own;
    return { residuals, jitter: FIXED_MESH_JITTER, noise: FIXED_MESH_JITTER * Math.sqrt(signal) };
  });
  return { ...own, evaluate, near: (values) => onKeptMesh(values) ?? own, solves: () => solves };
}
