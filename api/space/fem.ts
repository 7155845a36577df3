import { checkNumber } from "../numerics/checks.js";
import { type Configurable, definePart } from "../numerics/part.js";
import type { LagrangeElement } from "./geometry/lagrange.js";
import type { CellShape, Mesh } from "./geometry/mesh.js";
import type { MeshOptions } from "./geometry/meshing.js";
import { cellRule } from "./geometry/rules.js";
import { NodalDiscretization, type NodalMethod, type Purpose } from "./nodal/discretization.js";
import { galerkin } from "./nodal/integration.js";
import { chosenRule, type DataOptions, isFine, nodalSpace } from "./nodal/nodal-space.js";
import type { Space } from "./space.js";

/** The options of {@link fem}. */
export interface FemOptions extends MeshOptions, DataOptions {
  /** 1 (the default) to 3 on intervals and triangles, 1 or 2 on quadrilaterals and tetrahedra, 1 on hexahedra. */
  readonly degree?: number;
}

const HIGHEST_DEGREE: Readonly<Record<CellShape, number>> = {
  interval: 3,
  triangle: 3,
  quadrilateral: 2,
  tetrahedron: 2,
  hexahedron: 1,
};

/** The degree of the rule `"gauss"`. Twice the element's degree makes the mass matrix exact and keeps the order. */
function gaussDegree({ shape, degree }: LagrangeElement, purpose: Purpose, fine: boolean): number {
  if (fine) return 2 * degree;
  if (shape === "tetrahedron") return 5;
  return purpose === "flux" || purpose === "tensor" ? 2 * degree + 2 : 2 * degree + 3;
}

/** Galerkin's method with Lagrange elements. */
export function lagrangeMethod(mesh: Mesh, degree: number, options: DataOptions): NodalMethod {
  return {
    degree,
    projection: options.projection ?? "l2",
    integration(element, purpose) {
      const rule = chosenRule(options, purpose);
      if (rule === "interpolated") return rule;
      return galerkin(element, cellRule(element.shape, rule, gaussDegree(element, purpose, isFine(mesh))));
    },
  };
}

/**
 * Continuous Lagrange finite elements: (κ ∇u, ∇v) for all v of the space. The error is O(h^(degree + 1)) in L2 and
 * O(h^degree) in H1. By default they are linear, with 128 cells on an interval, 32 per side in 2D and 12 in 3D.
 * @example problem().caputo(0.5).space(fem({ degree: 2, cells: 32 })).solve()
 */
export const fem: Configurable<Space, FemOptions> = definePart<Space, FemOptions>(
  "space",
  "fem",
  ["degree", "cells", "shape", "diagonal", "refine", "sourceRule", "reactionRule", "projection"],
  (options) => {
    const degree = checkNumber("fem: degree", options.degree ?? 1, { min: 1, max: 3, integer: true });
    return nodalSpace(options, {
      name: "fem",
      degree,
      refusal(shapes) {
        const shape = shapes.find((each) => degree > HIGHEST_DEGREE[each]);
        if (!shape) return undefined;
        return `fem: degree is ${degree}, but on the shape "${shape}" it is at most ${HIGHEST_DEGREE[shape]}. Lower it, or use legendre on a box.`;
      },
      discretize: (mesh, equation) => new NodalDiscretization(mesh, lagrangeMethod(mesh, degree, options), equation),
    });
  },
);
