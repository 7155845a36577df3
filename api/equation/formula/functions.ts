import { realMittagLeffler } from "../../numerics/mittag-leffler.js";
import { digamma, erf, erfc, gamma, logGamma, reciprocalGamma } from "../../numerics/special.js";

export type Numeric = (...values: number[]) => number;

/** 1 or 0, or NaN if an operand is NaN, so that a comparison never hides an undefined value. */
function truth(holds: boolean, left: number, right: number): number {
  if (holds) return 1;
  return Number.isNaN(left) || Number.isNaN(right) ? Number.NaN : 0;
}

/** The functions of one argument that a formula may call. */
export const UNARY: Readonly<Record<string, Numeric>> = {
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log1p: Math.log1p,
  cbrt: Math.cbrt,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  sec: (x) => 1 / Math.cos(x),
  csc: (x) => 1 / Math.sin(x),
  cot: (x) => 1 / Math.tan(x),
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  sech: (x) => 1 / Math.cosh(x),
  csch: (x) => 1 / Math.sinh(x),
  coth: (x) => 1 / Math.tanh(x),
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  ceil: Math.ceil,
  round: Math.round,
  gamma,
  lgamma: logGamma,
  digamma,
  erf,
  erfc,
};

/** Every function that an expression can hold. Compiled code reaches these and nothing else. */
export const FUNCTIONS: Readonly<Record<string, Numeric>> = {
  ...UNARY,
  reciprocalGamma,
  atan2: Math.atan2,
  ml: realMittagLeffler,
  less: (left, right) => truth(left < right, left, right),
  atMost: (left, right) => truth(left <= right, left, right),
  equal: (left, right) => truth(left === right, left, right),
  choose: (condition, yes, no) => (condition ? yes : condition === 0 ? no : Number.NaN),
};

/** The functions that are constant between jumps. */
export const STEP_FUNCTIONS: readonly string[] = ["less", "atMost", "equal", "sign", "floor", "ceil", "round"];

/** The least and greatest number of arguments of the functions that are not in `UNARY`, or take more there. */
export const ARITIES: Readonly<Record<string, readonly [number, number]>> = {
  sqrt: [1, 1],
  log: [1, 2],
  log2: [1, 1],
  log10: [1, 1],
  heaviside: [1, 1],
  factorial: [1, 1],
  pow: [2, 2],
  mod: [2, 2],
  atan2: [2, 2],
  hypot: [2, 3],
  min: [2, 64],
  max: [2, 64],
  ml: [2, 4],
};

/** Other spellings of functions. */
export const SYNONYMS: Readonly<Record<string, string>> = {
  ln: "log",
  arcsin: "asin",
  arccos: "acos",
  arctan: "atan",
  sgn: "sign",
  Gamma: "gamma",
  Γ: "gamma",
  gammaln: "lgamma",
  mittagLeffler: "ml",
};

/** The names that a formula may call. */
export function functionNames(): string[] {
  return Object.keys({ ...UNARY, ...ARITIES, ...SYNONYMS });
}

/** Whether a formula may call this name. */
export function isFunctionName(name: string): boolean {
  return Object.hasOwn(UNARY, name) || Object.hasOwn(ARITIES, name) || Object.hasOwn(SYNONYMS, name);
}
