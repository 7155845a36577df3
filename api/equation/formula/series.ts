import { differentiate } from "./differentiate.js";
import {
  dependsOn,
  type Expression,
  isNumber,
  memoized,
  nodesOf,
  number,
  power,
  product,
  scale,
  snap,
  splitPower,
  substitute,
  sum,
  variable,
  withArgs,
} from "./expression.js";
import { STEP_FUNCTIONS } from "./functions.js";

/** coefficient(x) · t^exponent. */
export interface PowerTerm {
  readonly exponent: number;
  readonly coefficient: Expression;
}

/** Σ terms + O(t^remainder) as t → 0, by increasing exponents, which need not be whole. */
export interface Series {
  readonly terms: readonly PowerTerm[];
  readonly remainder: number;
}

const MOST_TERMS = 6;
const TAYLOR_DEGREE = 4;
/** A time so early that a condition on t has its value of just after the start. */
const JUST_AFTER_START = 1e-100;

const constant = (coefficient: Expression): Series => collected([{ exponent: 0, coefficient }], Infinity);
const leading = (series: Series): number => series.terms[0]?.exponent ?? series.remainder;
const isFinitePiece = (e: Expression): boolean => nodesOf(e).every((inner) => Number.isFinite(inner.value));

function collected(terms: readonly PowerTerm[], remainder: number): Series {
  const groups: { exponent: number; parts: Expression[] }[] = [];
  for (const { exponent, coefficient } of terms.toSorted((left, right) => left.exponent - right.exponent)) {
    const last = groups.at(-1);
    if (last && exponent - last.exponent < 1e-13) last.parts.push(coefficient);
    else if (exponent < remainder - 1e-13) groups.push({ exponent: snap(exponent), parts: [coefficient] });
  }
  const kept = groups
    .map(({ exponent, parts }) => ({ exponent, coefficient: sum(parts) }))
    .filter(({ coefficient }) => !isNumber(coefficient, 0));
  return { terms: kept.slice(0, MOST_TERMS), remainder: kept[MOST_TERMS]?.exponent ?? remainder };
}

function add(parts: readonly Series[]): Series {
  const remainder = parts.reduce((least, part) => Math.min(least, part.remainder), Infinity);
  return collected(
    parts.flatMap((part) => part.terms),
    remainder,
  );
}

function multiply(left: Series, right: Series): Series {
  const terms = left.terms.flatMap((first) =>
    right.terms.map((second) => ({
      exponent: first.exponent + second.exponent,
      coefficient: product([first.coefficient, second.coefficient]),
    })),
  );
  return collected(terms, Math.min(left.remainder + leading(right), right.remainder + leading(left)));
}

/** The last function that was expanded and its coefficients. The terms of a long series all ask for the same. */
let lastTaylor: { outer: Expression; start: Expression; coefficients: Expression[] } | undefined;

function taylorCoefficients(outer: Expression, start: Expression): Expression[] {
  if (lastTaylor?.outer !== outer || lastTaylor.start !== start) {
    const slopes = [outer];
    for (let degree = 1; degree <= TAYLOR_DEGREE; degree++) {
      slopes.push(scale(1 / degree, differentiate(slopes[degree - 1], "inner")));
    }
    lastTaylor = { outer, start, coefficients: slopes.map((slope) => substitute(slope, { inner: start })) };
  }
  return lastTaylor.coefficients;
}

/** outer(inner) by Taylor's formula, where `outer` is an expression in the variable "inner". */
function compose(outer: Expression, inner: Series): Series | undefined {
  if (leading(inner) < 0 || inner.remainder <= 0) return undefined;
  const coefficients = taylorCoefficients(outer, leading(inner) === 0 ? inner.terms[0].coefficient : number(0));
  if (!coefficients.every(isFinitePiece)) return undefined;
  const change = { terms: inner.terms.filter((term) => term.exponent > 0), remainder: inner.remainder };
  let series: Series = { terms: [], remainder: 0 };
  for (const coefficient of coefficients.toReversed()) series = add([constant(coefficient), multiply(series, change)]);
  return series;
}

/** (c t^p (1 + ...))^q = t^(pq) (c + ...)^q. */
function raise(base: Series, exponent: number): Series | undefined {
  if (base.terms.length === 0) return undefined;
  const shift = (by: number): Series => ({ terms: [{ exponent: by, coefficient: number(1) }], remainder: Infinity });
  if (Number.isInteger(exponent) && exponent > 0 && exponent <= 8) return Array(exponent).fill(base).reduce(multiply);
  const unit = compose(power(variable("inner"), number(exponent)), multiply(base, shift(-leading(base))));
  return unit && multiply(unit, shift(leading(base) * exponent));
}

/** The expansion in powers of t at t = 0; undefined where there is none, as for log(t) or a callback. */
export function expandAtStart(root: Expression): Series | undefined {
  const expand: (e: Expression) => Series | undefined = memoized((e) => {
    if (!dependsOn(e, "t")) return constant(e);
    const [base, exponent] = splitPower(e);
    if (base.kind === "variable") return { terms: [{ exponent, coefficient: number(1) }], remainder: Infinity };
    if (e.kind === "native") return undefined;
    const early = (inner: Expression): Expression => substitute(inner, { t: number(JUST_AFTER_START) });
    if (STEP_FUNCTIONS.includes(e.name)) return constant(early(e));
    if (e.name === "choose") {
      const condition = early(e.args[0]);
      return condition.kind === "number" ? expand(e.args[condition.value ? 1 : 2]) : undefined;
    }
    if (e.name === "abs") return expand(product([e.args[0], early(withArgs({ ...e, name: "sign" }, [e.args[0]]))]));
    const parts = e.args.map(expand);
    if (!parts.every((part) => part !== undefined)) return undefined;
    if (e.kind === "sum") return add(parts);
    if (e.kind === "product") return parts.reduce(multiply);
    if (base !== e) return raise(parts[0], exponent);
    const moving = e.args.findIndex((arg) => dependsOn(arg, "t"));
    const outer = withArgs(e, e.args.with(moving, variable("inner")));
    return dependsOn(outer, "t") ? undefined : compose(outer, parts[moving]);
  });
  return expand(root);
}

/** The limit as t → 0 from above. It holds a number that is not finite if there is none. */
export function limitAtStart(e: Expression): Expression {
  const direct = substitute(e, { t: number(0) });
  const branches = nodesOf(e).some((inner) => STEP_FUNCTIONS.includes(inner.name) && dependsOn(inner, "t"));
  if (isFinitePiece(direct) && !branches) return direct;
  const series = expandAtStart(e);
  if (series && series.remainder > 0) {
    if (leading(series) > 0) return number(0);
    return leading(series) === 0 ? series.terms[0].coefficient : number(Number.NaN);
  }
  if (isFinitePiece(direct)) return direct;
  // What is left holds a logarithm or an essential singularity, as in t² log t and exp(−1/t).
  const [early, earlier] = [1e-75, JUST_AFTER_START].map((t) => substitute(e, { t: number(t) }));
  if (earlier.kind !== "number") return earlier;
  const settled = Math.abs(early.value - earlier.value) <= 1e-14 * Math.max(1, Math.abs(earlier.value));
  if (!settled) return number(Number.NaN);
  const vanishes = Math.abs(earlier.value) < 1e-14 * Math.abs(early.value);
  return vanishes ? number(0) : earlier;
}
