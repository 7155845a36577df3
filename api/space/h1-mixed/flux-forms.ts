import type { ScalarFunction } from "../../equation/scalar-function.js";
import { sparseMatrix } from "../../numerics/linear/sparse.js";
import type { Matrix, Pattern, SparseMatrix } from "../../numerics/linear/types.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import { checkDiffusion, DataReader, dependsOnFields } from "../data-reader.js";
import { clearedMatrix } from "../products.js";
import type { Form, Instant } from "../space.js";
import { cellwiseReader, type FluxLine, type FluxReader, lagrange } from "./flux-reader.js";

/** σ couples within cells, and each end value of u to the σ beside it. */
function fluxPattern({ cells, fluxDegree }: FluxLine): Pattern {
  const size = cells * fluxDegree + 3;
  const rowStart = new Int32Array(size + 1);
  const columns: number[] = [];
  for (let row = 0; row < size; row++) {
    const node = row - 1;
    const first = node <= 0 ? 0 : 1 + (Math.ceil(node / fluxDegree) - 1) * fluxDegree;
    const last = Math.min(size - 1, 1 + (Math.floor(node / fluxDegree) + 1) * fluxDegree);
    for (let column = row === size - 1 ? size - 2 : first; column <= last; column++) columns.push(column);
    rowStart[row + 1] = columns.length;
  }
  return { size, rowStart, columns: Int32Array.from(columns) };
}

/** Weights on a cell's points, by point and test function w, that turn the values of z into a functional. */
type Testing = readonly Float64Array[];

/** The equation tested with −w′, in the unknowns of a {@link FluxLine}. */
export class FluxForms {
  readonly pattern: Pattern;
  /** The Gauss points of each cell and its two ends. */
  private readonly points: FluxReader;
  private readonly gaussPoints: FluxReader;
  private readonly shapes: Testing;
  /** (z, w), (z, w′) and (z′, w′). The last is integrated by parts on each cell, so that no datum is differentiated. */
  private readonly byValue: Testing;
  private readonly bySlope: Testing;
  private readonly slopeBySlope: Testing;
  private readonly reader = new DataReader();
  private readonly atPoints: Float64Array;

  constructor(private readonly line: FluxLine) {
    const { start, end, cells, degree, fluxDegree } = line;
    const width = (end - start) / cells;
    const gauss = gaussLegendre(Math.max(degree, fluxDegree) + 3);
    const places = Float64Array.of(...gauss.nodes, 0, 1);
    const weights = [...gauss.weights, 0, 0];
    const normals = [...gauss.weights.map(() => 0), -1, 1];
    const table = (entry: (point: number, shape: (derivative: number) => number) => number): Testing =>
      Array.from(places, (xi, point) =>
        new Float64Array(fluxDegree + 1).map((_, node) =>
          entry(point, (derivative) => lagrange(fluxDegree, node, xi, derivative)),
        ),
      );
    this.shapes = table((_, shape) => shape(0));
    this.byValue = table((point, shape) => width * weights[point] * shape(0));
    this.bySlope = table((point, shape) => weights[point] * shape(1));
    this.slopeBySlope = table((point, shape) => (normals[point] * shape(1) - weights[point] * shape(2)) / width);
    this.pattern = fluxPattern(line);
    this.points = cellwiseReader(line, places);
    this.gaussPoints = cellwiseReader(line, gauss.nodes);
    this.atPoints = new Float64Array(this.points.count);
  }

  matrix(form: Exclude<Form, { kind: "boundaryMass" }>, instant: Instant, reuse?: Matrix): Matrix {
    const sparse = clearedMatrix(this.pattern, reuse);
    switch (form.kind) {
      case "diffusion": {
        checkDiffusion(form, this.reader, this.gaussPoints, instant);
        const coefficient = "evaluate" in form.coefficient ? form.coefficient : form.coefficient[0][0];
        return this.addOnFlux(this.slopeBySlope, 1, this.sample(coefficient, this.slopeBySlope, instant), sparse);
      }
      case "advection":
        return this.addOnFlux(this.bySlope, -1, this.sample(form.velocity[0], this.bySlope, instant), sparse);
      case "drift": {
        const force = this.sample(form.force[0], this.slopeBySlope, instant);
        this.addOnFlux(this.bySlope, -1, force, sparse);
        if (form.force[0].constant !== undefined) return sparse;
        return {
          kind: "matrixFree",
          approximation: sparse,
          multiplyAdd: this.onRecovered(this.slopeBySlope, force.slice()),
        };
      }
      default:
        return this.mass(form.kind, form.coefficient, instant, sparse);
    }
  }

  /** out += scale · −(f, w′), or scale · (f′, w′) for the load of a flux. */
  addLoad(f: ScalarFunction, isFlux: boolean, instant: Instant, scale: number, out: Float64Array): void {
    const testing = isFlux ? this.slopeBySlope : this.bySlope;
    this.addTested(testing, isFlux ? scale : -scale, this.sample(f, testing, instant), out);
  }

  /**
   * −(c u, w′) = c (σ, w) − c [u w] for constant c. A variable c is split into its mean, which is treated so, and the
   * rest, which acts on the recovered u: the recovery ignores a constant in σ, so alone it would leave σ undetermined.
   */
  private mass(kind: "mass" | "reactionSlope", c: ScalarFunction, instant: Instant, sparse: SparseMatrix): Matrix {
    const values = this.sample(c, this.bySlope, instant).slice();
    this.addMass(values, sparse);
    // A coefficient that depends on the fields comes from a Jacobian, which must be the exact derivative of a load.
    if (kind === "reactionSlope" || dependsOnFields(c, instant)) {
      return { kind: "matrixFree", approximation: sparse, multiplyAdd: this.onRecovered(this.bySlope, values) };
    }
    if (c.constant !== undefined) return sparse;
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    const rest = this.onRecovered(
      this.bySlope,
      values.map((value) => value - mean),
    );
    const uniform = this.addMass(values.fill(mean), sparseMatrix(this.pattern));
    const multiplyAdd = (scale: number, x: Float64Array, y: Float64Array): void => {
      uniform.multiplyAdd(scale, x, y);
      rest(scale, x, y);
    };
    return { kind: "matrixFree", approximation: sparse, multiplyAdd };
  }

  /** matrix += (c σ, w) − [c u w]. */
  private addMass(c: Float64Array, matrix: SparseMatrix): SparseMatrix {
    const { size, rowStart } = this.pattern;
    matrix.values[rowStart[1]] += c[this.shapes.length - 2];
    matrix.values[rowStart[size - 1] - 1] -= c[c.length - 1];
    return this.addOnFlux(this.byValue, 1, c, matrix);
  }

  /** f at the points. Where the testing has no use for a cell's ends, f may be infinite there, and neighbours stand in. */
  private sample(f: ScalarFunction, testing: Testing, instant: Instant): Float64Array {
    const { atPoints } = this;
    if (testing === this.slopeBySlope) return this.reader.evaluate(f, this.points, instant, atPoints);
    this.reader.evaluate(f, this.gaussPoints, instant, atPoints);
    const inner = testing.length - 2;
    for (let cell = this.line.cells - 1; cell >= 0; cell--) {
      const first = cell * testing.length;
      for (let point = inner - 1; point >= 0; point--) atPoints[first + point] = atPoints[cell * inner + point];
      atPoints[first + inner] = atPoints[first];
      atPoints[first + inner + 1] = atPoints[first + inner - 1];
    }
    return atPoints;
  }

  /** matrix += sign · the testing of c σ. */
  private addOnFlux(testing: Testing, sign: number, c: Float64Array, matrix: SparseMatrix): SparseMatrix {
    const { cells, fluxDegree } = this.line;
    const { rowStart, columns } = this.pattern;
    const { shapes } = this;
    for (let cell = 0; cell < cells; cell++) {
      const first = 1 + cell * fluxDegree;
      for (let test = 0; test <= fluxDegree; test++) {
        const start = rowStart[first + test];
        const position = start + first - columns[start];
        for (let point = 0; point < testing.length; point++) {
          const weight = sign * c[cell * testing.length + point] * testing[point][test];
          for (let trial = 0; trial <= fluxDegree; trial++) {
            matrix.values[position + trial] += weight * shapes[point][trial];
          }
        }
      }
    }
    return matrix;
  }

  /** The action of minus the testing of c u. It is dense, since u depends on all of σ. */
  private onRecovered(testing: Testing, c: Float64Array): Matrix["multiplyAdd"] {
    const { atPoints } = this;
    return (scale, x, y) => {
      this.points.values(x, atPoints);
      for (let point = 0; point < c.length; point++) atPoints[point] *= c[point];
      this.addTested(testing, -scale, atPoints, y);
    };
  }

  private addTested(testing: Testing, scale: number, z: Float64Array, out: Float64Array): void {
    const { cells, fluxDegree } = this.line;
    for (let cell = 0; cell < cells; cell++) {
      for (let test = 0; test <= fluxDegree; test++) {
        let sum = 0;
        for (let point = 0; point < testing.length; point++) {
          sum += testing[point][test] * z[cell * testing.length + point];
        }
        out[1 + cell * fluxDegree + test] += scale * sum;
      }
    }
  }
}
