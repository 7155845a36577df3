import { bind } from "./bind.js";
import {
  call,
  dependsOn,
  divide,
  type Expression,
  memoized,
  type Native,
  native,
  number,
  power,
  product,
  scale,
  splitPower,
  sum,
} from "./expression.js";
import { FUNCTIONS, STEP_FUNCTIONS } from "./functions.js";
import { elementaryDerivative, type Syntax } from "./syntax.js";

const square = (e: Expression): Expression => power(e, number(2));
const bell = (e: Expression): Expression => scale(2 / Math.sqrt(Math.PI), call("exp", scale(-1, square(e))));

/** The rules that mathjs lacks, and those of sin and cos, so that the model problem never has to load it. */
const RULES: Readonly<Record<string, (x: Expression) => Expression>> = {
  sin: (x) => call("cos", x),
  cos: (x) => scale(-1, call("sin", x)),
  abs: (x) => call("sign", x),
  cbrt: (x) => divide(number(1 / 3), square(call("cbrt", x))),
  expm1: (x) => call("exp", x),
  log1p: (x) => divide(number(1), sum([number(1), x])),
  gamma: (x) => product([call("gamma", x), call("digamma", x)]),
  lgamma: (x) => call("digamma", x),
  erf: bell,
  erfc: (x) => scale(-1, bell(x)),
};

const libraryRules = new Map<string, Syntax>();

/** The derivative by one argument from central differences, or one-sided ones at the edge of where it is defined. */
function differenced(code: Native, index: number): Native {
  const { evaluate, scales, differenced: times = 0 } = code;
  const relativeStep = Number.EPSILON ** (1 / (3 + times));
  const slope = (...values: number[]): number => {
    const center = values[index];
    const size = scales?.[index] ?? 1;
    const step = center + relativeStep * (Math.max(Math.abs(center), size) || 1) - center;
    const at = (steps: number): number => {
      values[index] = center + steps * step;
      return evaluate(...values);
    };
    const [ahead, behind] = [at(1), at(-1)];
    if (Number.isFinite(ahead - behind)) return (ahead - behind) / (2 * step);
    const side = Number.isFinite(ahead) ? 1 : -1;
    return (side * (4 * at(side) - 3 * at(0) - at(2 * side))) / (2 * step);
  };
  return { evaluate: slope, scales, differenced: times + 1 };
}

/** The derivative of a power, call or native by one of its arguments. */
function partial(e: Expression, index: number): Expression {
  const { name, args } = e;
  if (e.native) return native(e.native.partial?.(index) ?? differenced(e.native, index), args);
  if (e.kind === "power") {
    const [base, exponent] = args;
    if (index === 1) return product([e, call("log", base)]);
    return product([exponent, power(base, sum([exponent, number(-1)]))]);
  }
  if (name === "atan2") return divide(index === 0 ? args[1] : scale(-1, args[0]), sum(args.map(square)));
  if (name === "ml" && index === 0) {
    // d/dz E^γ_{α,β}(z) = γ E^{γ+1}_{α,α+β}(z)
    const [z, alpha, beta, gamma] = args;
    return product([gamma, call("ml", z, alpha, sum([alpha, beta]), sum([gamma, number(1)]))]);
  }
  if (["ml", "digamma", "reciprocalGamma"].includes(name)) {
    return native(differenced({ evaluate: FUNCTIONS[name] }, index), args);
  }
  if (RULES[name]) return RULES[name](args[0]);
  const rule = libraryRules.get(name) ?? elementaryDerivative(name);
  libraryRules.set(name, rule);
  return bind(rule, () => args[0]);
}

/** Writes u · |u|^p as sign(u) · |u|^(p+1), whose derivative at u = 0 is not 0 · ∞. */
function withMergedModulus(e: Expression): Expression {
  const inside = e.args.flatMap((factor) => {
    const [base, exponent] = splitPower(factor);
    return base.name === "abs" && !Number.isInteger(exponent) ? base.args : [];
  });
  if (!e.args.some((factor) => inside.includes(factor))) return e;
  return product(
    e.args.flatMap((factor) => (inside.includes(factor) ? [call("sign", factor), call("abs", factor)] : factor)),
  );
}

/** The derivative by a variable, taken `times` times. A jump contributes nothing. */
export function differentiate(root: Expression, name: string, times = 1): Expression {
  const slope: (e: Expression) => Expression = memoized((e) => {
    if (!dependsOn(e, name) || (e.kind === "call" && STEP_FUNCTIONS.includes(e.name))) return number(0);
    if (e.kind === "variable") return number(1);
    if (e.kind === "sum") return sum(e.args.map(slope));
    if (e.name === "choose") return call("choose", e.args[0], slope(e.args[1]), slope(e.args[2]));
    const merged = e.kind === "product" ? withMergedModulus(e) : e;
    if (merged !== e) return slope(merged);
    const byArgument = (arg: Expression, index: number): Expression[] => {
      if (!dependsOn(arg, name)) return [];
      return [product(e.kind === "product" ? e.args.with(index, slope(arg)) : [partial(e, index), slope(arg)])];
    };
    return sum(e.args.flatMap(byArgument));
  });
  let result = root;
  for (let taken = 0; taken < times; taken++) result = slope(result);
  return result;
}
