import { zeroVectors } from "../../numerics/vectors.js";
import { BATCH_POINTS } from "../data-reader.js";
import { locate } from "../geometry/locate.js";
import type { ReferenceRule } from "../geometry/rules.js";
import type { QuadratureBatch, Sampler } from "../space.js";
import type { WeakCells } from "./cells.js";

/** Reads weak functions at `perCell` points in each of the listed cells. */
export class WeakReader implements Sampler {
  readonly count: number;
  readonly perCell: number;

  /** `table` holds all modes at each point. If it has the points of one cell only, they serve every cell. */
  constructor(
    private readonly cells: WeakCells,
    readonly list: Int32Array,
    readonly table: Float64Array,
    readonly coordinates: readonly Float64Array[],
  ) {
    this.count = coordinates[0].length;
    this.perCell = this.count / list.length;
  }

  values(unknowns: Float64Array, out: Float64Array): void {
    const { interior } = this.cells.element;
    for (let index = 0; index < this.list.length; index++) {
      this.expand(index, unknowns, this.list[index] * interior, interior, out);
    }
  }

  gradients(unknowns: Float64Array, out: readonly Float64Array[]): void {
    this.differentiate(false, unknowns, out);
  }

  fluxes(unknowns: Float64Array, out: readonly Float64Array[]): void {
    this.differentiate(true, unknowns, out);
  }

  /** Writes Σ coefficient · mode at the points of the listed cell with this index. */
  private expand(index: number, coefficients: Float64Array, first: number, length: number, out: Float64Array): void {
    const { table, perCell } = this;
    const { modes } = this.cells.element;
    let row = table.length === perCell * modes ? 0 : index * perCell * modes;
    for (let point = index * perCell, end = point + perCell; point < end; point++, row += modes) {
      let sum = 0;
      for (let mode = 0; mode < length; mode++) sum += table[row + mode] * coefficients[first + mode];
      out[point] = sum;
    }
  }

  private differentiate(weakly: boolean, unknowns: Float64Array, out: readonly Float64Array[]): void {
    const { cells, list } = this;
    const { dimension, interior, modes, derivatives } = cells.element;
    const reference = zeroVectors(dimension, modes);
    const physical = new Float64Array(modes);
    for (let index = 0; index < list.length; index++) {
      const cell = list[index];
      const family = cells.families[cells.familyOf[cell]];
      const first = cells.placeOf[cell] * family.perCell;
      const width = weakly ? family.perCell : interior;
      for (let k = 0; k < dimension; k++) {
        const matrix = weakly ? family.weakGradient[k] : derivatives[k];
        for (let mode = 0; mode < modes; mode++) {
          let sum = 0;
          for (let local = 0; local < width; local++) {
            sum += matrix[mode * width + local] * unknowns[family.unknowns[first + local]];
          }
          reference[k][mode] = sum;
        }
      }
      for (let axis = 0; axis < dimension; axis++) {
        this.expand(index, cells.toAxis(cell, axis, reference, physical), 0, modes, out[axis]);
      }
    }
  }
}

/** A reader at any points. On an edge it reads one of the cells that meet there. */
export function pointReader(cells: WeakCells, coordinates: readonly Float64Array[]): WeakReader {
  const found = locate(cells.mesh, coordinates);
  return new WeakReader(cells, found.cells, cells.element.tabulate(found.reference), coordinates);
}

/** Covers the mesh by a rule, in batches that share their arrays. */
export function* batches(cells: WeakCells, rule: ReferenceRule): Generator<WeakReader & QuadratureBatch> {
  const { mesh, element, sizes } = cells;
  const { dimension } = element;
  const { vertices } = mesh.blocks[0];
  const perCell = rule.weights.length;
  const reference = Float64Array.from(rule.points.flat());
  const shares = Float64Array.from(rule.weights);
  const table = element.tabulate(reference);
  const batchCells = Math.min(cells.count, Math.floor(BATCH_POINTS / perCell));
  const buffers = zeroVectors(dimension + 1, batchCells * perCell);
  for (let first = 0; first < cells.count; first += batchCells) {
    const list = new Int32Array(Math.min(batchCells, cells.count - first));
    const [weights, ...coordinates] = buffers.map((buffer) => buffer.subarray(0, list.length * perCell));
    for (let index = 0; index < list.length; index++) {
      const cell = first + index;
      list[index] = cell;
      for (let point = 0; point < perCell; point++) weights[index * perCell + point] = shares[point] * sizes[cell];
      for (let axis = 0; axis < dimension; axis++) {
        const values = mesh.coordinates[axis];
        const origin = values[vertices[cell * (dimension + 1)]];
        const along = values[vertices[cell * (dimension + 1) + 1]] - origin;
        const across = dimension === 1 ? 0 : values[vertices[3 * cell + 2]] - origin;
        const out = coordinates[axis];
        for (let point = 0; point < perCell; point++) {
          out[index * perCell + point] =
            origin + along * reference[point * dimension] + across * reference[(point + 1) * dimension - 1];
        }
      }
    }
    yield Object.assign(new WeakReader(cells, list, table, coordinates), { weights });
  }
}
