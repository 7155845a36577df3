import { checkChoice, checkNumber, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { notData } from "./compile.js";
import type { BoundaryCondition, Data, Nonlocal, Place, PointMass } from "./description.js";
import { parseFormula } from "./formula/syntax.js";
import { AXES } from "./scalar-function.js";

/** Returns the value if it is a finite number, a readable formula or a function. `label` reads like "the source". */
export function checkData<Value>(label: string, value: Value): Value {
  if (typeof value === "string") parseFormula(value, label);
  else if (typeof value !== "function" && !Number.isFinite(value)) throw notData(label, value);
  return value;
}

const optionalValue = (owner: string, value: Data | undefined): { value?: Data } =>
  value === undefined ? {} : { value: checkData(`the value of ${owner}()`, value) };

/**
 * The boundary condition u = g. Without g, the values are the exact solution's, or else 0.
 * @example
 * problem().boundary(dirichlet("sin(t)"), "left");
 */
export function dirichlet(value?: Data): BoundaryCondition {
  return { kind: "dirichlet", ...optionalValue("dirichlet", value) };
}

/**
 * The boundary condition κ ∂u/∂n = g, with n the outward normal. If the diffusion term has a memory, it acts on u here
 * too. Without g, the flux is the exact solution's, or else 0.
 * @example
 * problem().boundary(neumann(0), "right"); // an insulated end
 */
export function neumann(value?: Data): BoundaryCondition {
  return { kind: "neumann", ...optionalValue("neumann", value) };
}

/**
 * The boundary condition κ ∂u/∂n + c u = g, with n the outward normal. If the diffusion term has a memory, it acts on u
 * here too. Without g, the values are the exact solution's, or else 0.
 * @example
 * problem().boundary(robin(2, 2 * 20)); // exchange with surroundings at u = 20
 */
export function robin(coefficient: Data, value?: Data): BoundaryCondition {
  return {
    kind: "robin",
    coefficient: checkData("the coefficient of robin()", coefficient),
    ...optionalValue("robin", value),
  };
}

/**
 * A wall that nothing crosses: κ ∂u/∂n − (F · n) u = 0, the flux of diffusion and drift together.
 * @example
 * problem().drift("-x").boundary(zeroFlux);
 */
export const zeroFlux: { readonly kind: "zeroFlux" } & (() => BoundaryCondition) = Object.freeze(
  Object.assign((): BoundaryCondition => ({ kind: "zeroFlux" }), {
    kind: "zeroFlux" as const,
    toJSON: (): BoundaryCondition => ({ kind: "zeroFlux" }),
  }),
);

/**
 * A diffusion coefficient a(s) that depends on the whole solution: s = ∫u for `of: "integral"` (the default), and
 * s = ∫|∇u|² for `of: "energy"`.
 * @example
 * problem().diffusion(nonlocal("3 + sin(s)", { of: "energy" }));
 */
export function nonlocal(
  coefficient: string | ((s: number) => number),
  options: { readonly of?: "integral" | "energy" } = {},
): Nonlocal {
  checkOptions("nonlocal", options, ["of"]);
  if (typeof coefficient !== "string" && typeof coefficient !== "function") {
    const allowed = 'a formula in s such as "3 + sin(s)", or a callback such as (s) => 3 + s';
    throw new FractimeError("INVALID_ARGUMENT", `nonlocal takes ${allowed}, but got ${quote(coefficient)}.`);
  }
  const of = checkChoice("nonlocal: of", options.of ?? "integral", ["integral", "energy"]);
  return { kind: "nonlocal", coefficient: checkData("the nonlocal coefficient", coefficient), of };
}

/**
 * The datum mass · δ(x − place), as an initial value or a source. The mass is 1 by default.
 * @example
 * problem().domain(interval(0, 10)).initial(pointMass({ x: 5, mass: 10 }));
 */
export function pointMass(options: Place & { readonly mass?: number }): PointMass {
  checkOptions("pointMass", options, [...AXES, "mass"]);
  const axes = AXES.filter((axis) => axis === "x" || options[axis] !== undefined);
  const place = Object.fromEntries(axes.map((axis) => [axis, checkNumber(`pointMass: ${axis}`, options[axis])]));
  return { kind: "pointMass", ...place, mass: checkNumber("pointMass: mass", options.mass ?? 1) };
}
