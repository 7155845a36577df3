import { checkNumber, quote, suggestion } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { dataExpression } from "./compile.js";
import type { DerivativeDescription, EquationDescription, Order, TermDescription } from "./description.js";
import { snap } from "./formula/expression.js";
import { barring, spelledOut } from "./formula/scope.js";

type Params = Readonly<Record<string, number>>;

/** Whether a term is a single derivative of the left side. */
export function isDerivative(term: TermDescription): term is Extract<TermDescription, DerivativeDescription> {
  return term.kind === "caputo" || term.kind === "riemannLiouville";
}

/** Whether a term stands on the left side: a derivative in time, single or distributed. */
export function isLeftSide(term: TermDescription): boolean {
  return isDerivative(term) || term.kind === "distributed";
}

/** The value of an order, which may be a formula in the parameters. */
export function orderValue(order: Order, label: string, params: Params): number {
  if (typeof order === "number") return order;
  const barred = barring([..."xyztu"], "an order is a constant; it may use only parameters.");
  return snap(dataExpression(order, label, { dimension: 0, fields: [], params, barred }).value);
}

const keyOf = (params: Params, name: string): string | undefined =>
  Object.keys(params).find((key) => spelledOut(key) === spelledOut(name));

/** The left-side terms whose order `alpha` names, and that order; undefined if it is a parameter or names none. */
function impliedAlpha(description: EquationDescription): { value: number; terms: TermDescription[] } | undefined {
  const { fields, params } = description;
  if (keyOf(params, "alpha") || fields.some(({ name }) => spelledOut(name) === "alpha")) return undefined;
  const orders = fields
    .flatMap((field) => field.terms.filter(isDerivative))
    // An order that is written in terms of alpha, such as "2*alpha", follows it.
    .filter(({ order }) => typeof order === "number" || !/\balpha\b|α/.test(order))
    .map((term) => ({ term, value: orderValue(term.order, `the order of .${term.kind}()`, params) }));
  const fractional = orders.filter(({ value }) => !Number.isInteger(value));
  // If nothing else could be meant, alpha names a whole order too, so that a formula in alpha also holds at order 1.
  const hasOtherOrders = fields.some(({ terms }) =>
    terms.some((term) => term.kind === "distributed" || ("memory" in term && term.memory)),
  );
  const named = fractional.length > 0 || hasOtherOrders ? fractional : orders;
  if (new Set(named.map(({ value }) => value)).size !== 1) return undefined;
  return { value: named[0].value, terms: named.map(({ term }) => term) };
}

/** The named parameters, with `alpha` where it names the left side's one non-integer order. */
export function parameterValues(description: EquationDescription): Record<string, number> {
  const alpha = impliedAlpha(description);
  return alpha ? { ...description.params, alpha: alpha.value } : { ...description.params };
}

/** The description with new values for some of its parameters. `alpha` changes the order where it names one. */
export function withParams(description: EquationDescription, values: Params): EquationDescription {
  const alpha = impliedAlpha(description);
  const params = { ...description.params };
  let { fields } = description;
  for (const [name, value] of Object.entries(values)) {
    const key = keyOf(description.params, name);
    if (key === undefined && !(alpha && spelledOut(name) === "alpha")) {
      const known = Object.keys(parameterValues(description));
      const list = known.length > 0 ? `Its parameters are ${known.join(", ")}.` : "It has none.";
      const advice = `${suggestion(name, known)} ${list} Define one with .params(), and use its name in a formula or an order.`;
      throw new FractimeError("UNKNOWN_NAME", `The problem has no parameter ${quote(name)}.${advice}`);
    }
    checkNumber(`The parameter ${name}`, value);
    if (key !== undefined) params[key] = value;
    else {
      // A whole order could no longer be told from the others, so it keeps its name through a parameter.
      const order = Number.isInteger(value) ? "alpha" : value;
      if (order === "alpha") params.alpha = value;
      const reorder = (term: TermDescription): TermDescription =>
        isDerivative(term) && alpha?.terms.includes(term) ? { ...term, order } : term;
      fields = description.fields.map((field) => ({ ...field, terms: field.terms.map(reorder) }));
    }
  }
  return { ...description, fields, params };
}

/** A parameter named alpha hides the order's own name. That is allowed, but easily meant to change the order. */
export function hiddenOrderWarnings({ fields, params }: EquationDescription): string[] {
  const key = keyOf(params, "alpha");
  const orders = fields.flatMap((field) => field.terms.filter(isDerivative)).map(({ order }) => order);
  const fractional = new Set(orders.filter((order) => !Number.isInteger(order)));
  const [order] = fractional;
  if (key === undefined || fractional.size !== 1 || typeof order !== "number" || order === params[key]) return [];
  return [
    `The parameter ${key} is ${params[key]}, but the order stays ${order}. To tie them, write .caputo("${key}").`,
  ];
}
