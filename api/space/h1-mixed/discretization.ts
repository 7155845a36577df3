import type { BoundaryPart } from "../../equation/equation.js";
import { type ScalarFunction, valuesAt } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Matrix, MatrixStructure } from "../../numerics/linear/types.js";
import { isInPart, SIDE_NAMES } from "../geometry/boundary.js";
import { gridMesh } from "../geometry/grid.js";
import { locate } from "../geometry/locate.js";
import type { Mesh } from "../geometry/mesh.js";
import { cellRule } from "../geometry/rules.js";
import type {
  CellRule,
  Constraint,
  Discretization,
  Form,
  Instant,
  Load,
  Projection,
  QuadratureBatch,
  Sampler,
} from "../space.js";
import { FluxForms } from "./flux-forms.js";
import { cellwiseReader, type FluxLine, FluxReader } from "./flux-reader.js";

/** Why h1Mixed takes Dirichlet conditions only. */
export const DIRICHLET_ONLY =
  "h1Mixed integrates the time derivative by parts, which needs the value of u at both ends. Use mixed or fem for other boundary conditions.";
/** Why h1Mixed takes no point masses. */
export const NO_POINT_MASS =
  "h1Mixed tests with derivatives of continuous elements, which have no value at a point, so it cannot take a point mass. Use fem.";

/** The H1-Galerkin mixed discretisation of an interval, with u eliminated. */
export class H1MixedDiscretization implements Discretization {
  readonly size: number;
  readonly structure: MatrixStructure;
  private readonly forms: FluxForms;
  private readonly grids: Mesh[] = [];
  private readonly batches = new Map<string, QuadratureBatch>();

  constructor(
    private readonly line: FluxLine,
    private readonly isFluxZero: boolean,
    readonly projection: Projection,
    readonly warnings: readonly string[],
  ) {
    this.forms = new FluxForms(line);
    this.size = this.forms.pattern.size;
    this.structure = { pattern: this.forms.pattern, dimension: 1 };
  }

  matrix(form: Form, instant: Instant, reuse?: Matrix): Matrix {
    if (form.kind === "boundaryMass") throw new FractimeError("INCOMPATIBLE_METHOD", DIRICHLET_ONLY);
    return this.forms.matrix(form, instant, reuse);
  }

  addLoad(load: Load, instant: Instant, scale: number, out: Float64Array): void {
    if (load.kind === "boundary") throw new FractimeError("INCOMPATIBLE_METHOD", DIRICHLET_ONLY);
    if (load.kind === "point") throw new FractimeError("INCOMPATIBLE_METHOD", NO_POINT_MASS);
    if (load.kind === "gradient") this.forms.addLoad(load.flux[0], true, instant, scale, out);
    else this.forms.addLoad(load.value, false, instant, scale, out);
  }

  constraint(part: BoundaryPart): Constraint {
    const { size, line } = this;
    const ends = [0, 1].filter((end) => isInPart([SIDE_NAMES[1][0][end]], part));
    const fixed = [this.isFluxZero ? [0, 1] : [0], this.isFluxZero ? [size - 2, size - 1] : [size - 1]];
    const unknowns = Int32Array.from(ends.flatMap((end) => fixed[end]));
    const x = Float64Array.from(ends, (end) => (end === 0 ? line.start : line.end));
    const atEnds = new Float64Array(ends.length);
    const values = (g: ScalarFunction, t: number, out: Float64Array): void => {
      g.evaluate({ count: x.length, coordinates: [x], t }, atEnds);
      out.fill(0, 0, unknowns.length);
      for (const [index, end] of ends.entries()) out[end * (unknowns.length - 1)] = atEnds[index];
    };
    return { unknowns, values };
  }

  /** σ interpolates f′, and u has the end values of f. */
  interpolate(f: ScalarFunction, t: number): Float64Array {
    const { size, line } = this;
    const unknowns = new Float64Array(size);
    const { coordinates } = this.grid(line.fluxDegree);
    f.derivative("x").evaluate({ count: size - 2, coordinates, t }, unknowns.subarray(1));
    if (this.isFluxZero) unknowns.fill(0, 1, 2).fill(0, size - 2);
    [unknowns[0], unknowns[size - 1]] = valuesAt(f, [Float64Array.of(line.start, line.end)], t);
    return unknowns;
  }

  quadrature(rule: CellRule = "gauss"): QuadratureBatch[] {
    const key = JSON.stringify(rule);
    const known = this.batches.get(key);
    if (known) return [known];
    const { start, end, cells, degree, fluxDegree } = this.line;
    const { points, weights: shares } = cellRule("interval", rule, 2 * Math.max(degree, fluxDegree) + 5);
    const reader = cellwiseReader(this.line, Float64Array.from(points.flat()));
    const weights = new Float64Array(reader.count).map(
      (_, point) => (shares[point % shares.length] * (end - start)) / cells,
    );
    const batch = Object.assign(reader, { weights });
    this.batches.set(key, batch);
    return [batch];
  }

  sampler(coordinates: readonly Float64Array[]): Sampler {
    const { cells, reference } = locate(this.grid(1), coordinates);
    return new FluxReader(this.line, cells, reference);
  }

  output(): { mesh: Mesh; sampler: Sampler } {
    const mesh = this.grid(Math.max(this.line.degree, this.line.fluxDegree));
    return { mesh, sampler: this.sampler(mesh.coordinates) };
  }

  /** The mesh with every cell cut into equal parts. */
  private grid(parts: number): Mesh {
    const { start, end, cells } = this.line;
    this.grids[parts] ??= gridMesh([[start, end]], [cells * parts], "interval", "up");
    return this.grids[parts];
  }
}
