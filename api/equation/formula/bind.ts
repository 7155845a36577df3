import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { call, divide, type Expression, isNumber, number, power, product, scale, subtract, sum } from "./expression.js";
import { namesOf, type Scope, spelledOut, unknownName } from "./scope.js";
import { parseFormula, type Syntax } from "./syntax.js";

const not = (e: Expression): Expression => call("equal", e, number(0));
const sqrt = (e: Expression): Expression => power(e, number(0.5));
const raise = ([base, exponent]: Expression[]): Expression =>
  isNumber(base, Math.E) ? call("exp", exponent) : power(base, exponent);

/** The operators and functions that are written in terms of others. */
const REWRITES: Readonly<Record<string, (args: Expression[]) => Expression>> = {
  add: sum,
  multiply: product,
  divide: ([left, right]) => divide(left, right),
  pow: raise,
  unaryMinus: ([e]) => scale(-1, e),
  smaller: ([left, right]) => call("less", left, right),
  smallerEq: ([left, right]) => call("atMost", left, right),
  larger: ([left, right]) => call("less", right, left),
  largerEq: ([left, right]) => call("atMost", right, left),
  unequal: ([left, right]) => not(call("equal", left, right)),
  not: ([e]) => not(e),
  and: ([left, right]) => call("choose", left, not(not(right)), number(0)),
  or: ([left, right]) => call("choose", left, number(1), not(not(right))),
  sqrt: ([e]) => sqrt(e),
  hypot: (args) => sqrt(sum(args.map((e) => power(e, number(2))))),
  log: ([e, base]) => (base ? divide(call("log", e), call("log", base)) : call("log", e)),
  log2: ([e]) => divide(call("log", e), number(Math.LN2)),
  log10: ([e]) => divide(call("log", e), number(Math.LN10)),
  heaviside: ([e]) => call("atMost", number(0), e),
  factorial: ([e]) => call("gamma", sum([e, number(1)])),
  mod: ([e, period]) => subtract(e, product([period, call("floor", divide(e, period))])),
  min: (args) => args.reduce((left, right) => call("choose", call("less", right, left), right, left)),
  max: (args) => args.reduce((left, right) => call("choose", call("less", left, right), right, left)),
  ml: ([z, alpha, beta = number(1), gamma = number(1)]) => call("ml", z, alpha, beta, gamma),
};

/** Turns syntax into an expression, given what each name stands for. */
export function bind(syntax: Syntax, lookUp: (name: string) => Expression): Expression {
  if (syntax.kind === "number") return number(syntax.value);
  if (syntax.kind === "name") return lookUp(syntax.name);
  const args = syntax.args.map((arg) => bind(arg, lookUp));
  return REWRITES[syntax.name]?.(args) ?? call(syntax.name, ...args);
}

/** Refuses u(t) and u(t − 1), which would quietly be read as products. */
function refuseAppliedFields(text: string, user: string, fields: readonly string[]): void {
  for (const [, name, argument] of text.matchAll(/(?<![\p{L}_])([\p{L}_]+\d?)\( *(t(?= *[-−+)])|[xyz](?= *\)))/gu)) {
    if (!fields.includes(name) || fields.includes(argument)) continue;
    const advice = `Write ${name} alone for the field (delays are not supported), or ${name}*(...) for a product.`;
    throw new FractimeError("INVALID_FORMULA", `${user} gives ${name} an argument. ${advice}`);
  }
}

/** Reads a formula in a scope. */
export function formulaExpression(text: string, label: string, scope: Scope): Expression {
  const syntax = parseFormula(text, label);
  const user = `The formula ${quote(text)} for ${label}`;
  refuseAppliedFields(text, user, scope.fields ?? ["u"]);
  const names = namesOf(scope);
  return bind(syntax, (name) => {
    const meaning = names.get(spelledOut(name));
    if (!meaning) throw unknownName(user, name, scope);
    return meaning;
  });
}
