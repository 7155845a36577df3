import { type Configurable, definePart } from "../../numerics/part.js";
import { type Linearization, linearizer } from "./linearize.js";
import type { NonlinearTreatment } from "./treatment.js";

type Plain = Configurable<NonlinearTreatment, Record<string, never>>;

function aboutLastLevel(name: string, rate: number, slopes: Linearization["slopes"]): Plain {
  return definePart<NonlinearTreatment, Record<string, never>>("nonlinear", name, [], () => ({
    rate,
    begin({ system, levels }) {
      const linearize = linearizer(system);
      return {
        solve(equations): void {
          linearize(equations, { about: () => levels, slopes });
          equations.correct();
        },
      };
    },
  }));
}

/**
 * One Newton step from the last level: g(U) ≈ g(Uⁿ⁻¹) + g′(Uⁿ⁻¹)(U − Uⁿ⁻¹). One linear solve a step, and second order.
 * @example
 * problem().caputo(0.5).reaction("u*(1-u)").initial(0.1).nonlinear(linearized).solve();
 */
export const linearized: Plain = aboutLastLevel("linearized", 2, "jacobian");

/**
 * Takes reactions and coefficients at the last level: g(Uⁿ⁻¹) and b(Uⁿ⁻¹) · ∇Uⁿ. One linear solve a step, and first order.
 * @example
 * problem().caputo(0.5).reaction("u*(1-u)").initial(0.1).nonlinear(lagged).solve();
 */
export const lagged: Plain = aboutLastLevel("lagged", 1, "frozen");
