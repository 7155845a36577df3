import type { EquationDescription } from "../../equation/description.js";
import { ordersIn } from "../../equation/initial.js";
import { parameterValues, withParams } from "../../equation/params.js";
import { resolveEquation } from "../../equation/resolve.js";
import { checkOptions, quote, suggestion } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { domainFacts } from "../../space/geometry/facts.js";
import { ifSolvable } from "../failures.js";
import type { FitOptions } from "./options.js";

/** A parameter that the fit varies. */
export interface Parameter {
  readonly name: string;
  readonly start: number;
  readonly lower: number;
  readonly upper: number;
  /** Whether the order of some derivative depends on it. */
  readonly isOrder: boolean;
}

/** How far an order stays from the open end of its range. */
const ORDER_MARGIN = 0.01;
const PROBE = 1e-4;

/** Each order of the equation, with the range in which the initial data suit it. */
function ordersOf(equation: EquationDescription): { order: number; least: number; most: number }[] {
  return resolveEquation(equation, domainFacts).fields.flatMap(({ terms, initial }) => {
    const orders = ordersIn(terms);
    const highest = orders.indexOf(Math.max(...orders));
    const floor = (index: number): number => (index === highest ? initial.length - 1 : 0) + ORDER_MARGIN;
    return orders.map((order, index) => ({ order, least: Math.min(order, floor(index)), most: initial.length }));
  });
}

/** The range of a parameter in which the orders, taken as affine in it, are valid. Undefined if none depends on it. */
function orderRange(equation: EquationDescription, name: string, start: number): [number, number] | undefined {
  const orders = ordersOf(equation);
  for (const step of [-PROBE, PROBE]) {
    const moved = ifSolvable(() => ordersOf(withParams(equation, { [name]: start + step })));
    if (moved?.length !== orders.length) continue;
    const ranges = orders.flatMap(({ order, least, most }, index) => {
      const slope = Number(((moved[index].order - order) / step).toPrecision(8));
      const ends = [least, most].map((end) => Number((start + (end - order) / slope).toPrecision(12)));
      return slope === 0 ? [] : [ends.sort((left, right) => left - right)];
    });
    if (ranges.length === 0) return undefined;
    return [Math.max(...ranges.map(([lower]) => lower)), Math.min(...ranges.map(([, upper]) => upper))];
  }
  return undefined;
}

function givenBounds(name: string, bounds: unknown = [-Infinity, Infinity]): readonly number[] {
  const isPair = Array.isArray(bounds) && bounds.length === 2 && bounds.every((end) => typeof end === "number");
  if (isPair && bounds[0] < bounds[1]) return bounds;
  const allowed = "a lower and a larger upper bound, such as [0, Infinity]";
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `fit: the bounds of ${name} must be ${allowed}, but are ${quote(bounds)}.`,
  );
}

/** The parameters to vary, with their bounds. A start outside its bounds moves to the nearer one. */
export function parametersOf(equation: EquationDescription, { vary, bounds = {} }: FitOptions): Parameter[] {
  const values = parameterValues(equation);
  const known = Object.keys(values);
  const names: readonly string[] = typeof vary === "string" ? [vary] : vary;
  const available = known.length > 0 ? `The parameters are ${known.join(", ")}.` : "Name some with .params({ k: 1 }).";
  if (!Array.isArray(names) || names.length === 0 || new Set(names).size < names.length) {
    const allowed = "a list of the parameters to fit, each once";
    throw new FractimeError("INVALID_ARGUMENT", `fit: vary must be ${allowed}, but is ${quote(vary)}. ${available}`);
  }
  checkOptions("fit: bounds", bounds, names);
  return names.map((name) => {
    const key = name === "α" && !known.includes(name) ? "alpha" : name;
    if (!known.includes(key)) {
      const fault = `vary names ${quote(name)}, which is no parameter.${suggestion(String(name), known)}`;
      throw new FractimeError("UNKNOWN_NAME", `fit: ${fault} ${available}`);
    }
    const given = givenBounds(name, bounds[name]);
    const valid = orderRange(equation, name, values[key]);
    const [lower, upper] = valid ? [Math.max(given[0], valid[0]), Math.min(given[1], valid[1])] : given;
    if (lower < upper) {
      return { name, start: Math.min(upper, Math.max(lower, values[key])), lower, upper, isOrder: valid !== undefined };
    }
    const fault = `the bounds ${quote(given)} of ${name} lie outside ${quote(valid)}, where the initial data suit the order`;
    throw new FractimeError("INVALID_ORDER", `fit: ${fault}. Start from an order within the bounds.`);
  });
}
