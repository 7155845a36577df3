import { AXES, type ScalarFunction } from "../../equation/scalar-function.js";
import { DataReader } from "../data-reader.js";
import { firstNotPositive, notPositive } from "../positivity.js";
import type { Instant } from "../space.js";
import { CellBatch } from "./batch.js";
import type { CellGroup } from "./cell-group.js";
import { INTEGRANDS, type Integrand } from "./integrands.js";
import { contractionOf, type Integration } from "./integration.js";

/** Replaces the values at the points of each cell by their weighted mean, at values[cell]. */
function averageOverCells(values: Float64Array, cells: number, weights: Float64Array): void {
  for (let cell = 0, point = 0; cell < cells; cell++) {
    let sum = 0;
    for (let q = 0; q < weights.length; q++) sum += weights[q] * values[point++];
    values[cell] = sum;
  }
}

/** Integrates forms over one group of cells by one integration, a batch at a time. It keeps its work arrays. */
export class Integrator {
  private readonly batch: CellBatch;
  private readonly reader = new DataReader();
  /** The rule's weights, scaled to sum to 1. */
  private readonly shares: Float64Array;
  /** Work arrays for the coefficients of a form, by their number. */
  private readonly valuesByCount: Float64Array[][] = [];
  private factors = new Float64Array(0);

  constructor(
    private readonly group: CellGroup,
    private readonly integration: Integration,
    /** Where the entries of each cell's matrix go. */
    private readonly positions: () => Int32Array,
  ) {
    const { rule } = integration;
    const total = rule.weights.reduce((sum, weight) => sum + weight);
    this.batch = new CellBatch(group, rule);
    this.shares = Float64Array.from(rule.weights, (weight) => weight / total);
  }

  /** target += scale · ∫ integrand, where the target is a vector or the values of a matrix. */
  add(
    integrand: Integrand,
    coefficients: readonly ScalarFunction[],
    instant: Instant,
    scale: number,
    target: Float64Array,
  ): void {
    const { batch, group } = this;
    const { pointStride, cellSizes } = batch.metrics;
    const contraction = contractionOf(this.integration, integrand);
    const constant = pointStride === 0 && coefficients.every((coefficient) => coefficient.constant !== undefined);
    const averaged = pointStride === 0 && contraction.uniform;
    const points = constant || averaged ? 1 : batch.pointsPerCell;
    const scatter = constant || averaged ? contraction.byCell : contraction.byPoint;
    const index = integrand.bilinear ? this.positions() : group.unknowns;
    const values = this.workArrays(coefficients.length, contraction.componentCount);
    for (let first = 0; first < group.cells; first += batch.capacity) {
      batch.moveTo(first);
      if (first === 0 || !constant) {
        for (let k = 0; k < values.length; k++) this.evaluate(coefficients[k], instant, values[k]);
        if (integrand === INTEGRANDS.isotropic || integrand === INTEGRANDS.tensor) {
          this.checkPositive(values, instant.t);
        }
        if (averaged && !constant) for (const each of values) averageOverCells(each, batch.cells, this.shares);
        if (pointStride === 1) for (const each of values) this.multiplyBySizes(each);
      }
      integrand.pullBack?.(batch, points, values, this.factors);
      scatter(index, first, batch.cells, integrand.pullBack ? this.factors : values[0], cellSizes, scale, target);
    }
  }

  private workArrays(coefficients: number, components: number): Float64Array[] {
    const points = this.batch.capacity * this.batch.pointsPerCell;
    if (this.factors.length < points * components) this.factors = new Float64Array(points * components);
    this.valuesByCount[coefficients] ??= Array.from({ length: coefficients }, () => new Float64Array(points));
    return this.valuesByCount[coefficients];
  }

  /** Computes only the coordinates that f reads. If it fails, it is run again with all, so as to name the right place. */
  private evaluate(f: ScalarFunction, instant: Instant, out: Float64Array): void {
    const { batch } = this;
    for (let axis = 0; axis < batch.coordinates.length; axis++) if (f.dependsOn(AXES[axis])) batch.locate(axis);
    try {
      this.reader.evaluate(f, batch, instant, out);
    } catch (error) {
      batch.locateAll();
      this.reader.evaluate(f, batch, instant, out);
      throw error;
    }
  }

  private checkPositive(values: readonly Float64Array[], t: number): void {
    const point = firstNotPositive(values, this.batch.count);
    if (point < 0) return;
    this.batch.locateAll();
    throw notPositive(values, this.batch.coordinates, point, t);
  }

  /** On cells that are not affine, the Jacobian's determinant varies from point to point. */
  private multiplyBySizes(values: Float64Array): void {
    const { first, count, metrics } = this.batch;
    const start = metrics.entryOf[first];
    for (let point = 0; point < count; point++) values[point] *= metrics.entrySizes[start + point];
  }
}
