import type { EquationDescription } from "./description.js";
import type { FieldEquation } from "./equation.js";
import { call, type Expression, number, power, product, scale, variable } from "./formula/expression.js";
import { isLeftSide } from "./params.js";
import type { ReadTerm } from "./terms.js";

/** Whether nothing but the left side was given. Parameters and the final time do not count. */
export function isModelProblem({ fields, domain }: EquationDescription): boolean {
  if (domain || fields.length !== 1) return false;
  const [{ terms, initial, boundary, exact }] = fields;
  const hasData = Boolean(initial?.length) || boundary.length > 0 || exact !== undefined;
  return terms.length > 0 && terms.every(isLeftSide) && !hasData;
}

/** Adds the model problem's domain (0, 1) and its right side u_xx. */
export function withModelTerms(description: EquationDescription): EquationDescription {
  const [field] = description.fields;
  const fields = [{ ...field, terms: [...field.terms, { kind: "diffusion", coefficient: 1 } as const] }];
  return { ...description, fields, domain: { kind: "box", bounds: [[0, 1]] } };
}

/** u(0) = sin(πx), with higher derivatives zero. The trees are built here so that no parser has to be loaded. */
export function modelInitial(derivative: number): Expression {
  return derivative === 0 ? call("sin", scale(Math.PI, variable("x"))) : number(0);
}

/** E_α(−π² t^α / c) sin(πx), if the left side is the single term c D^α u. */
export function modelSolution(
  rates: readonly ReadTerm[],
): { exact: Expression; powers: FieldEquation["powers"] } | undefined {
  const orders = rates.flatMap(({ term }) => term.derivative?.orders ?? []);
  if (orders.length !== 1 || rates[0].data[0].kind !== "number") return undefined;
  const [{ order, coefficient }] = orders;
  const argument = scale(-(Math.PI ** 2) / coefficient, power(variable("t"), number(order)));
  return {
    exact: product([call("ml", argument, number(order), number(1), number(1)), modelInitial(0)]),
    powers: { leading: order, singular: Number.isInteger(order) ? Infinity : order },
  };
}
