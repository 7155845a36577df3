import type { BoxDomain } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Rule } from "../../numerics/quadrature.js";
import { addScaled, zeroVectors } from "../../numerics/vectors.js";
import { VALUE } from "../products.js";
import type { QuadratureBatch, Sampler } from "../space.js";
import { evaluateModes } from "./basis.js";
import { type Factor, KroneckerProduct, tensorGrid, tensorProduct } from "./tensor.js";

/** The polynomials of one degree in each variable on a box. */
export interface ModeBox {
  readonly bounds: BoxDomain["bounds"];
  /** The number of modes along an axis: the degree plus one. */
  readonly modes: number;
}

/** A side of the box: where the coordinate `axis` is least (`end` 0) or greatest (`end` 1). */
export interface Side {
  readonly axis: number;
  readonly end: number;
}

/** The places along each axis of a rule's nodes, in the box or on one side of it. */
export function ruleTicks({ bounds }: ModeBox, nodes: Float64Array, side?: Side): Float64Array[] {
  return bounds.map(([low, high], axis) =>
    (axis === side?.axis ? Float64Array.of(side.end) : nodes).map((xi) => (1 - xi) * low + xi * high),
  );
}

function tabulate(nodes: Float64Array, modes: number, length: number): { values: Factor; slopes: Factor } {
  const [values, slopes] = zeroVectors(2, nodes.length * modes);
  for (const [row, xi] of nodes.entries()) {
    const [start, end] = [row * modes, (row + 1) * modes];
    evaluateModes(xi, length, values.subarray(start, end), slopes.subarray(start, end));
  }
  const shape = { rows: nodes.length, columns: modes };
  return { values: { ...shape, entries: values }, slopes: { ...shape, entries: slopes } };
}

/** The tensor product of a rule over the box or one of its sides, with the modes tabulated along each axis. */
export class ModeGrid implements QuadratureBatch {
  readonly count: number;
  readonly coordinates: Float64Array[];
  readonly weights: Float64Array;
  /** The outward normal, on a side. */
  readonly normals?: Float64Array[];
  private readonly tables: { values: Factor; slopes: Factor }[];
  private readonly kronecker = new KroneckerProduct();
  private readonly moments: Float64Array;

  constructor(
    box: ModeBox,
    rule: Rule,
    readonly side?: Side,
  ) {
    const lengths = box.bounds.map(([low, high]) => high - low);
    const weights = lengths.map((length, axis) => (axis === side?.axis ? [1] : rule.weights.map((w) => w * length)));
    this.coordinates = tensorGrid(ruleTicks(box, rule.nodes, side));
    this.weights = tensorProduct(weights, 1, (product, weight) => product * weight);
    this.count = this.weights.length;
    this.tables = lengths.map((length, axis) =>
      tabulate(axis === side?.axis ? Float64Array.of(side.end) : rule.nodes, box.modes, length),
    );
    this.moments = new Float64Array(box.modes ** lengths.length);
    if (!side) return;
    this.normals = zeroVectors(lengths.length, this.count);
    this.normals[side.axis].fill(2 * side.end - 1);
  }

  /** The function, or its derivative along an axis, at the points. */
  read(derivative: number, unknowns: Float64Array, out: Float64Array): void {
    this.kronecker.apply(this.factors(derivative), false, unknowns, out);
  }

  /** out += scale · Σ weighted(p) · ∂v(p) for each mode v: the transpose of `read`. */
  addTested(derivative: number, scale: number, weighted: Float64Array, out: Float64Array): void {
    this.kronecker.apply(this.factors(derivative), true, weighted, this.moments);
    addScaled(scale, this.moments, out);
  }

  values(unknowns: Float64Array, out: Float64Array): void {
    this.read(VALUE, unknowns, out);
  }

  gradients(unknowns: Float64Array, out: readonly Float64Array[]): void {
    for (const axis of this.tables.keys()) this.read(axis, unknowns, out[axis]);
  }

  private factors(derivative: number): Factor[] {
    return this.tables.map((table, axis) => (axis === derivative ? table.slopes : table.values));
  }
}

/** Refuses points that lie outside the box by more than rounding. */
export function checkInsideBox(bounds: BoxDomain["bounds"], coordinates: readonly Float64Array[]): void {
  for (const [axis, [low, high]] of bounds.entries()) {
    const slack = 1e-10 * (high - low);
    const outside = coordinates[axis].find((value) => !(value >= low - slack && value <= high + slack));
    if (outside === undefined) continue;
    const name = AXES[axis];
    const message = `The point with ${name} = ${outside} is outside the domain, where ${name} runs from ${low} to ${high}.`;
    throw new FractimeError("OUTSIDE_DOMAIN", message);
  }
}

/** Reads at points that form no grid. The modes are evaluated anew for each point, which costs no memory. */
export function scatteredSampler({ bounds, modes }: ModeBox, coordinates: readonly Float64Array[]): Sampler {
  checkInsideBox(bounds, coordinates);
  const count = coordinates[0].length;
  const kronecker = new KroneckerProduct();
  const tables = bounds.map(() => tabulate(Float64Array.of(0), modes, 1));
  const value = new Float64Array(1);
  const read = (derivative: number, unknowns: Float64Array, out: Float64Array): void => {
    const factors = tables.map((table, axis) => (axis === derivative ? table.slopes : table.values));
    for (let point = 0; point < count; point++) {
      for (let axis = 0; axis < bounds.length; axis++) {
        const length = bounds[axis][1] - bounds[axis][0];
        const xi = Math.min(1, Math.max(0, (coordinates[axis][point] - bounds[axis][0]) / length));
        evaluateModes(xi, length, tables[axis].values.entries, tables[axis].slopes.entries);
      }
      kronecker.apply(factors, false, unknowns, value);
      out[point] = value[0];
    }
  };
  return {
    count,
    coordinates,
    values: (unknowns, out): void => read(VALUE, unknowns, out),
    gradients: (unknowns, out): void => {
      for (const axis of bounds.keys()) read(axis, unknowns, out[axis]);
    },
  };
}
