import type { BoundaryPart, Equation } from "../../equation/equation.js";
import type { ScalarFunction } from "../../equation/scalar-function.js";
import type { Matrix, MatrixStructure, SparseMatrix } from "../../numerics/linear/types.js";
import { gaussLegendre, type Rule } from "../../numerics/quadrature.js";
import { addScaled, zeroVectors } from "../../numerics/vectors.js";
import { checkDiffusion, DataReader, dependsOnFields } from "../data-reader.js";
import { type Mesh, singlePoint } from "../geometry/mesh.js";
import { clearedMatrix, formProducts, loadProducts, type Product } from "../products.js";
import type { CellRule, Constraint, Discretization, Form, Instant, Load, Projection, Sampler } from "../space.js";
import { evaluateModes, gaussLobatto } from "./basis.js";
import { chooseCoupling } from "./coupling.js";
import { checkInsideBox, type ModeBox, ModeGrid, type Side, scatteredSampler } from "./grid.js";
import { ModePattern } from "./mode-pattern.js";
import { plottingMesh, plottingRule } from "./plotting-grid.js";
import { LobattoInterpolation, sidesOf } from "./sides.js";
import { tensorProduct } from "./tensor.js";

/** Gauss points per axis: the 3/2 rule against aliasing, and a margin for data that low degrees do not resolve. */
export function accuratePointCount(degree: number, dimension: number): number {
  return Math.ceil(1.5 * degree) + (dimension === 1 ? 10 : 4);
}

/** A product with its coefficient times the weights at the points of a grid. */
interface SampledProduct extends Product {
  readonly grid: ModeGrid;
  readonly weighted: Float64Array;
}

/** The Legendre-Galerkin discretisation on a box. */
export class LegendreDiscretization implements Discretization {
  readonly size: number;
  readonly structure: MatrixStructure;
  readonly warnings: readonly string[];
  private readonly pattern: ModePattern;
  private readonly lobatto: Rule;
  private readonly gauss: Rule;
  private readonly loadRule: Rule;
  private readonly interpolation: LobattoInterpolation;
  private readonly grids = new Map<Rule, ModeGrid[]>();
  private readonly reader = new DataReader();
  private readonly atPoints: Float64Array;

  constructor(
    private readonly box: ModeBox,
    equation: Equation,
    rule: "gauss" | "lobatto",
    readonly projection: Projection,
  ) {
    const dimension = box.bounds.length;
    const { coupling, warnings } = chooseCoupling(equation, box);
    this.warnings = warnings;
    this.pattern = new ModePattern(box, coupling);
    this.structure = this.pattern.structure;
    this.size = this.structure.pattern.size;
    this.lobatto = gaussLobatto(box.modes - 1);
    this.gauss = gaussLegendre(accuratePointCount(box.modes - 1, dimension));
    this.loadRule = rule === "gauss" ? this.gauss : this.lobatto;
    this.interpolation = new LobattoInterpolation(box, this.lobatto, equation);
    this.atPoints = new Float64Array(this.gauss.nodes.length ** dimension);
  }

  matrix(form: Form, instant: Instant, reuse?: Matrix): Matrix {
    const rule = form.kind === "reactionSlope" ? this.loadRule : this.gauss;
    const grids = form.kind === "boundaryMass" ? this.sideGrids(form.part) : [this.grid(rule)];
    checkDiffusion(form, this.reader, grids[0], instant);
    const sparse = clearedMatrix(this.structure.pattern, reuse);

    const products = formProducts(form, this.structure.dimension);
    const isExact = (product: Product): boolean =>
      product.coefficient.constant !== undefined && this.pattern.holds(product);
    if (rule === this.gauss && products.every(isExact)) {
      for (const { side } of grids) {
        for (const product of products) {
          this.pattern.addExact(product, side, product.sign * (product.coefficient.constant as number), sparse);
        }
      }
      return sparse;
    }

    const sampled = grids.flatMap((grid) =>
      products.map((product) => {
        const weighted = this.reader.weighted(product.coefficient, grid, instant, new Float64Array(grid.count));
        return { ...product, grid, weighted };
      }),
    );
    const multiplyAdd = (scale: number, x: Float64Array, y: Float64Array): void => this.apply(sampled, scale, x, y);
    // What depends on the solution changes in every iteration, and is not worth assembling.
    const isKept = !products.some(({ coefficient }) => dependsOnFields(coefficient, instant));
    if (this.pattern.coupling === "full" && isKept) return this.assemble(sampled, sparse);
    for (const product of sampled) {
      const { grid, weighted, sign } = product;
      const mean = weighted.reduce((sum, value) => sum + value) / grid.weights.reduce((sum, weight) => sum + weight);
      this.pattern.addExact(product, grid.side, sign * mean, sparse);
    }
    return { kind: "matrixFree", multiplyAdd, approximation: sparse };
  }

  addLoad(load: Load, instant: Instant, scale: number, out: Float64Array): void {
    if (load.kind === "point") {
      addScaled(scale, this.modesAt(load.point), out);
      return;
    }
    const rule = load.kind === "source" || load.kind === "reaction" ? this.loadRule : this.gauss;
    for (const grid of load.kind === "boundary" ? this.sideGrids(load.part) : [this.grid(rule)]) {
      for (const { value, test } of loadProducts(load)) {
        grid.addTested(test, scale, this.reader.weighted(value, grid, instant, this.atPoints), out);
      }
    }
  }

  constraint(part: BoundaryPart): Constraint {
    return this.interpolation.constraint(part);
  }

  interpolate(f: ScalarFunction, t: number): Float64Array {
    return this.interpolation.interpolate(f, t);
  }

  /** The box is one cell, so the low-order rules are applied on the cells of the plotting grid instead. */
  quadrature(rule: CellRule = "gauss"): ModeGrid[] {
    if (rule === "lobatto") return [this.grid(this.lobatto)];
    if (rule === "gauss") return [this.grid(this.gauss)];
    if (typeof rule === "string") return [new ModeGrid(this.box, plottingRule(this.box, rule))];
    return [this.grid(gaussLegendre(Math.max(this.gauss.nodes.length, Math.ceil((rule.degree + 1) / 2))))];
  }

  sampler(coordinates: readonly Float64Array[]): Sampler {
    return scatteredSampler(this.box, coordinates);
  }

  output(): { mesh: Mesh; sampler: Sampler } {
    return { mesh: plottingMesh(this.box), sampler: new ModeGrid(this.box, plottingRule(this.box, "vertex")) };
  }

  private grid(rule: Rule, side?: Side): ModeGrid {
    const grids = this.grids.get(rule) ?? [];
    this.grids.set(rule, grids);
    const index = side ? 1 + 2 * side.axis + side.end : 0;
    grids[index] ??= new ModeGrid(this.box, rule, side);
    return grids[index];
  }

  private sideGrids(part: BoundaryPart): ModeGrid[] {
    return sidesOf(part, this.structure.dimension).map((side) => this.grid(this.gauss, side));
  }

  private apply(products: readonly SampledProduct[], scale: number, x: Float64Array, y: Float64Array): void {
    const { atPoints } = this;
    for (const { grid, weighted, sign, trial, test } of products) {
      grid.read(trial, x, atPoints);
      for (let point = 0; point < weighted.length; point++) atPoints[point] *= weighted[point];
      grid.addTested(test, sign * scale, atPoints, y);
    }
  }

  /** Fills a full matrix, one column at a time. */
  private assemble(products: readonly SampledProduct[], matrix: SparseMatrix): SparseMatrix {
    const { size } = this;
    const [unit, image] = zeroVectors(2, size);
    for (let column = 0; column < size; column++) {
      unit.fill(0)[column] = 1;
      this.apply(products, 1, unit, image.fill(0));
      for (let row = 0; row < size; row++) matrix.values[row * size + column] = image[row];
    }
    return matrix;
  }

  private modesAt(point: readonly number[]): Float64Array {
    const { bounds, modes } = this.box;
    checkInsideBox(bounds, singlePoint(point));
    const byAxis = bounds.map(([low, high], axis) => {
      const [values, slopes] = zeroVectors(2, modes);
      evaluateModes((point[axis] - low) / (high - low), high - low, values, slopes);
      return values;
    });
    return tensorProduct(byAxis, 1, (product, value) => product * value);
  }
}
