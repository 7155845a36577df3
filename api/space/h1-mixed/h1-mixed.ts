import type { BoxDomain } from "../../equation/description.js";
import type { Equation, FieldEquation } from "../../equation/equation.js";
import { checkChoice, checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { DEFAULT_CELLS } from "../geometry/meshing.js";
import type { Space } from "../space.js";
import { DIRICHLET_ONLY, H1MixedDiscretization, NO_POINT_MASS } from "./discretization.js";
import { startsSmoothly } from "./smooth-start.js";

/** The options of {@link h1Mixed}. */
export interface H1MixedOptions {
  /** The number of equal cells; 128 by default. */
  readonly cells?: number;
  /** The degree of u, from 1 (the default) to 3. */
  readonly degree?: number;
  /** The degree of the flux σ = u_x, from 1 to 3; by default that of u. */
  readonly fluxDegree?: number;
  /** `"natural"` (the default) leaves σ free at the ends. `"zero"` fixes it to 0, which is right only while u is flat there. */
  readonly fluxBoundary?: "natural" | "zero";
  /**
   * How σ starts: `"interpolate"` takes u₀′ at the nodes, and `"l2"` projects it, jumps of u₀ included. The default is
   * to interpolate, unless u₀ jumps, differs from the boundary values or is too steep for that.
   */
  readonly projection?: "interpolate" | "l2";
}

const ZERO_FLUX_WARNING =
  'fluxBoundary: "zero" forces u_x = 0 at the ends. Unless the solution is flat there, it solves another problem.';
const JUMP_WARNING =
  'The initial value jumps, is steep or differs from the boundary values, which interpolating its slope misses. Use projection: "l2".';

function fieldRefusal({ terms, nonlocal, boundary, initial, pointSources }: FieldEquation): string | undefined {
  if (terms.some(({ role }) => role === "biharmonic")) {
    return "h1Mixed has one derivative of the flux to work with, and a biharmonic term needs more. Use fem or legendre.";
  }
  if (nonlocal.length > 0) {
    return "h1Mixed tests with derivatives, so its forms do not give the integrals on which a nonlocal coefficient depends. Use fem or legendre.";
  }
  if (boundary.some(({ kind }) => kind !== "dirichlet")) return DIRICHLET_ONLY;
  return pointSources.length > 0 || initial.some((datum) => "mass" in datum) ? NO_POINT_MASS : undefined;
}

function refusal({ domain, dimension, fields }: Equation): string | undefined {
  if (domain?.kind !== "box" || dimension !== 1) {
    return "h1Mixed recovers u by integrating its flux along a line, so it needs an interval(a, b). Use mixed or fem on this domain.";
  }
  return fields.map(fieldRefusal).find(Boolean);
}

/**
 * H1-Galerkin mixed elements on an interval: the equation is tested with −w_x, which makes the flux σ = u_x
 * the unknown, and u follows from (u_x, v_x) = (σ, v_x). Both are continuous, and their degrees are independent.
 * @example
 * problem().caputo(0.5).space(h1Mixed({ cells: 64 })).solve();
 */
export const h1Mixed: Configurable<Space, H1MixedOptions> = definePart<Space, H1MixedOptions>(
  "space",
  "h1Mixed",
  ["cells", "degree", "fluxDegree", "fluxBoundary", "projection"],
  ({ cells = DEFAULT_CELLS[1], degree = 1, fluxDegree = degree, fluxBoundary = "natural", projection }) => {
    checkNumber("h1Mixed: cells", cells, { min: 1, integer: true });
    checkNumber("h1Mixed: degree", degree, { min: 1, max: 3, integer: true });
    checkNumber("h1Mixed: fluxDegree", fluxDegree, { min: 1, max: 3, integer: true });
    checkChoice("h1Mixed: fluxBoundary", fluxBoundary, ["natural", "zero"]);
    if (projection !== undefined) checkChoice("h1Mixed: projection", projection, ["interpolate", "l2"]);
    const isFluxZero = fluxBoundary === "zero";
    const unknowns = cells * fluxDegree + 3;
    return {
      rates: { L2: Math.min(degree, fluxDegree) + 1, H1: Math.min(degree, fluxDegree + 1) },
      refusal,
      resolution: () => ({ cells, degree }),
      estimate: () => ({ unknowns, bytes: 400 * unknowns }),
      discretize: ({ domain, fields }) => {
        const [[start, end]] = (domain as BoxDomain).bounds;
        const line = { start, end, cells, degree, fluxDegree };
        const isSmooth = fields.every((field) => startsSmoothly(field, line));
        const warnings = [
          ...(isFluxZero ? [ZERO_FLUX_WARNING] : []),
          ...(projection === "interpolate" && !isSmooth ? [JUMP_WARNING] : []),
        ];
        return new H1MixedDiscretization(line, isFluxZero, projection ?? (isSmooth ? "interpolate" : "l2"), warnings);
      },
    };
  },
);
