import { FractimeError } from "../../numerics/errors.js";
import { length, type Minimum, minimize, type Objective } from "./least-squares.js";
import type { Model, Response } from "./model.js";
import type { Parameter } from "./parameters.js";

/** The best values, with the derivatives of the residuals there. */
export interface Search extends Minimum {
  readonly jacobian: Float64Array[];
  /** The relative error of its columns. */
  readonly accuracy: number;
}

/** A change of the residuals means something if it is this many times their noise. */
const CLEAR_OF_NOISE = 10;
/** In one step an order moves by at most 0.25, and a logarithmic parameter by a factor of at most e³. */
const LONGEST_STEP = { order: 0.25, logarithm: 3 };

/**
 * ∂r/∂p by differences. With relative noise ε in the solution the best relative step is ε^(1/2) for a forward and
 * ε^(1/3) for a central difference. The step grows while its effect drowns in the noise, as for a value near zero.
 */
function derivative(
  model: Response,
  parameter: Parameter,
  index: number,
  values: readonly number[],
  central: boolean,
): Float64Array {
  const { name, start, lower, upper, isOrder } = parameter;
  const value = values[index];
  const here = model.residuals(values) as Float64Array;
  const beside = (wanted: number): { at: number; residuals: Float64Array } => {
    const at = Math.min(upper, Math.max(lower, wanted));
    const residuals = model.residuals(values.with(index, at));
    return residuals ? { at, residuals } : { at: value, residuals: here };
  };
  const relative = model.jitter ** (central ? 1 / 3 : 1 / 2);
  const longest = isOrder ? 0.02 : 0.1 * Math.max(Math.abs(value), Math.abs(start) || 1);
  let step = relative * (isOrder ? 1 : Math.abs(value) || Math.abs(start) || 1);
  for (;;) {
    const ahead = beside(value + step);
    const behind = beside(central || ahead.at === value ? value - step : value);
    if (ahead.at === behind.at) {
      const fault = `the problem cannot be solved on either side of ${name} = ${value}`;
      throw new FractimeError("NO_CONVERGENCE", `fit: ${fault}. Give bounds, or start elsewhere.`);
    }
    const change = ahead.residuals.map((residual, row) => residual - behind.residuals[row]);
    if (length(change) > CLEAR_OF_NOISE * model.noise) return change.map((entry) => entry / (ahead.at - behind.at));
    if (step >= longest) return change.fill(0);
    step = Math.min(longest, 100 * step);
  }
}

/** The objective in coordinates that are ln |p| for the parameters marked, and p itself for the others. */
function searchIn(
  model: Model,
  parameters: readonly Parameter[],
  start: readonly number[],
  isLogarithmic: readonly boolean[],
  central: boolean,
  maxIterations: number,
): Minimum {
  const signs = start.map(Math.sign);
  const coordinate = (value: number, k: number): number =>
    isLogarithmic[k] ? signs[k] * Math.log(Math.max(0, value / start[k])) : value;
  const valuesAt = (point: readonly number[]): number[] =>
    parameters.map(({ lower, upper }, k) => {
      if (point[k] <= coordinate(lower, k)) return lower;
      if (point[k] >= coordinate(upper, k)) return upper;
      return isLogarithmic[k] ? start[k] * Math.exp(signs[k] * point[k]) : point[k];
    });
  const objective: Objective = {
    residuals: (point) => model.residuals(valuesAt(point)),
    jacobian: (point) => {
      const values = valuesAt(point);
      return parameters.map((parameter, k) => {
        const column = derivative(model.near(values), parameter, k, values, central);
        return isLogarithmic[k] ? column.map((entry) => entry * Math.abs(values[k])) : column;
      });
    },
    lower: parameters.map(({ lower }, k) => coordinate(lower, k)),
    upper: parameters.map(({ upper }, k) => coordinate(upper, k)),
    longestStep: parameters.map(({ isOrder }, k) => {
      return isOrder ? LONGEST_STEP.order : isLogarithmic[k] ? LONGEST_STEP.logarithm : Infinity;
    }),
    noise: model.noise,
  };
  const minimum = minimize(objective, start.map(coordinate), maxIterations);
  return { ...minimum, point: valuesAt(minimum.point) };
}

/**
 * Finds the best values in two stages. The first works on logarithms, so that a start may be off by decades and the
 * valley k = τ^−α is straight. The second works on the values themselves, so that one may change sign or reach zero.
 */
export function search(model: Model, parameters: readonly Parameter[], maxIterations: number): Search {
  const start = parameters.map((parameter) => parameter.start);
  const logarithmic = parameters.map((parameter) => !parameter.isOrder && parameter.start !== 0);
  const rough = searchIn(model, parameters, start, logarithmic, false, Math.ceil(0.7 * maxIterations));
  const plain = parameters.map(() => false);
  const fine = searchIn(model, parameters, rough.point, plain, true, maxIterations - rough.iterations);
  return {
    ...fine,
    iterations: rough.iterations + fine.iterations,
    jacobian: parameters.map((parameter, k) => derivative(model.near(fine.point), parameter, k, fine.point, true)),
    accuracy: 10 * model.near(fine.point).jitter ** (2 / 3),
  };
}
