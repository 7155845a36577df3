import { checkNumber } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { integrate, riemannLiouvilleAt } from "../numerics/fractional-quadrature.js";
import { gamma } from "../numerics/special.js";
import { dataExpression, timeFunction } from "./compile.js";
import type { DerivativeKind, Variables } from "./description.js";
import { switchesOf } from "./formula/breakpoints.js";
import { checkResult } from "./formula/callback.js";
import { differentiate } from "./formula/differentiate.js";
import {
  call,
  dependsOn,
  type Expression,
  factorsOf,
  isNumber,
  isTime,
  type Native,
  native,
  nodesOf,
  number,
  power,
  product,
  snap,
  splitPower,
  subtract,
  sum,
  variable,
} from "./formula/expression.js";
import type { Numeric } from "./formula/functions.js";
import { compileNumeric } from "./formula/generate.js";
import { multiplyOut, separate } from "./formula/separate.js";
import { expandAtStart, limitAtStart } from "./formula/series.js";

/** A derivative whose order may be a variable. `taylor` is how many Taylor terms it removes first: 0 unless Caputo. */
interface Operator {
  readonly order: Expression;
  readonly taylor: number;
  /** An upper bound on the order. */
  readonly ceiling: number;
}

/** Splits c · t^p · rest, where c does not depend on t. */
function splitMonomial(term: Expression): { fixed: Expression; exponent: number; rest: Expression[] } {
  const moving = factorsOf(term).filter((factor) => dependsOn(factor, "t"));
  const ofTime = moving.find((factor) => isTime(splitPower(factor)[0]));
  return {
    fixed: product(factorsOf(term).filter((factor) => !moving.includes(factor))),
    exponent: ofTime ? splitPower(ofTime)[1] : 0,
    rest: moving.filter((factor) => factor !== ofTime),
  };
}

/**
 * The derivative of c t^p and of c t^(β−1) E_{a,β}(λ t^a), or undefined for any other term:
 * D t^p = Γ(p+1)/Γ(p+1−order) t^(p−order), and term by term D t^(β−1) E_{a,β}(λ t^a) = t^(β−1−order) E_{a,β−order}(λ t^a).
 */
function closedForm(term: Expression, operator: Operator): Expression | undefined {
  const { fixed, exponent, rest } = splitMonomial(term);
  const lowered = subtract(number(exponent), operator.order);
  const shifted = lowered.kind === "number" ? number(snap(lowered.value) + 1) : sum([lowered, number(1)]);
  const isAdmissible = exponent > operator.taylor - 1;
  const isRemoved = !isAdmissible && Number.isInteger(exponent) && exponent >= 0;
  const remaining = product([fixed, power(variable("t"), lowered)]);
  if (rest.length === 0) {
    if (isRemoved) return number(0);
    if (!isAdmissible || exponent > 150) return undefined;
    return product([number(gamma(exponent + 1)), call("reciprocalGamma", shifted), remaining]);
  }
  if (rest.length > 1 || rest[0].name !== "ml") return undefined;
  const [z, alpha, beta, third] = rest[0].args;
  const argument = splitMonomial(z);
  const matches = (e: Expression, value: number): boolean => e.kind === "number" && snap(e.value - value) === 0;
  if (argument.rest.length > 0 || !matches(alpha, argument.exponent) || !matches(beta, exponent + 1)) return undefined;
  if (isAdmissible) return product([remaining, call("ml", z, alpha, shifted, third)]);
  if (!isRemoved || !isNumber(third, 1)) return undefined;
  // E_{a,β}(z) = 1/Γ(β) + z E_{a,a+β}(z), and Caputo's derivative removes the first term.
  const tail = call("ml", z, alpha, sum([alpha, beta]), third);
  return closedForm(product([fixed, power(variable("t"), number(exponent)), z, tail]), operator);
}

const holdsCallback = (e: Expression): boolean => nodesOf(e).some((inner) => inner.native && dependsOn(inner, "t"));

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
function byQuadrature(f: Expression, operator: Operator, names: readonly string[]): Native {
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

  const evaluate = (order: number, t: number, x = 0, y = 0, z = 0): number => {
    if (t === 0) {
      atStart ??=
        startOf(f, operator, names) ?? (() => (Math.abs(evaluate(order, 1e-100, x, y, z)) < 1e-12 ? 0 : Number.NaN));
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
    if (
      isSmooth &&
      Math.abs(change(t)) + Math.abs(change(t / 3)) < 0.01 * Math.max(Math.abs(start), t < 0.01 ? 1 : 0)
    ) {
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

/** Remembers the last result of a function of time, which each batch of points asks for again. */
export function rememberingLast(f: (t: number) => number): Native {
  let [lastTime, lastValue] = [Number.NaN, 0];
  const evaluate = (t: number): number => {
    if (t !== lastTime) [lastValue, lastTime] = [f(t), t];
    return lastValue;
  };
  return { evaluate, scales: [0] };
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
  return sum([
    ...closed,
    native(
      rememberingLast((t) => code.evaluate(operator.order.value, t)),
      [variable("t")],
    ),
  ]);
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
    return native(names.length === 1 ? rememberingLast(evaluate) : { evaluate }, names.map(variable));
  };
  return byFactors(u, overOrders);
}

/** A function of time: a number, a formula in t, or a callback written as `t => ...` or `({ t }) => ...`. */
export type FunctionOfTime = number | string | ((t: number) => number) | ((variables: Variables) => number);

/** Whether a callback reads members of its argument, rather than using it as a number. */
function takesObject(callback: (argument: never) => unknown): boolean {
  let readsMember = false;
  const get = (_: object, name: string | symbol): unknown => {
    if (name === Symbol.toPrimitive) return () => 0.5;
    readsMember ||= typeof name === "string" && !(name in Number.prototype);
    return 0.5;
  };
  try {
    callback(new Proxy({}, { get }) as never);
  } catch {
    // A callback that checks for a number refuses the stand-in, which answers the question too.
  }
  return readsMember;
}

/** The Caputo or Riemann-Liouville derivative of f from 0, of any real order; a negative order integrates. */
export function differentiateInTime(
  kind: DerivativeKind,
  order: number,
  f: FunctionOfTime,
  params: Readonly<Record<string, number>> = {},
): (t: number) => number {
  checkNumber(`${kind}: the order`, order, { min: -100, max: 20 });
  const label = "the function of time";
  const barred = Object.fromEntries([..."xyzu"].map((name) => [name, "it must be a function of t alone."]));
  const expression =
    typeof f === "function" && !takesObject(f)
      ? native({ evaluate: (t) => checkResult((f as (t: number) => number)(t), label) }, [variable("t")])
      : dataExpression(f as string, label, { dimension: 0, fields: [], barred, params: { alpha: order, ...params } });
  const derivative = timeFunction(timeDerivative(kind, order, expression), `${kind}(${order}) of the function`);
  return (t) => {
    checkNumber(`${kind}: the time`, t, { min: 0 });
    try {
      return derivative(t);
    } catch (error) {
      if (!(error instanceof FractimeError && error.code === "NOT_FINITE")) throw error;
      const start =
        kind === "caputo" && order > 0
          ? `it and its derivatives below order ${order} are finite at 0`
          : "it is integrable at 0";
      const advice = `Check that the function is finite on (0, ${t}], and that ${start}.`;
      throw new FractimeError(
        "NOT_FINITE",
        `${kind}(${order}) of the function has no finite value at t = ${t}. ${advice}`,
      );
    }
  };
}
