import type { Domain } from "../../equation/description.js";
import type { Equation } from "../../equation/equation.js";
import { checkChoice, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Behavior } from "../../numerics/part.js";
import { boundaryOf } from "../geometry/boundary.js";
import { latticeOf } from "../geometry/lagrange.js";
import type { CellShape, Mesh } from "../geometry/mesh.js";
import {
  cellsPerAxis,
  checkMeshOptions,
  DEFAULT_CELLS,
  dimensionOf,
  type MeshOptions,
  meshOf,
  meshRefusal,
  meshResolution,
  meshSize,
  shapesOf,
} from "../geometry/meshing.js";
import { checkCellRule } from "../geometry/rules.js";
import { CUBE } from "../geometry/shapes.js";
import type { CellRule, Discretization, Projection, Space } from "../space.js";
import type { Purpose } from "./discretization.js";

/** A rule for a load. `"interpolated"` integrates the nodal interpolant of the data exactly. */
export type LoadRule = Exclude<CellRule, "lobatto"> | "interpolated";

/** How data enter a space. */
export interface DataOptions {
  /** How the source is integrated. The default, `"gauss"`, is accurate enough not to show in the result. */
  readonly sourceRule?: LoadRule;
  /** How the reaction and its derivative are integrated. The default is `"gauss"`. */
  readonly reactionRule?: LoadRule;
  /** How initial values enter: `"l2"` (the default), `"ritz"` or `"interpolate"`. */
  readonly projection?: Projection;
}

/** The rule that the options choose for an integral. */
export function chosenRule({ sourceRule = "gauss", reactionRule = "gauss" }: DataOptions, purpose: Purpose): LoadRule {
  if (purpose === "source") return sourceRule;
  return purpose === "reaction" ? reactionRule : "gauss";
}

/**
 * Whether a mesh is so fine that the least rule which keeps the order will do. That rule's error is one power of h
 * smaller than the discretisation error, and it has a third to a half of the points. On a line, points are cheap.
 */
export function isFine({ dimension, coordinates }: Mesh): boolean {
  return coordinates[0].length > [Infinity, 64 ** 2, 24 ** 3][dimension - 1];
}

/** What a space with nodal unknowns declares. */
export interface NodalDeclaration {
  readonly name: string;
  readonly degree: number;
  /** Whether it lives on the grid of a box, and not on a mesh of the user's choice. */
  readonly onGrid?: boolean;
  /** Why it cannot work on these cells of this domain. */
  refusal(shapes: readonly CellShape[], domain: Domain): string | undefined;
  discretize(mesh: Mesh, equation: Equation): Discretization;
}

/** Checks the options that all spaces with nodal unknowns share, and builds the rest of the space from them. */
export function nodalSpace(options: MeshOptions & DataOptions, declaration: NodalDeclaration): Behavior<Space> {
  const { name, degree, onGrid } = declaration;
  checkMeshOptions(name, options);
  for (const option of ["sourceRule", "reactionRule"] as const) {
    if (options[option] !== undefined) checkCellRule(`${name}: ${option}`, options[option], ["interpolated"]);
  }
  if (options.projection !== undefined) {
    checkChoice(`${name}: projection`, options.projection, ["l2", "ritz", "interpolate"]);
  }

  const meshing = (domain: Domain): MeshOptions => {
    if (domain.kind === "mesh") return options;
    const dimension = dimensionOf(domain);
    const isCostly = dimension + degree > 4;
    const { cells = DEFAULT_CELLS[dimension] / (isCostly ? 2 : 1) } = options;
    return { ...options, cells, shape: onGrid ? (CUBE[dimension] as CellShape) : options.shape };
  };

  const refusal = ({ domain }: Equation): string | undefined => {
    if (!domain) return `${name} needs a domain. Add one, such as .domain(interval()), or leave out .space().`;
    const unsuitable = declaration.refusal(shapesOf(domain, meshing(domain)), domain);
    if (unsuitable) return unsuitable;
    const unmeshable = meshRefusal(domain, meshing(domain));
    if (unmeshable) return `${name}: ${unmeshable}`;
    const [hanging] = domain.kind === "mesh" ? boundaryOf(meshOf(domain)).hanging : [];
    if (!hanging) return undefined;
    return `${name} needs a conforming mesh, but this one has a hanging node or overlapping cells near ${quote(hanging.center)}. Use weakGalerkin, or split the cells there.`;
  };

  return {
    rates: { L2: degree + 1, H1: degree },
    refusal,
    resolution: ({ domain }) => ({ degree, ...(domain && meshResolution(domain, meshing(domain))) }),
    estimate({ domain }) {
      if (!domain) return { unknowns: 1, bytes: 8 };
      const dimension = dimensionOf(domain);
      const { cells, vertices } = meshSize(domain, meshing(domain));
      const unknowns =
        domain.kind === "box"
          ? cellsPerAxis(domain, meshing(domain)).reduce((product, count) => product * (degree * count + 1), 1)
          : vertices * degree ** dimension;
      const nodes = Math.max(...shapesOf(domain, meshing(domain)).map((shape) => latticeOf(shape, degree).length));
      const entries = Math.min(cells * nodes ** 2, unknowns * (degree + 2) ** dimension);
      // Each cell has its lists of nodes, matrix positions and size; each entry has a column and a value.
      return { unknowns, bytes: cells * (8 * nodes + 4 * nodes ** 2 + 12) + 12 * entries + 8 * dimension * unknowns };
    },
    discretize(equation) {
      const reason = refusal(equation);
      if (reason) throw new FractimeError("INCOMPATIBLE_METHOD", reason);
      const domain = equation.domain as Domain;
      return declaration.discretize(meshOf(domain, meshing(domain)), equation);
    },
  };
}
