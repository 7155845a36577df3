import { quote, suggestion } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import type { BoundaryCondition, FieldDescription } from "./description.js";
import type { Boundary, BoundaryPart } from "./equation.js";
import type { FieldReader } from "./field-reader.js";
import { type Expression, isNumber, number, substitute } from "./formula/expression.js";
import { normalVariable } from "./formula/scope.js";
import type { Manufactured } from "./manufacture.js";
import { AXES } from "./scalar-function.js";

/** The sides of a box whose place is fixed by convention: the two ends of the x axis. */
const X_SIDES: readonly string[] = ["left", "right"];

/** Zero if the expression can be seen to vanish on that part of a box's boundary; else the expression. */
export function simplifiedOn(reader: FieldReader, part: BoundaryPart, value: Expression): Expression {
  const { domain } = reader.setting;
  if (domain?.kind !== "box") return value;
  const isExcluded = (name: string): boolean => part.except.includes(name) || part.only?.includes(name) === false;
  const isOnlyInX = part.only?.every((name) => X_SIDES.includes(name));
  const vanishesOn = (axis: number, side: number): boolean => {
    if (axis === 0 ? isExcluded(X_SIDES[side]) : isOnlyInX) return true;
    const normals = AXES.map((_, other) => [normalVariable(other), number(other === axis ? 2 * side - 1 : 0)]);
    const place = { ...Object.fromEntries(normals), [AXES[axis]]: number(domain.bounds[axis][side]) };
    return isNumber(substitute(value, place), 0);
  };
  const vanishes = domain.bounds.every((_, axis) => vanishesOn(axis, 0) && vanishesOn(axis, 1));
  return vanishes ? number(0) : value;
}

/**
 * Whether a field is an ODE at each point, such as an immobile species, and nothing is said of its boundary.
 * The default u = 0 would then spoil the cells beside the boundary.
 */
export function needsNoBoundary({ terms, boundary, exact }: FieldDescription): boolean {
  const isSpatial = terms.some(({ kind }) => ["diffusion", "drift", "advection", "biharmonic"].includes(kind));
  return !isSpatial && boundary.length === 0 && exact === undefined;
}

/** Each condition in force, with the part of the boundary that is left to it. */
function partition(reader: FieldReader): { condition: BoundaryCondition; part: BoundaryPart }[] {
  const { field, setting } = reader;
  const known = setting.facts?.boundaryNames ?? [];
  const named: string[] = [];
  const parts: { condition: BoundaryCondition; part: BoundaryPart }[] = [];
  for (const { condition, where } of field.boundary.toReversed()) {
    if (where === undefined || named.includes(where)) continue;
    if (!known.includes(where)) {
      const list = known.length > 0 ? `Its parts are ${known.map(quote).join(", ")}.` : "It has no named parts.";
      const hint = suggestion(String(where), known);
      throw new FractimeError("UNKNOWN_NAME", `The domain's boundary has no part ${quote(where)}.${hint} ${list}`);
    }
    parts.unshift({ condition, part: { only: [where], except: [...named] } });
    named.push(where);
  }
  if (setting.domain?.kind === "box" && known.every((name) => named.includes(name))) return parts;
  const elsewhere = field.boundary.findLast(({ where }) => where === undefined)?.condition ?? {
    kind: needsNoBoundary(field) ? "neumann" : "dirichlet",
  };
  return [{ condition: elsewhere, part: { except: named } }, ...parts];
}

/** The conditions of a field. Values that were not given come from the exact solution, or are zero. */
export function resolveBoundary(
  reader: FieldReader,
  manufactured: Manufactured | undefined,
  derivesSource: boolean,
): Boundary[] {
  if (reader.field.boundary.length > 0) reader.requireDomain("a boundary condition");
  if (reader.dimension === 0) return [];
  const isBiharmonic = reader.field.terms.some(({ kind }) => kind === "biharmonic");
  return partition(reader).map(({ condition, part }) => {
    const { kind } = condition;
    if (isBiharmonic && kind !== "dirichlet") {
      const reason = "The biharmonic term fixes u and Δu on the whole boundary, so it needs Dirichlet conditions";
      throw new FractimeError("INVALID_ARGUMENT", `${reason}, but got ${kind}. Leave that condition out.`);
    }
    const on = part.only ? ` on ${quote(part.only[0])}` : "";
    const what = `the ${kind} boundary value${on}`;
    const coefficient =
      condition.kind === "robin" ? reader.read(condition.coefficient, `the robin coefficient${on}`) : undefined;
    const derived = (): Expression => {
      // With a source of the user's own, a wall stays a wall whatever the exact solution says.
      if (!manufactured || (kind === "zeroFlux" && !derivesSource)) return number(0);
      if (coefficient) return manufactured.robin(coefficient);
      return kind === "dirichlet" ? manufactured.exact : manufactured.outwardFlux(kind === "zeroFlux");
    };
    const given = condition.kind === "zeroFlux" ? undefined : condition.value;
    const value = given === undefined ? simplifiedOn(reader, part, derived()) : reader.read(given, what);
    return {
      kind,
      part,
      value: reader.compile(value, given === undefined ? `${what} (from the exact solution)` : what),
      coefficient: coefficient && reader.compile(coefficient, `the robin coefficient${on}`),
    };
  });
}
