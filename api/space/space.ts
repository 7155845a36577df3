import type { BoundaryPart, Equation, SpaceOperator } from "../equation/equation.js";
import type { ScalarFunction } from "../equation/scalar-function.js";
import type { Matrix, MatrixStructure } from "../numerics/linear/types.js";
import type { Part } from "../numerics/part.js";
import type { Mesh } from "./geometry/mesh.js";

/**
 * A quadrature rule on each cell.
 * - `"gauss"`: accurate enough not to show in the result.
 * - `"midpoint"`: the centroid. `"vertex"`: the trapezoidal rule. `"simpson"`: vertices, edge midpoints and centre.
 * - `"lobatto"`: the Gauss-Lobatto nodes of a spectral space.
 * - `{ degree }`: the usual Gauss rule that is exact to this degree; on triangles, 5 is Radon's seven-point rule.
 */
export type CellRule = "gauss" | "midpoint" | "vertex" | "simpson" | "lobatto" | { readonly degree: number };

/** How an initial value enters the space. */
export type Projection = "l2" | "ritz" | "interpolate";

/** The time at which data are taken, and the unknowns of every field if the data depend on them. */
export interface Instant {
  readonly t: number;
  readonly states?: readonly Float64Array[];
}

/** A bilinear form in a trial function u and a test function v. Diffusion and drift carry no boundary term. */
export type Form =
  /** (c u, v), (κ ∇u, ∇v), −(F u, ∇v) and (b · ∇u, v) */
  | Exclude<SpaceOperator, { kind: "biharmonic" }>
  /** (c u, v) by the rule of the reaction's load, so that it is that load's exact derivative */
  | { readonly kind: "reactionSlope"; readonly coefficient: ScalarFunction }
  /** ∫ c u v over a part of the boundary; c may use the normals */
  | { readonly kind: "boundaryMass"; readonly coefficient: ScalarFunction; readonly part: BoundaryPart };

/** A linear form in a test function v. */
export type Load =
  /** (f, v), by the source's rule, the reaction's rule, or accurately for a projection */
  | { readonly kind: "source" | "reaction" | "projection"; readonly value: ScalarFunction }
  /** (q, ∇v), for the Ritz projection */
  | { readonly kind: "gradient"; readonly flux: readonly ScalarFunction[] }
  /** ∫ g v over a part of the boundary; g may use the normals */
  | { readonly kind: "boundary"; readonly value: ScalarFunction; readonly part: BoundaryPart }
  /** v(point) */
  | { readonly kind: "point"; readonly point: readonly number[] };

/** The unknowns that a Dirichlet condition fixes on one part of the boundary. */
export interface Constraint {
  readonly unknowns: Int32Array;
  /** Writes the value of each of them for the boundary data g at time t, in the order of `unknowns`. */
  values(g: ScalarFunction, t: number, out: Float64Array): void;
}

/** Reads functions of the space at fixed points. */
export interface Sampler {
  readonly count: number;
  /** One array for each axis. */
  readonly coordinates: readonly Float64Array[];
  values(unknowns: Float64Array, out: Float64Array): void;
  /** The gradient of the function that `values` reads, by axis. */
  gradients(unknowns: Float64Array, out: readonly Float64Array[]): void;
  /** The space's own approximation of ∇u (a mixed method's flux, a weak gradient), where it differs from `gradients`. */
  fluxes?(unknowns: Float64Array, out: readonly Float64Array[]): void;
}

/** A few thousand quadrature points, with weights that include the cells' sizes. */
export interface QuadratureBatch extends Sampler {
  readonly weights: Float64Array;
}

/** How the unknowns of a space read as a function. */
export interface Reconstruction {
  /** Covers the domain by the rule. A batch is valid until the next one is asked for. */
  quadrature(rule?: CellRule): Iterable<QuadratureBatch>;
  /** A reader at the given points. One outside the domain is an OUTSIDE_DOMAIN error. */
  sampler(coordinates: readonly Float64Array[]): Sampler;
}

/** A space on a domain. It knows forms, not equations; all fields of a system share one. */
export interface Discretization extends Reconstruction {
  /** The number of unknowns of one field, constrained ones included. */
  readonly size: number;
  readonly structure: MatrixStructure;
  readonly projection: Projection;
  /** What the user should know of the mesh or space. */
  readonly warnings: readonly string[];
  /** Row i tests with vᵢ. A sparse result is written into `reuse`, an earlier result for the same form, if given. */
  matrix(form: Form, instant: Instant, reuse?: Matrix): Matrix;
  /** out += scale · load. */
  addLoad(load: Load, instant: Instant, scale: number, out: Float64Array): void;
  constraint(part: BoundaryPart): Constraint;
  /** The space's interpolant of f(·, t). */
  interpolate(f: ScalarFunction, t: number): Float64Array;
  /** The mesh on which results are listed, drawn and saved, and a reader at its vertices. */
  output(): { readonly mesh: Mesh; readonly sampler: Sampler };
  /** A superconvergent reading of the same unknowns, if the space has one. */
  postprocessed?(): Reconstruction;
}

/** A discretisation in space, such as `fem({ degree: 2, cells: 32 })`. */
export interface Space extends Part<"space"> {
  /** The expected orders in the mesh width, of the error in L2 and in H1; Infinity for spectral convergence. */
  readonly rates: { readonly L2: number; readonly H1: number };
  /** Why the space cannot take this equation, and what to use instead; undefined if it can. */
  refusal(equation: Equation): string | undefined;
  /** The options in force on this equation's domain, defaults included, such as `{ degree: 1, cells: 32 }`. */
  resolution(equation: Equation): { readonly cells?: number; readonly degree?: number; readonly refine?: number };
  /** The number of unknowns and the bytes that mesh and one matrix will take, without allocating them. */
  estimate(equation: Equation): { readonly unknowns: number; readonly bytes: number };
  discretize(equation: Equation): Discretization;
}
