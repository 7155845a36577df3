import {
  call,
  dependsOn,
  type Expression,
  isNumber,
  memoized,
  number,
  product,
  productKey,
  scale,
  splitCoefficient,
  splitPower,
  sum,
  termsOf,
  withArgs,
} from "./expression.js";
import { compileNumeric } from "./generate.js";

/** time(t) · space(x). */
export interface Pair {
  readonly time: Expression;
  readonly space: Expression;
}

/** Σ time · space + rest. */
export interface Split {
  readonly pairs: readonly Pair[];
  readonly rest: Expression;
}

/** Multiplying out stops where it would give more terms than this, unless a factor is nearly that long already. */
const MOST_PAIRS = 128;
/** Higher powers of sums lose too many digits when multiplied out. */
const LARGEST_POWER = 6;
const LARGEST_EXPONENT = 40;

const isSpatial = (e: Expression): boolean => e.variables.every((name) => /^([xyz]$|normal)/.test(name));
const isTemporal = (e: Expression): boolean => e.variables.every((name) => name === "t");

/** Adds up the pairs whose factors on one side are equal up to a number. */
function collect(pairs: readonly Pair[], shared: keyof Pair): Pair[] {
  const groups = new Map<string, { factor: Expression; others: Expression[] }>();
  for (const pair of pairs) {
    const [coefficient, factor] = splitCoefficient(pair[shared]);
    const key = productKey(factor);
    const group = groups.get(key) ?? { factor, others: [] };
    groups.set(key, group);
    group.others.push(scale(coefficient, shared === "time" ? pair.space : pair.time));
  }
  return [...groups.values()]
    .map(({ factor, others }) =>
      shared === "time" ? { time: factor, space: sum(others) } : { time: sum(others), space: factor },
    )
    .filter(({ time, space }) => !isNumber(time, 0) && !isNumber(space, 0));
}

const isAffordable = (left: number, right: number): boolean =>
  left * right <= Math.max(MOST_PAIRS, 4 * left, 4 * right);

/** The factors of a product, or of a small whole power written out; undefined for anything else. */
function writtenOut(e: Expression): readonly Expression[] | undefined {
  if (e.kind === "product") return e.args;
  const [base, exponent] = splitPower(e);
  return Number.isInteger(exponent) && exponent > 1 && exponent <= LARGEST_POWER
    ? Array(exponent).fill(base)
    : undefined;
}

/** sin or cos of a(t) + b(x) by the addition theorem, or a choice whose condition is in time or in space alone. */
function splitCall(e: Expression, split: (e: Expression) => Split): Pair[] | undefined {
  if (e.name === "choose") {
    const [condition, yes, no] = [e.args[0], split(e.args[1]), split(e.args[2])];
    const side = isTemporal(condition) ? "time" : isSpatial(condition) ? "space" : undefined;
    if (!side || !isNumber(yes.rest, 0) || !isNumber(no.rest, 0)) return undefined;
    return [
      ...yes.pairs.map((pair) => ({ ...pair, [side]: call("choose", condition, pair[side], number(0)) })),
      ...no.pairs.map((pair) => ({ ...pair, [side]: call("choose", condition, number(0), pair[side]) })),
    ];
  }
  if (e.name !== "sin" && e.name !== "cos") return undefined;
  const { pairs, rest } = split(e.args[0]);
  const parts = pairs.map(({ time, space }) => product([time, space]));
  if (!isNumber(rest, 0) || !parts.every((part) => isTemporal(part) || isSpatial(part))) return undefined;
  const [inTime, inSpace] = [sum(parts.filter(isTemporal)), sum(parts.filter((part) => !isTemporal(part)))];
  const turned = e.name === "sin" ? call("cos", inSpace) : scale(-1, call("sin", inSpace));
  return [
    { time: call("cos", inTime), space: call(e.name, inSpace) },
    { time: call("sin", inTime), space: turned },
  ];
}

/** Splits time from space as far as possible, into as few pairs as collecting equal factors gives. */
export function separate(root: Expression): Split {
  const whole = (pairs: readonly Pair[]): Split => ({ pairs: collect(pairs, "space"), rest: number(0) });
  const split: (e: Expression) => Split = memoized((e) => {
    if (isTemporal(e)) return whole([{ time: e, space: number(1) }]);
    if (isSpatial(e)) return whole([{ time: number(1), space: e }]);
    if (e.kind === "sum") {
      const parts = e.args.map(split);
      return { ...whole(parts.flatMap((part) => part.pairs)), rest: sum(parts.map((part) => part.rest)) };
    }
    const unsplit = { pairs: [], rest: e };
    const factors = writtenOut(e)?.map(split);
    if (!factors) {
      const pairs = e.kind === "call" ? splitCall(e, split) : undefined;
      return pairs ? whole(pairs) : unsplit;
    }
    const mixed = factors.filter((factor) => !isNumber(factor.rest, 0));
    if (mixed.length > 1) return unsplit;
    let pairs: readonly Pair[] = [{ time: number(1), space: number(1) }];
    for (const factor of factors) {
      if (!isAffordable(pairs.length, factor.pairs.length)) return unsplit;
      const times = (left: Pair): Pair[] =>
        factor.pairs.map((right) => ({
          time: product([left.time, right.time]),
          space: product([left.space, right.space]),
        }));
      pairs = collect(pairs.flatMap(times), "space");
    }
    if (mixed.length === 0) return { pairs, rest: number(0) };
    return { pairs, rest: product(e.args.with(factors.indexOf(mixed[0]), mixed[0].rest)) };
  });
  const { pairs, rest } = split(root);
  return { pairs: collect(pairs, "time"), rest };
}

/** The terms of an expression once the sums that depend on time are multiplied out, where that is affordable. */
export function multiplyOut(root: Expression): readonly Expression[] {
  const expand: (e: Expression) => readonly Expression[] = memoized((e) => {
    if (!dependsOn(e, "t")) return [e];
    if (e.kind === "sum") return e.args.flatMap(expand);
    let terms: readonly Expression[] = [number(1)];
    for (const factor of writtenOut(e)?.map(expand) ?? [[e]]) {
      if (!isAffordable(terms.length, factor.length)) return [e];
      terms = termsOf(sum(terms.flatMap((left) => factor.map((right) => product([left, right])))));
    }
    return terms;
  });
  return expand(root);
}

/** Writes exp(a(t) + b) as exp(a(t)) · exp(b) wherever a stays so small up to the final time that neither overflows. */
export function factorExponentials(root: Expression, finalTime: number): Expression {
  const visit: (e: Expression) => Expression = memoized((e) => {
    if (isTemporal(e) || !dependsOn(e, "t")) return e;
    const args = e.args.map(visit);
    const same = args.every((arg, index) => arg === e.args[index]) ? e : withArgs(e, args);
    if (e.name !== "exp") return same;
    const terms = multiplyOut(args[0]);
    const [inTime, others] = [sum(terms.filter(isTemporal)), sum(terms.filter((term) => !isTemporal(term)))];
    if (dependsOn(others, "t")) return same;
    const exponent = compileNumeric(inTime, ["t"]);
    const samples = Array.from({ length: 257 }, (_, index) => exponent((finalTime * index) / 256));
    return samples.every((value) => Math.abs(value) <= LARGEST_EXPONENT)
      ? product([call("exp", inTime), call("exp", others)])
      : same;
  });
  return visit(root);
}
