import type { Equation, FieldEquation, Term } from "../equation/equation.js";
import { highestOrder, type TimeTerm } from "../time/scheme.js";

/** The part in time of each term, in the terms' order. */
export function timeTermsOf(terms: readonly Pick<Term, "role" | "derivative">[]): TimeTerm[] {
  let position = 0;
  return terms.map(({ role, derivative }) => ({
    role,
    orders: derivative?.orders ?? [],
    position: derivative ? position++ : -1,
  }));
}

/** The terms of all fields that have a derivative. */
export function derivativesOf(equation: Equation): TimeTerm[] {
  return timeTermsOf(equation.fields.flatMap((field) => field.terms)).filter(({ orders }) => orders.length > 0);
}

/** Every order in the equation. */
export function ordersOf(equation: Equation): number[] {
  return derivativesOf(equation).flatMap((term) => term.orders.map(({ order }) => order));
}

/** The field's highest order α. */
export function leadingOrder(field: FieldEquation): number {
  return highestOrder(timeTermsOf(field.terms));
}

/**
 * The least power t^σ, not a whole one, that solutions of this equation usually contain. Integrating it α times turns
 * the right side into t^α, a Riemann-Liouville term on u(0) into t^(α−γ), and a lower Caputo term into t^(2α−γ).
 */
export function usualSingularity(field: FieldEquation): number {
  const leading = leadingOrder(field);
  const startsAtZero = "constant" in field.initial[0] && field.initial[0].constant === 0;
  const powers = field.terms.flatMap(({ derivative }) =>
    (derivative?.orders ?? []).map(({ order }) => {
      return derivative?.kind === "riemannLiouville" && !startsAtZero ? leading - order : 2 * leading - order;
    }),
  );
  return Math.min(...powers.filter((power) => !Number.isInteger(power)));
}

/** The σ to plan a mesh for: the usual one, unless the exact solution is rougher still. */
export function plannedSingularity(field: FieldEquation): number {
  const usual = usualSingularity(field);
  // An infinite source under whole orders, like t^(−1/2), leaves a singularity that the orders do not show.
  const fromSource = field.singularSource && !field.powers && usual > 1 ? leadingOrder(field) - 0.5 : Infinity;
  // At order 1, grading damps the fast modes of rough data as it does just below 1.
  const parabolic = leadingOrder(field) === 1 ? 1 : Infinity;
  return Math.min(usual, parabolic, fromSource, field.powers?.singular ?? Infinity);
}

/** Whether u_t is expected to be infinite at t = 0. */
export function startsSteeply(field: FieldEquation): boolean {
  return (field.powers?.leading ?? usualSingularity(field)) < 1;
}
