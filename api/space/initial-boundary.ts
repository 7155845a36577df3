import { constantFunction } from "../equation/compile.js";
import type { Boundary, FieldEquation } from "../equation/equation.js";

/**
 * The Dirichlet values that overrule the initial datum of this derivative: the conditions themselves for u(0), and zero
 * for a higher derivative if they are steady. Spaces whose boundary unknowns reach far inside must allow for that.
 */
export function initialBoundary({ boundary }: FieldEquation, derivative: number): Boundary[] {
  const fixed = boundary.filter(({ kind }) => kind === "dirichlet");
  if (derivative === 0) return fixed;
  if (fixed.some(({ value }) => value.dependsOn("t"))) return [];
  return fixed.map((condition) => ({ ...condition, value: constantFunction(0, condition.value.label) }));
}
