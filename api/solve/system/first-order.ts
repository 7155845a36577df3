import { Assembler } from "./assembler.js";
import { constantMatrix, type LinearTerm, type System } from "./system.js";

const FIRST_DERIVATIVE = { kind: "caputo", orders: [{ order: 1, coefficient: 1 }] } as const;

/**
 * The same system with u′, u″, ... as fields of their own, so that no order exceeds 1. Over long times the Taylor
 * polynomial of the initial data grows far beyond u, and subtracting it would cost the digits that this form keeps.
 * It multiplies the unknowns, so it is for ordinary differential equations.
 */
export function withDerivativeFields(system: System): System {
  const isHigh = ({ derivative }: LinearTerm): boolean => derivative?.orders.some(({ order }) => order > 1) ?? false;
  if (system.terms.some((term) => isHigh(term) && term.derivative?.kind === "riemannLiouville")) return system;
  const mass = new Assembler(system.discretization).unit("mass");
  const fields = system.fields.map((field) => ({ ...field, taylor: field.taylor.slice(0, 1) }));
  const definitions: LinearTerm[] = [];
  /** fieldOf[f][m] holds the m-th derivative of field f. */
  const fieldOf = system.fields.map(({ taylor, constraints }, field) => {
    const chain = [field];
    for (const initial of taylor.slice(1)) {
      const row = fields.push({ taylor: [initial], constraints, load: { fixed: [], varying: [] } }) - 1;
      const lower = chain[chain.push(row) - 2];
      definitions.push({
        row,
        column: lower,
        role: "rate",
        derivative: FIRST_DERIVATIVE,
        matrix: constantMatrix(mass),
      });
      definitions.push({ row, column: row, role: "rate", matrix: constantMatrix(mass, -1) });
    }
    return chain;
  });
  const lowered = system.terms.flatMap((term): LinearTerm[] => {
    const { derivative } = term;
    if (!derivative || !isHigh(term)) return [term];
    return fieldOf[term.column].flatMap((column, whole) => {
      const own = derivative.orders.filter(({ order }) => Math.max(0, Math.ceil(order) - 1) === whole);
      const orders = own.map(({ order, coefficient }) => ({ order: order - whole, coefficient }));
      return orders.length > 0 ? [{ ...term, column, derivative: { ...derivative, orders } }] : [];
    });
  });
  return { ...system, fields, terms: [...lowered, ...definitions] };
}
