import { FUNCTIONS, type Numeric } from "./functions.js";

/** A function that is given as code: a user's callback, or a quadrature. */
export interface Native {
  readonly evaluate: Numeric;
  /** The derivative by one argument, where it is known better than by differences. */
  readonly partial?: (index: number) => Native | undefined;
  /** The size of each argument's range, which sets the step of differences. */
  readonly scales?: readonly number[];
  /** How many times it has been differenced already. */
  readonly differenced?: number;
}

/**
 * A node of a formula whose parameters have become numbers. The constructors below simplify, and return the same
 * object for the same formula, so that common subexpressions are shared.
 */
export interface Expression {
  readonly id: number;
  readonly kind: "number" | "variable" | "sum" | "product" | "power" | "call" | "native";
  /** The value of a number. */
  readonly value: number;
  /** The name of a variable or function. */
  readonly name: string;
  readonly native?: Native;
  readonly args: readonly Expression[];
  /** The variables that it depends on. */
  readonly variables: readonly string[];
}

/** Forgetting nodes only loses sharing, so the table is emptied when a long sweep has filled it. */
const MOST_REMEMBERED = 200_000;
const remembered = new Map<string | number, Expression>();
let nextId = 0;

function variablesOf(args: readonly Expression[]): readonly string[] {
  let names: readonly string[] = [];
  for (const { variables } of args) {
    if (names.length === 0) names = variables;
    else if (variables.some((name) => !names.includes(name))) names = [...new Set([...names, ...variables])];
  }
  return names;
}

function node(kind: Expression["kind"], name: string, value: number, args: readonly Expression[]): Expression {
  const key = kind === "number" ? value : args.reduce((text, arg) => `${text} ${arg.id}`, `${kind} ${name}`);
  let found = remembered.get(key);
  if (!found) {
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    const variables = kind === "variable" ? [name] : variablesOf(args);
    found = { id: nextId++, kind, value, name, native: undefined, args, variables };
    remembered.set(key, found);
  }
  return found;
}

/** A constant. −0 becomes 0. */
export function number(value: number): Expression {
  return remembered.get(value) ?? node("number", "", value + 0, []);
}

export const variable = (name: string): Expression => node("variable", name, 0, []);
/** Whether it is a constant, and if a value is given, that one. */
export const isNumber = (e: Expression, value = e.value): boolean => e.kind === "number" && Object.is(e.value, value);
const isConstant = (e: Expression): boolean => e.kind === "number";
export const isTime = (e: Expression): boolean => e.kind === "variable" && e.name === "t";
export const dependsOn = (e: Expression, name: string): boolean => e.variables.includes(name);
/** The factors of a product; anything else is its own only factor. */
export const factorsOf = (e: Expression): readonly Expression[] => (e.kind === "product" ? e.args : [e]);
/** The terms of a sum; anything else is its own only term. */
export const termsOf = (e: Expression): readonly Expression[] => (e.kind === "sum" ? e.args : [e]);

/** Splits c · rest into the number and the rest. */
export function splitCoefficient(e: Expression): [number, Expression] {
  if (e.kind === "number") return [e.value, number(1)];
  if (e.kind !== "product" || e.args[0].kind !== "number") return [1, e];
  return [e.args[0].value, e.args.length === 2 ? e.args[1] : node("product", "", 0, e.args.slice(1))];
}

/** A key that is the same for products of the same factors in any order. */
export function productKey(e: Expression): string {
  return factorsOf(e)
    .map((factor) => factor.id)
    .sort()
    .join();
}

/** The sum, with like terms collected. */
export function sum(operands: readonly Expression[]): Expression {
  if (operands.length === 1) return operands[0];
  if (operands.every(isConstant)) return number(operands.reduce((total, term) => total + term.value, 0));
  const like = new Map<string, { coefficient: number; rest: Expression; whole?: Expression }>();
  for (const term of operands.flatMap(termsOf)) {
    const [coefficient, rest] = splitCoefficient(term);
    const key = productKey(rest);
    const earlier = like.get(key);
    like.set(
      key,
      earlier ? { coefficient: earlier.coefficient + coefficient, rest } : { coefficient, rest, whole: term },
    );
  }
  const terms = [...like.values()]
    .filter(({ coefficient }) => coefficient !== 0)
    .map(({ coefficient, rest, whole }) => whole ?? scale(coefficient, rest));
  if (terms.length === 0) return number(0);
  return terms.length === 1 ? terms[0] : node("sum", "", 0, terms);
}

/** The product, with its number first and powers of one base merged. */
export function product(operands: readonly Expression[]): Expression {
  if (operands.every(isConstant)) return number(operands.reduce((total, factor) => total * factor.value, 1));
  let coefficient = 1;
  const powers = new Map<Expression, number>();
  for (const factor of operands.flatMap(factorsOf)) {
    if (factor.kind === "number") coefficient *= factor.value;
    else {
      const [base, exponent] = splitPower(factor);
      powers.set(base, (powers.get(base) ?? 0) + exponent);
    }
  }
  if (coefficient === 0 || Number.isNaN(coefficient)) return number(coefficient);
  const factors = [...powers].map(([base, exponent]) => power(base, number(exponent))).filter((e) => !isNumber(e, 1));
  if (factors.some((factor) => factor.kind === "product")) return product([number(coefficient), ...factors]);
  if (coefficient !== 1 || factors.length === 0) factors.unshift(number(coefficient));
  return factors.length === 1 ? factors[0] : node("product", "", 0, factors);
}

/** Splits base^p, for a number p, into the two. Anything else is its own first power. */
export function splitPower(e: Expression): [Expression, number] {
  return e.kind === "power" && e.args[1].kind === "number" ? [e.args[0], e.args[1].value] : [e, 1];
}

/** The nearest whole number if only rounding separates the value from it, as in (1 − α) + α. */
export function snap(value: number): number {
  return Math.abs(value - Math.round(value)) < 4e-15 ? Math.round(value) + 0 : value;
}

/** base^exponent. Only rules that hold for a negative base are used, except on t, which is never negative. */
export function power(base: Expression, exponent: Expression): Expression {
  if (exponent.kind !== "number") return node("power", "", 0, [base, exponent]);
  if (base.kind === "number") return number(base.value ** exponent.value);
  const value = snap(exponent.value);
  if (value === 0) return number(1);
  if (value === 1) return base;
  const [inner, innerExponent] = splitPower(base);
  const distributes = (e: Expression): boolean => Number.isInteger(value) || isTime(splitPower(e)[0]);
  if (inner !== base && distributes(base)) return power(inner, number(innerExponent * value));
  if (base.kind === "product" && base.args.some(distributes)) {
    const together = product(base.args.filter((factor) => !distributes(factor)));
    return product([together, ...base.args.filter(distributes)].map((factor) => power(factor, exponent)));
  }
  return node("power", "", 0, [base, number(value)]);
}

export const scale = (factor: number, e: Expression): Expression => product([number(factor), e]);
export const subtract = (left: Expression, right: Expression): Expression => sum([left, scale(-1, right)]);

/** The quotient. A numeric denominator goes into the coefficient, which rounds once. */
export function divide(numerator: Expression, denominator: Expression): Expression {
  if (denominator.kind !== "number") return product([numerator, power(denominator, number(-1))]);
  const [coefficient, rest] = splitCoefficient(numerator);
  return scale(coefficient / denominator.value, rest);
}

/** One of `FUNCTIONS`, applied. */
export function call(name: string, ...args: Expression[]): Expression {
  if (args.every(isConstant)) {
    const value = FUNCTIONS[name](...args.map((arg) => arg.value));
    // sin(kπ) is zero, and data that vanish on a side must be seen to.
    const isRoot =
      (name === "sin" || name === "cos") && Math.abs(value) < Math.min(1e-10, 4e-16 * Math.abs(args[0].value));
    return number(isRoot ? 0 : value);
  }
  if (name === "choose") {
    const [condition, yes, no] = args;
    if (yes === no) return yes;
    if (condition.kind === "number" && !Number.isNaN(condition.value)) return condition.value ? yes : no;
  }
  return node("call", name, 0, args);
}

/** A function given as code, applied. */
export function native(code: Native, args: readonly Expression[]): Expression {
  if (args.every(isConstant)) return number(code.evaluate(...args.map((arg) => arg.value)));
  return { id: nextId++, kind: "native", value: 0, name: "", native: code, args, variables: variablesOf(args) };
}

/** The same operation on other arguments. */
export function withArgs(e: Expression, args: Expression[]): Expression {
  if (e.kind === "sum") return sum(args);
  if (e.kind === "product") return product(args);
  if (e.kind === "power") return power(args[0], args[1]);
  return e.native ? native(e.native, args) : call(e.name, ...args);
}

/** A function of nodes that computes each shared node once. */
export function memoized<Result>(compute: (e: Expression) => Result): (e: Expression) => Result {
  const results = new Map<Expression, Result>();
  return (e) => {
    if (!results.has(e)) results.set(e, compute(e));
    return results.get(e) as Result;
  };
}

/** Replaces variables by expressions. */
export function substitute(root: Expression, values: Readonly<Record<string, Expression>>): Expression {
  const visit: (e: Expression) => Expression = memoized((e) => {
    if (!e.variables.some((name) => Object.hasOwn(values, name))) return e;
    return e.kind === "variable" ? values[e.name] : withArgs(e, e.args.map(visit));
  });
  return visit(root);
}

/** Every distinct node of the expressions. */
export function nodesOf(...roots: Expression[]): Expression[] {
  const nodes = new Set(roots);
  for (const e of nodes) for (const arg of e.args) nodes.add(arg);
  return [...nodes];
}
