import { FractimeError } from "../numerics/errors.js";
import type { FieldEquation, PointLoad, Term } from "./equation.js";
import { type FieldReader, isPointMass } from "./field-reader.js";
import { differentiate } from "./formula/differentiate.js";
import { type Expression, isTime, nodesOf, number, splitPower, substitute } from "./formula/expression.js";
import { expandAtStart, limitAtStart } from "./formula/series.js";
import { AXES, type ScalarFunction } from "./scalar-function.js";

/** The orders of all derivatives in time that the terms hold. */
export function ordersIn(terms: readonly Term[]): number[] {
  return terms.flatMap((term) => term.derivative?.orders.map(({ order }) => order) ?? []);
}

/** "u(0)", "u_t(0)", "u_tt(0)", ... */
function initialName(field: string, derivative: number): string {
  return `${field}${derivative > 0 ? "_" : ""}${"t".repeat(derivative)}(0)`;
}

/** The initial values that the highest order needs: those given, then the exact solution's or `fallback`'s. */
export function resolveInitial(
  reader: FieldReader,
  terms: readonly Term[],
  exact: Expression | undefined,
  fallback?: (derivative: number) => Expression,
): (ScalarFunction | PointLoad)[] {
  const { name: field, initial: given = [] } = reader.field;
  const highest = Math.max(...ordersIn(terms));
  const names = Array.from({ length: Math.ceil(highest) }, (_, derivative) => initialName(field, derivative));
  const needs = `An equation of order ${Number(highest.toPrecision(12))} needs ${names.join(" and ")}`;
  if (given.length > names.length) {
    const surplus = `${given.length} values. Leave out ${initialName(field, names.length)}`;
    throw new FractimeError("INVALID_ARGUMENT", `${needs} only, but .initial() has ${surplus}.`);
  }
  const rates = terms.filter(({ role, derivative }) => role === "rate" && derivative?.kind === "riemannLiouville");
  const mustVanish = !Number.isInteger(highest) && ordersIn(rates).includes(highest);

  const expressionOf = (derivative: number, what: string): Expression => {
    const datum = given[derivative];
    if (datum !== undefined && !isPointMass(datum)) return substitute(reader.read(datum, what), { t: number(0) });
    if (fallback) return fallback(derivative);
    // Differences of a callback cannot find the slope of a solution such as t + t^1.1.
    if (exact && (derivative === 0 || typeof reader.field.exact !== "function")) {
      const limit = limitAtStart(differentiate(exact, "t", derivative));
      if (reader.sample(limit, 0).every(Number.isFinite)) return limit;
      const advice = "Choose a solution that is smoother at t = 0, or give .initial() and .source() yourself.";
      throw new FractimeError(
        "NOT_FINITE",
        `${needs}, but the exact solution has no finite ${names[derivative]}. ${advice}`,
      );
    }
    if (mustVanish) return number(0);
    const values = [reader.dimension > 0 ? '"sin(pi*x)"' : "1", ...names.slice(1).map(() => "0")];
    const example = `.initial(${values.join(", ")})`;
    const advice = `Give ${names.length > 1 ? "them in that order" : "it"}, as in ${example}, or give .exact() a formula.`;
    throw new FractimeError(
      "MISSING_DATA",
      `${needs}, but the initial value ${names[derivative]} is missing. ${advice}`,
    );
  };

  return names.map((name, derivative) => {
    const what = `the initial value ${name}`;
    const datum = given[derivative];
    const value = datum !== undefined && isPointMass(datum) ? reader.pointLoad(datum) : expressionOf(derivative, what);
    if (mustVanish && ("point" in value || reader.sample(value, 0).some((sample) => Math.abs(sample) > 1e-14))) {
      const rule = `Where the highest derivative is Riemann-Liouville's, ${name} must be 0, but it is not`;
      throw new FractimeError("INVALID_ARGUMENT", `${rule}. Use .caputo(${highest}) to start from other values.`);
    }
    return "point" in value ? value : reader.compile(value, what);
  });
}

/** The powers of t with which an exact solution leaves its first `count` Taylor terms, seen at two probe points. */
export function leadingPowers(reader: FieldReader, exact: Expression, count: number): FieldEquation["powers"] {
  const probes = reader.setting.facts?.probes ?? [];
  let [leading, singular] = [Infinity, Infinity];
  // Points between two probes avoid the lines of symmetry on which a term may vanish.
  for (const share of probes.length > 0 ? [0.318, 0.859] : [0]) {
    const place = probes.map((values, axis) => [
      AXES[axis],
      number(share * values[0] + (1 - share) * values[values.length - 1]),
    ]);
    const series = expandAtStart(substitute(exact, Object.fromEntries(place)));
    if (!series) return undefined;
    const exponents = series.terms.map(({ exponent }) => exponent);
    const fractional = nodesOf(exact)
      .map(splitPower)
      .filter(([base, exponent]) => isTime(base) && !Number.isInteger(exponent))
      // A fractional power that the expansion did not reach comes no earlier than its remainder.
      .map(([, exponent]) => Math.max(exponent, series.remainder));
    leading = Math.min(
      leading,
      series.remainder,
      ...exponents.filter((exponent) => !Number.isInteger(exponent) || exponent >= count),
    );
    singular = Math.min(singular, ...fractional, ...exponents.filter((exponent) => !Number.isInteger(exponent)));
  }
  return { leading, singular };
}
