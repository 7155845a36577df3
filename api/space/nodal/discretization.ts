import { constantFunction } from "../../equation/compile.js";
import type { BoundaryPart, Equation } from "../../equation/equation.js";
import type { ScalarFunction } from "../../equation/scalar-function.js";
import type { Matrix, MatrixStructure, SparseMatrix } from "../../numerics/linear/types.js";
import { DataReader } from "../data-reader.js";
import { facetsOf } from "../geometry/boundary.js";
import { gridPattern } from "../geometry/grid-pattern.js";
import type { LagrangeElement } from "../geometry/lagrange.js";
import { type Lattice, numberNodes } from "../geometry/lattice.js";
import { interleaved, type Mesh, singlePoint } from "../geometry/mesh.js";
import { meshWarnings } from "../geometry/meshing.js";
import { buildPattern, type Connectivity, positionsIn } from "../geometry/pattern.js";
import { cellRule } from "../geometry/rules.js";
import { REFERENCE } from "../geometry/shapes.js";
import { meshOfNodes } from "../geometry/subdivision.js";
import { clearedMatrix } from "../products.js";
import type {
  CellRule,
  Constraint,
  Discretization,
  Form,
  Instant,
  Load,
  Projection,
  QuadratureBatch,
  Reconstruction,
  Sampler,
} from "../space.js";
import { quadratureBatches } from "./batch.js";
import { type CellGroup, cellGroups, facetGroup } from "./cell-group.js";
import { INTEGRANDS, type Integrand } from "./integrands.js";
import type { Integration } from "./integration.js";
import { Integrator } from "./integrator.js";
import { pairedInterpolant } from "./postprocess.js";
import { nodeSampler, PointSampler } from "./sampler.js";

/** What an integral is for. "flux" is against ∇v with a scalar or vector coefficient, and "tensor" with a matrix. */
export type Purpose = "mass" | "flux" | "tensor" | "source" | "reaction" | "projection" | "boundary";

/** What sets one method with nodal unknowns apart from the others. */
export interface NodalMethod {
  readonly degree: number;
  readonly projection: Projection;
  /** "interpolated" stands for the mass matrix times nodal values, and is for loads only. */
  integration(element: LagrangeElement, purpose: Purpose): Integration | "interpolated";
  /** Which nodes of a cell couple, if not all do. */
  readonly partners?: Connectivity["partners"];
}

/** What is known of one part of the boundary. */
interface Trace {
  readonly group: CellGroup;
  integrator?: Integrator;
}

/** Continuous piecewise polynomials on a mesh, with their nodal values as unknowns. */
export class NodalDiscretization implements Discretization {
  readonly size: number;
  readonly structure: MatrixStructure;
  readonly projection: Projection;
  readonly warnings: readonly string[];
  readonly postprocessed?: () => Reconstruction;
  protected readonly lattice: Lattice;
  protected nodes: Sampler;
  private readonly groups: CellGroup[];
  private readonly positions: readonly Int32Array[];
  private readonly integratorsByPurpose = new Map<Purpose, Integrator[] | "interpolated">();
  private readonly traces = new WeakMap<BoundaryPart, Trace>();
  private readonly reader = new DataReader();
  private nodalWork?: { readonly mass: SparseMatrix; readonly values: Float64Array };
  private outputMesh?: Mesh;

  constructor(
    protected readonly mesh: Mesh,
    private readonly method: NodalMethod,
    equation: Pick<Equation, "domain">,
  ) {
    const { dimension } = mesh;
    const grid = method.degree === 1 ? mesh.grid : undefined;
    this.lattice = numberNodes(mesh, method.degree);
    const { coordinates } = this.lattice;
    this.size = coordinates[0].length;
    this.projection = method.projection;
    this.groups = cellGroups(mesh, this.lattice);
    this.nodes = nodeSampler(mesh, this.groups, coordinates);
    const cells = this.groups.map(({ element, unknowns }) => ({
      perCell: element.lattice.length,
      unknowns,
      partners: method.partners,
    }));
    const { pattern, positions } = grid ? gridPattern(grid, cells[0]) : buildPattern(this.size, cells);
    this.positions = positions;
    this.structure = { pattern, dimension, grid, coordinates: () => interleaved(coordinates) };
    const multilinear = REFERENCE[mesh.blocks[0].shape].volume === 1;
    if (multilinear && grid?.every((points) => points > 2)) {
      this.postprocessed = () => pairedInterpolant(mesh, grid, this);
    }
    this.warnings = meshWarnings(equation.domain, method.degree);
  }

  matrix(form: Form, instant: Instant, reuse?: Matrix): SparseMatrix {
    const matrix = clearedMatrix(this.structure.pattern, reuse);
    const { values } = matrix;
    switch (form.kind) {
      case "mass":
        this.add("mass", INTEGRANDS.mass, [form.coefficient], instant, 1, values);
        break;
      case "reactionSlope":
        this.add("reaction", INTEGRANDS.mass, [form.coefficient], instant, 1, values);
        break;
      case "diffusion":
        if ("evaluate" in form.coefficient) {
          this.add("flux", INTEGRANDS.isotropic, [form.coefficient], instant, 1, values);
        } else this.add("tensor", INTEGRANDS.tensor, form.coefficient.flat(), instant, 1, values);
        break;
      case "drift":
        this.add("flux", INTEGRANDS.drift, form.force, instant, -1, values);
        break;
      case "advection":
        this.add("mass", INTEGRANDS.advection, form.velocity, instant, 1, values);
        break;
      case "boundaryMass":
        this.boundaryIntegrator(form.part).add(INTEGRANDS.mass, [form.coefficient], instant, 1, values);
    }
    return matrix;
  }

  addLoad(load: Load, instant: Instant, scale: number, out: Float64Array): void {
    if (load.kind === "point") this.sampler(singlePoint(load.point)).spread(scale, out);
    else if (load.kind === "gradient") this.add("flux", INTEGRANDS.fluxLoad, load.flux, instant, scale, out);
    else if (load.value.constant === 0) return;
    else if (load.kind !== "boundary") this.add(load.kind, INTEGRANDS.load, [load.value], instant, scale, out);
    else this.boundaryIntegrator(load.part).add(INTEGRANDS.load, [load.value], instant, scale, out);
  }

  constraint(part: BoundaryPart): Constraint {
    const unknowns = Int32Array.from(new Set(this.trace(part).group.unknowns)).sort();
    const coordinates = this.lattice.coordinates.map((values) => Float64Array.from(unknowns, (node) => values[node]));
    return { unknowns, values: (g, t, out) => g.evaluate({ count: unknowns.length, coordinates, t }, out) };
  }

  interpolate(f: ScalarFunction, t: number): Float64Array {
    return this.reader.evaluate(f, this.nodes, { t }, new Float64Array(this.size));
  }

  /** By default a rule that is exact beyond the square of the error's leading term, of degree 2 · (degree + 1). */
  quadrature(rule: CellRule = "gauss"): Iterable<QuadratureBatch> {
    return quadratureBatches(this.groups, ({ element }) => cellRule(element.shape, rule, 2 * element.degree + 3));
  }

  sampler(coordinates: readonly Float64Array[]): PointSampler {
    return new PointSampler(this.mesh, this.groups, coordinates);
  }

  output(): { readonly mesh: Mesh; readonly sampler: Sampler } {
    this.outputMesh ??= meshOfNodes(this.mesh, this.lattice);
    return { mesh: this.outputMesh, sampler: this.nodes };
  }

  private add(
    purpose: Purpose,
    integrand: Integrand,
    coefficients: readonly ScalarFunction[],
    instant: Instant,
    scale: number,
    target: Float64Array,
  ): void {
    const integrators = this.integrators(purpose);
    if (integrators !== "interpolated") {
      for (const integrator of integrators) integrator.add(integrand, coefficients, instant, scale, target);
      return;
    }
    this.nodalWork ??= {
      mass: this.matrix({ kind: "mass", coefficient: constantFunction(1, "the mass") }, instant),
      values: new Float64Array(this.size),
    };
    const { mass, values } = this.nodalWork;
    this.reader.evaluate(coefficients[0], this.nodes, instant, values);
    if (!integrand.bilinear) {
      mass.multiplyAdd(scale, values, target);
      return;
    }
    // The derivative of M g(u) is M diag(g′(u)).
    const { columns } = mass.pattern;
    for (let k = 0; k < columns.length; k++) target[k] += scale * mass.values[k] * values[columns[k]];
  }

  private integrators(purpose: Purpose): Integrator[] | "interpolated" {
    const known = this.integratorsByPurpose.get(purpose);
    if (known) return known;
    const integrations = this.groups.map((group) => this.method.integration(group.element, purpose));
    const integrators = integrations.includes("interpolated")
      ? "interpolated"
      : this.groups.map(
          (group, at) => new Integrator(group, integrations[at] as Integration, () => this.positions[at]),
        );
    this.integratorsByPurpose.set(purpose, integrators);
    return integrators;
  }

  private trace(part: BoundaryPart): Trace {
    if (!this.traces.has(part)) this.traces.set(part, { group: facetGroup(this.groups, facetsOf(this.mesh, part)) });
    return this.traces.get(part) as Trace;
  }

  private boundaryIntegrator(part: BoundaryPart): Integrator {
    const trace = this.trace(part);
    if (trace.integrator) return trace.integrator;
    const { element, unknowns } = trace.group;
    let positions: Int32Array | undefined;
    trace.integrator = new Integrator(trace.group, this.method.integration(element, "boundary") as Integration, () => {
      positions ??= positionsIn(this.structure.pattern, { perCell: element.lattice.length, unknowns });
      return positions;
    });
    return trace.integrator;
  }
}
