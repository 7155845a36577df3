import { integrate } from "../../numerics/fractional-quadrature.js";
import type { DerivativeKind } from "../description.js";
import { differentiate } from "../formula/differentiate.js";
import { type Expression, isNumber, native, number, product, sum, variable } from "../formula/expression.js";
import type { Numeric } from "../formula/functions.js";
import { compileNumeric } from "../formula/generate.js";
import { multiplyOut, separate } from "../formula/separate.js";
import { closedForm, type Operator } from "./power-rule.js";
import { byQuadrature, holdsCallback } from "./quadrature-rule.js";

/** Code in t alone as an expression. It remembers its last result, which each batch of points asks for again. */
export function codeInTime(f: (t: number) => number): Expression {
  let [lastTime, lastValue] = [Number.NaN, 0];
  const evaluate = (t: number): number => {
    if (t !== lastTime) [lastValue, lastTime] = [f(t), t];
    return lastValue;
  };
  return native({ evaluate, scales: [0] }, [variable("t")]);
}

const argumentsOf = (f: Expression): string[] => ["t", ...f.variables.filter((name) => name !== "t")];

/** Applies the operator in closed form to the terms that have one, and by quadrature to the sum of the others. */
function apply(operator: Operator, f: Expression): Expression {
  const terms = multiplyOut(f);
  const results = terms.map((term) => closedForm(term, operator));
  const closed = results.filter((result) => result !== undefined);
  const others = closed.length === 0 ? f : sum(terms.filter((_, index) => !results[index]));
  if (isNumber(others, 0)) return sum(closed);
  const names = argumentsOf(others);
  const code = byQuadrature(others, operator, names);
  if (names.length > 1 || operator.order.kind !== "number") {
    return sum([...closed, native(code, [operator.order, ...names.map(variable)])]);
  }
  return sum([...closed, codeInTime((t) => code.evaluate(operator.order.value, t))]);
}

/** Applies a linear operator in time to each time factor, so that what was separated from space stays so. */
function byFactors(u: Expression, operate: (f: Expression) => Expression): Expression {
  const { pairs, rest } = separate(u);
  return sum([...pairs.map(({ time, space }) => product([operate(time), space])), operate(rest)]);
}

/** The derivative in time of any real order; a negative one integrates, and 0 changes nothing. */
export function timeDerivative(kind: DerivativeKind, order: number, u: Expression): Expression {
  if (order === 0) return u;
  if (Number.isInteger(order) && order > 0 && !holdsCallback(u)) return differentiate(u, "t", order);
  const ceiling = Math.max(0, Math.ceil(order));
  const taylor = kind === "caputo" && !Number.isInteger(order) ? ceiling : 0;
  return byFactors(u, (f) => apply({ order: number(order), taylor, ceiling }, f));
}

/** ∫ weight(order) D^order u over a range of orders, with Caputo's derivative. */
export function distributedDerivative(
  weight: (order: number) => number,
  range: readonly number[],
  u: Expression,
): Expression {
  const [from, to] = range;
  const overOrders = (f: Expression): Expression => {
    const names = argumentsOf(f);
    const bands: ((...values: number[]) => number)[] = [];
    // The derivative jumps at each whole order, where it starts to remove one more Taylor term.
    for (let ceiling = Math.floor(from) + 1; ceiling - 1 < to; ceiling++) {
      const derivative = apply({ order: variable("order"), taylor: ceiling, ceiling }, f);
      if (isNumber(derivative, 0)) continue;
      const at = compileNumeric(derivative, ["order", ...names]);
      const [low, high] = [Math.max(from, ceiling - 1), Math.min(to, ceiling)];
      bands.push((...values) => integrate((order) => weight(order) * at(order, ...values), low, high));
    }
    if (bands.length === 0) return number(0);
    const evaluate: Numeric = (...values) => bands.reduce((total, band) => total + band(...values), 0);
    return names.length === 1 ? codeInTime(evaluate) : native({ evaluate }, names.map(variable));
  };
  return byFactors(u, overOrders);
}
