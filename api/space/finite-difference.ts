import type { Equation } from "../equation/equation.js";
import { type Configurable, definePart } from "../numerics/part.js";
import { BATCH_POINTS } from "./data-reader.js";
import { tabulate } from "./geometry/lagrange.js";
import type { Mesh } from "./geometry/mesh.js";
import type { MeshOptions } from "./geometry/meshing.js";
import { cellRule } from "./geometry/rules.js";
import { REFERENCE } from "./geometry/shapes.js";
import { NodalDiscretization, type NodalMethod } from "./nodal/discretization.js";
import { gridReader } from "./nodal/grid-points.js";
import { galerkin, type Integration, remembered } from "./nodal/integration.js";
import { nodalSpace } from "./nodal/nodal-space.js";
import type { CellRule, Projection, QuadratureBatch, Space } from "./space.js";

/** The options of {@link finiteDifference}. */
export interface FiniteDifferenceOptions extends Pick<MeshOptions, "cells"> {
  /** How initial values enter: `"interpolate"` (the default), `"ritz"`, or `"l2"`, which keeps the integral of rough data. */
  readonly projection?: Projection;
}

/**
 * Samples each component of a flux at the midpoints of the edges along it. That gives the conservative differences
 * κ(i + ½) (u(i + 1) − u(i))/h and F(i + ½) (u(i + 1) + u(i))/2.
 */
const alongEdges = remembered((element, corners): Integration => {
  const edges = corners.points.flatMap((corner) =>
    corner.flatMap((place, axis) => (place === 0 ? [{ axis, midpoint: corner.with(axis, 0.5) }] : [])),
  );
  const points = edges.map((edge) => edge.midpoint);
  const { values, gradients } = tabulate(element, points);
  const tangential = gradients.map((slopes, edge) =>
    slopes.map((slope, index) => (index % element.dimension === edges[edge].axis ? slope : 0)),
  );
  const basis = { values, gradients: tangential };
  return { element, rule: { points, weights: points.map(() => 2 / corners.points.length) }, trial: basis, test: basis };
});

/**
 * Tests with the dual basis ψ = Π (3φ − 1), for which (φᵢ, ψⱼ) is the diagonal mass matrix. The projection keeps the
 * integral of its data and, unlike a mean against φ, reproduces linear functions on the boundary too.
 */
const againstDualBasis = remembered((element, rule): Integration => {
  const values = rule.points.map((point) =>
    Float64Array.from(element.lattice, (vertex) =>
      vertex.reduce((product, end, axis) => product * (3 * (end === 1 ? point[axis] : 1 - point[axis]) - 1), 1),
    ),
  );
  return { element, rule, trial: tabulate(element, rule.points), test: { values, gradients: [] } };
});

/**
 * Finite differences, each row scaled by its trapezoidal weight, are multilinear elements under the trapezoidal rule.
 * On the boundary that is the method of ghost points.
 */
function differenceMethod(mesh: Mesh, equation: Equation, projection: Projection): NodalMethod {
  const hasMixedDerivatives = equation.fields.some(({ terms }) =>
    terms.some(({ operator }) => operator.kind === "diffusion" && !("evaluate" in operator.coefficient)),
  );
  const { vertices } = REFERENCE[mesh.blocks[0].shape];
  const areCoupled = (one: readonly number[], other: readonly number[]): boolean =>
    one.filter((place, axis) => place !== other[axis]).length <= (hasMixedDerivatives ? 2 : 1);
  return {
    degree: 1,
    projection,
    partners: vertices.map((vertex) => [...vertices.keys()].filter((other) => areCoupled(vertex, vertices[other]))),
    integration(element, purpose) {
      if (purpose === "source" || purpose === "reaction") return "interpolated";
      if (purpose === "projection" && projection === "l2") {
        return againstDualBasis(element, cellRule(element.shape, "gauss"));
      }
      return (purpose === "flux" ? alongEdges : galerkin)(element, cellRule(element.shape, "vertex"));
    },
  };
}

/** Unless a rule is named, norms are sums over the grid points. */
class GridDiscretization extends NodalDiscretization {
  private readonly readRun: ReturnType<typeof gridReader>;

  constructor(mesh: Mesh, equation: Equation, projection: Projection) {
    super(mesh, differenceMethod(mesh, equation, projection), equation);
    this.readRun = gridReader(mesh.coordinates, mesh.grid as readonly number[]);
    this.nodes = this.readRun(0, this.size);
  }

  override *quadrature(rule?: CellRule): Iterable<QuadratureBatch> {
    if (rule !== undefined) return yield* super.quadrature(rule);
    for (let first = 0; first < this.size; first += BATCH_POINTS) {
      yield this.readRun(first, Math.min(BATCH_POINTS, this.size - first));
    }
  }
}

/**
 * Central differences of second order on an interval, rectangle or box: the 3-, 5- or 7-point Laplacian, in
 * conservative form where coefficients vary. Norms are sums over the grid; between its points u is multilinear.
 * @example problem().caputo(0.5).space(finiteDifference({ cells: 100 })).solve()
 */
export const finiteDifference: Configurable<Space, FiniteDifferenceOptions> = definePart<
  Space,
  FiniteDifferenceOptions
>("space", "finiteDifference", ["cells", "projection"], (options) => ({
  ...nodalSpace(options, {
    name: "finiteDifference",
    degree: 1,
    onGrid: true,
    refusal: (_, { kind }) =>
      kind === "box" ? undefined : "finiteDifference needs an interval, a rectangle or a box. Use fem on this domain.",
    discretize: (mesh, equation) => new GridDiscretization(mesh, equation, options.projection ?? "interpolate"),
  }),
  rates: { L2: 2, H1: 2 },
}));
