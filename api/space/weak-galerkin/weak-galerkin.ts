import type { Domain } from "../../equation/description.js";
import type { Equation } from "../../equation/equation.js";
import { checkChoice, checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import {
  checkMeshOptions,
  type MeshOptions,
  meshOf,
  meshRefusal,
  meshResolution,
  meshSize,
  meshWarnings,
  shapesOf,
} from "../geometry/meshing.js";
import type { Space } from "../space.js";
import { WeakCells } from "./cells.js";
import { WeakGalerkinDiscretization } from "./discretization.js";
import { WeakElement, type WeakGradient } from "./element.js";
import { polynomialCount } from "./simplex-basis.js";

/** The options of {@link weakGalerkin}. */
export interface WeakGalerkinOptions extends Omit<MeshOptions, "shape"> {
  /** The degree k inside the cells: 1 (the default), 2 or 3. Edges have degree k − 1 and weak gradients k + 1. */
  readonly degree?: number;
  /**
   * The weak gradient compares the edge part with the `"projected"` trace of the interior part (the default), or with
   * the trace itself (`"classical"`), which on triangles loses an order and does not converge for degree 1.
   */
  readonly gradient?: WeakGradient;
  /** How initial values enter: by L2 projection onto each cell and edge (`"interpolate"`, the default) or by `"ritz"`. */
  readonly projection?: "interpolate" | "ritz";
}

function refusal({ domain, dimension, fields }: Equation, options: MeshOptions): string | undefined {
  if (!domain) return "weakGalerkin needs a domain. Add one with .domain(), or leave .space() out.";
  if (dimension > 2 || shapesOf(domain, options).includes("quadrilateral")) {
    return "weakGalerkin has no stabiliser, and its weak gradient is known to make up for that on intervals and triangles only. Use fem on these cells.";
  }
  if (fields.some(({ terms }) => terms.some(({ role }) => role === "biharmonic"))) {
    return "weakGalerkin has no mass on its edges, so it cannot split a biharmonic term by solving for the Laplacian. Use fem or legendre.";
  }
  if (fields.some(({ terms, nonlocal }) => nonlocal.length === 0 && terms.every(({ role }) => role !== "diffusion"))) {
    return "weakGalerkin determines the values on edges by diffusion, so every field needs a diffusion term. Use fem.";
  }
  return meshRefusal(domain, options);
}

/**
 * Weak Galerkin elements without a stabiliser, on intervals and triangles; the mesh may have hanging nodes. A function
 * is a polynomial of degree k in each cell and one of degree k − 1 on each edge, and diffusion is (κ ∇_w u, ∇_w v) with
 * the weak gradient ∇_w. The error is of order k + 1 in L2 and k in the energy norm.
 * @example
 * problem().caputo(0.5).domain(rectangle()).diffusion(1).initial("x*y*(1-x)*(1-y)").space(weakGalerkin({ degree: 2, cells: 8 }));
 */
export const weakGalerkin: Configurable<Space, WeakGalerkinOptions> = definePart<Space, WeakGalerkinOptions>(
  "space",
  "weakGalerkin",
  ["degree", "cells", "diagonal", "refine", "gradient", "projection"],
  ({ degree = 1, gradient = "projected", projection = "interpolate", ...meshOptions }) => {
    checkNumber("weakGalerkin: degree", degree, { min: 1, max: 3, integer: true });
    checkChoice("weakGalerkin: gradient", gradient, ["projected", "classical"]);
    checkChoice("weakGalerkin: projection", projection, ["interpolate", "ritz"]);
    checkMeshOptions("weakGalerkin", meshOptions);
    const isClassical = gradient === "classical";
    return {
      rates: isClassical ? { L2: degree === 1 ? 0 : degree, H1: degree - 1 } : { L2: degree + 1, H1: degree },
      refusal: (equation) => refusal(equation, meshOptions),
      resolution: ({ domain }) => ({ degree, ...(domain && meshResolution(domain, meshOptions)) }),
      estimate: ({ domain, dimension }) => {
        const { cells, vertices } = meshSize(domain as Domain, meshOptions);
        const interior = polynomialCount(dimension, degree);
        const onEdges = dimension === 1 ? vertices : degree * (cells + vertices - 1);
        const perCell = interior + (dimension === 1 ? 2 : 3 * degree);
        return { unknowns: cells * interior + onEdges, bytes: cells * (16 * perCell ** 2 + 300) };
      },
      discretize: (equation) => {
        const domain = equation.domain as Domain;
        const mesh = meshOf(domain, meshOptions);
        const warnings = meshWarnings(domain, degree);
        if (isClassical && degree === 1 && mesh.dimension === 2) {
          warnings.push('weakGalerkin of degree 1 does not converge with gradient: "classical". Leave gradient out.');
        }
        const cells = new WeakCells(mesh, new WeakElement(mesh.blocks[0].shape, degree, gradient));
        return new WeakGalerkinDiscretization(cells, projection, warnings);
      },
    };
  },
);
