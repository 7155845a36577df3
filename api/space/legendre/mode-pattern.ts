import type { MatrixStructure, SparseMatrix } from "../../numerics/linear/types.js";
import { interleaved } from "../geometry/mesh.js";
import type { Product } from "../products.js";
import { modeIntegral } from "./basis.js";
import type { ModeBox, Side } from "./grid.js";
import { tensorGrid, tensorProduct } from "./tensor.js";

/**
 * Which modes of an axis the matrices may couple.
 * - `"even"`: those that mass and stiffness couple, k with k and k ± 2.
 * - `"banded"`: also those that a first derivative couples, k with k ± 1.
 * - `"full"`: all, so that a variable coefficient can be assembled and factorised.
 */
export type Coupling = "even" | "banded" | "full";

function coupledModes(mode: number, modes: number, coupling: Coupling): number[] {
  const all = Array.from({ length: modes }, (_, other) => other);
  if (coupling === "full") return all;
  return all.filter((other) => {
    if (Math.min(mode, other) < 2) return Math.max(mode, other) < 4;
    const distance = Math.abs(mode - other);
    return distance <= 2 && (coupling === "banded" || distance !== 1);
  });
}

/** A place on a line for each mode that puts coupled modes close together. Even and odd modes form two chains. */
function modePlace(mode: number, coupling: Coupling): number {
  if (coupling !== "even") return mode;
  if (mode < 2) return 0;
  return mode % 2 === 0 ? mode / 2 : -(mode - 1) / 2;
}

/** The tensor product of one axis's couplings, and the exact matrices of constant coefficients on it. */
export class ModePattern {
  readonly structure: MatrixStructure;
  private readonly neighbors: number[][];
  private readonly exact = new Map<string, Float64Array>();

  constructor(
    private readonly box: ModeBox,
    readonly coupling: Coupling,
  ) {
    const { modes, bounds } = box;
    const dimension = bounds.length;
    const size = modes ** dimension;
    this.neighbors = Array.from({ length: modes }, (_, mode) => coupledModes(mode, modes, coupling));
    const rowStart = new Int32Array(size + 1);
    const columns = new Int32Array(this.neighbors.flat().length ** dimension);
    for (let row = 0; row < size; row++) {
      const lists = this.modesOf(row).map((mode) => this.neighbors[mode]);
      const coupled = tensorProduct(lists, 0, (index, mode, axis) => index + mode * modes ** axis);
      columns.set(coupled, rowStart[row]);
      rowStart[row + 1] = rowStart[row] + coupled.length;
    }
    const places = this.neighbors.map((_, mode) => modePlace(mode, coupling));
    const coordinates = (): Float64Array => interleaved(tensorGrid(bounds.map(() => places)));
    this.structure = { pattern: { size, rowStart, columns }, dimension, coordinates };
  }

  /** Whether the pattern has room for this product with a constant coefficient. */
  holds({ test, trial }: Product): boolean {
    return this.coupling !== "even" || test === trial;
  }

  /** matrix += scale · ∫ ∂_trial u ∂_test v over the box or a side, as far as the pattern holds it. */
  addExact({ test, trial }: Product, side: Side | undefined, scale: number, matrix: SparseMatrix): void {
    const key = [test, trial, side?.axis, side?.end].join();
    const entries = this.exact.get(key) ?? this.integrate(test, trial, side);
    this.exact.set(key, entries);
    const { values } = matrix;
    for (let k = 0; k < values.length; k++) values[k] += scale * entries[k];
  }

  private integrate(test: number, trial: number, side: Side | undefined): Float64Array {
    const factors = this.box.bounds.map(([low, high], axis) => {
      const jacobian = (high - low) ** (1 - Number(axis === test) - Number(axis === trial));
      const entry = (row: number, column: number): number => {
        if (axis === side?.axis) return Number(row === side.end && column === side.end);
        return Math.abs(row - column) > 3 ? 0 : jacobian * modeIntegral(row, axis === test, column, axis === trial);
      };
      return this.neighbors.map((columns, row) => columns.map((column) => entry(row, column)));
    });
    const { size, rowStart, columns } = this.structure.pattern;
    const entries = new Float64Array(columns.length);
    for (let row = 0; row < size; row++) {
      const lists = this.modesOf(row).map((mode, axis) => factors[axis][mode]);
      const products = tensorProduct(lists, 1, (product, entry) => product * entry);
      entries.set(products, rowStart[row]);
    }
    return entries;
  }

  private modesOf(unknown: number): number[] {
    const { bounds, modes } = this.box;
    return bounds.map((_, axis) => Math.floor(unknown / modes ** axis) % modes);
  }
}
