import { FractimeError } from "../../numerics/errors.js";
import { riemannLiouvilleAt } from "../../numerics/fractional-quadrature.js";
import { switchesOf } from "../formula/breakpoints.js";
import { differentiate } from "../formula/differentiate.js";
import {
  dependsOn,
  type Expression,
  type Native,
  nodesOf,
  number,
  power,
  product,
  variable,
} from "../formula/expression.js";
import type { Numeric } from "../formula/functions.js";
import { compileNumeric } from "../formula/generate.js";
import { expandAtStart, limitAtStart } from "../formula/series.js";
import { closedForm, type Operator } from "./power-rule.js";

/** Whether time enters through code, which cannot be differentiated symbolically. */
export const holdsCallback = (e: Expression): boolean =>
  nodesOf(e).some((inner) => inner.native && dependsOn(inner, "t"));

/** The derivative at t = 0, from the expansion of f there, as a function of the order, t and the coordinates. */
function startOf(f: Expression, operator: Operator, names: readonly string[]): Numeric | undefined {
  const series = expandAtStart(f);
  if (!series || (series.remainder < operator.ceiling && series.terms.length < 2)) return undefined;
  const terms = series.terms.map(({ exponent, coefficient }) => {
    const term = product([coefficient, power(variable("t"), number(exponent))]);
    return closedForm(term, { ...operator, order: variable("order") }) ?? number(Number.NaN);
  });
  const evaluate = terms.map((term) => compileNumeric(term, ["order", ...names]));
  return (...values) => evaluate.reduce((total, term) => total + term(...values), 0);
}

/** The slope f′(0) of a function known by its values only, by extrapolation; NaN if the quotients diverge. */
function slopeAtStart(f: (t: number) => number, t: number): number {
  const start = f(0);
  const quotients = Array.from(
    { length: 20 },
    (_, level) => (f(t / 2 ** (level + 1)) - start) / (t / 2 ** (level + 1)),
  );
  const [coarse, fine] = [8, 12].map((level) => Math.abs(quotients[level + 1] - quotients[level]));
  if (fine > coarse && fine * t > 1e-6 * (Math.abs(start) + Math.abs(f(t)))) return Number.NaN;
  let [best, leastChange] = [quotients[19], Infinity];
  // Wynn's ε-algorithm removes the powers h^p of the error one after another, without knowing them.
  let [older, column] = [quotients.map(() => 0), quotients];
  for (let depth = 0; column.length > 2; depth++) {
    for (let i = 2; i < column.length && depth % 2 === 0; i++) {
      const change = Math.abs(column[i] - column[i - 1]) + Math.abs(column[i - 1] - column[i - 2]);
      if (change < leastChange) [best, leastChange] = [column[i - 1], change];
    }
    [older, column] = [column, column.slice(1).map((value, i) => older[i + 1] + 1 / (value - column[i]))];
  }
  return best;
}

/** The derivative of f by quadrature, as code that takes the order, t and the coordinates in `names`. */
export function byQuadrature(f: Expression, operator: Operator, names: readonly string[]): Native {
  const { taylor } = operator;
  const isFormula = !holdsCallback(f);
  const isSmooth = isFormula && switchesOf([f]).length === 0;
  const slopes = [f];
  while (isFormula && slopes.length <= operator.ceiling) slopes.push(differentiate(slopes[slopes.length - 1], "t"));
  if (!isFormula && taylor > 2) {
    const advice = "Give the function as a formula, or use riemannLiouville on it less its Taylor polynomial.";
    throw new FractimeError("INVALID_ORDER", `A Caputo derivative of a callback is limited to order 2. ${advice}`);
  }
  const compiled = slopes.map((slope) => compileNumeric(slope, names));
  const starts = slopes.slice(0, taylor).map((slope) => compileNumeric(limitAtStart(slope), names));
  let atStart: Numeric | undefined;

  /** Without an expansion, the value at t = 0 is known only if the derivative dies away there. */
  const zeroIfFading: Numeric = (order, _, x, y, z) =>
    Math.abs(evaluate(order, 1e-100, x, y, z)) < 1e-12 ? 0 : Number.NaN;

  const evaluate = (order: number, t: number, x = 0, y = 0, z = 0): number => {
    if (t === 0) {
      atStart ??= startOf(f, operator, names) ?? zeroIfFading;
      return atStart(order, 0, x, y, z);
    }
    const derivatives = compiled.map((slope) => (s: number) => slope(s, x, y, z));
    if (taylor === 0) return riemannLiouvilleAt(derivatives, order, t);
    if (!isFormula) {
      const [values] = derivatives;
      const [start, slope] = [starts[0](0, x, y, z), taylor > 1 ? slopeAtStart(values, Math.min(t, 1)) : 0];
      return riemannLiouvilleAt(
        [(s) => values(s) - start - slope * s],
        order,
        t,
        Math.abs(start) + Math.abs(slope * t),
      );
    }
    // Caputo's derivative of order n − 1 + β is the Riemann-Liouville derivative of order β of f⁽ⁿ⁻¹⁾ − f⁽ⁿ⁻¹⁾(0).
    const [values, slope] = derivatives.slice(taylor - 1);
    const initial = starts.map((value) => value(0, x, y, z));
    if (!initial.every(Number.isFinite)) return Number.NaN;
    const start = initial[taylor - 1];
    const change = (s: number): number => values(s) - start;
    const size = Math.max(Math.abs(start), t < 0.01 ? 1 : 0);
    if (isSmooth && Math.abs(change(t)) + Math.abs(change(t / 3)) < 0.01 * size) {
      // At early times that difference cancels, as formulas like log(1 + t) do, and the integral of the slope does not.
      const integral = riemannLiouvilleAt([slope], order - taylor, t);
      if (Number.isFinite(integral)) return integral;
    }
    return riemannLiouvilleAt([change, slope], order - taylor + 1, t, Math.abs(start));
  };
  const partial = (index: number): Native | undefined =>
    index < 2 ? undefined : byQuadrature(differentiate(f, names[index - 1]), operator, names);
  return { evaluate, partial, scales: [1, 0] };
}
