import type { SparseMatrix } from "../../numerics/linear/types.js";
import { zeroVectors } from "../../numerics/vectors.js";
import { type Product, VALUE } from "../products.js";
import type { QuadratureBatch } from "../space.js";
import type { WeakCells } from "./cells.js";
import type { WeakReader } from "./readers.js";

type Batch = WeakReader & QuadratureBatch;

/** Integrals over cells in which a function stands for its interior part, and a derivative for its weak gradient. */
export class CellAssembly {
  private readonly local: Float64Array;
  private readonly moments: Float64Array;
  private readonly image: Float64Array;
  private readonly operator: Float64Array;

  constructor(private readonly cells: WeakCells) {
    const widest = cells.families.reduce((most, { perCell }) => Math.max(most, perCell), cells.element.modes);
    [this.local, this.moments, this.image, this.operator] = zeroVectors(4, widest ** 2);
  }

  /** matrix += the products, whose coefficients are all constant. Cells that are translates share their matrix. */
  addConstant(products: readonly Product[], matrix: SparseMatrix): void {
    const { count, families, familyOf, sizes, mesh, element } = this.cells;
    const { congruence } = mesh.blocks[0];
    const shared: Float64Array[] = [];
    for (let cell = 0; cell < count; cell++) {
      const kind = congruence ? congruence[cell] * families.length + familyOf[cell] : undefined;
      let local = kind === undefined ? undefined : shared[kind];
      if (!local) {
        local = this.local.fill(0);
        for (const product of products) {
          this.moments.fill(0);
          const value = (product.coefficient.constant as number) * sizes[cell];
          for (let mode = 0; mode < element.modes; mode++) this.moments[mode * (element.modes + 1)] = value;
          this.addProduct(cell, product);
        }
        if (kind !== undefined) shared[kind] = local.slice();
      }
      this.scatter(cell, local, matrix);
    }
  }

  /** matrix += the products on a batch, given each one's coefficient times the weights at its points. */
  addVariable(
    products: readonly Product[],
    weighted: readonly Float64Array[],
    batch: Batch,
    matrix: SparseMatrix,
  ): void {
    const { interior, modes } = this.cells.element;
    const used = products.every(({ test, trial }) => test === VALUE && trial === VALUE) ? interior : modes;
    for (let index = 0; index < batch.list.length; index++) {
      this.local.fill(0);
      for (let at = 0; at < products.length; at++) {
        if (at === 0 || weighted[at] !== weighted[at - 1]) this.integrateModes(batch, index, weighted[at], used);
        this.addProduct(batch.list[index], products[at]);
      }
      this.scatter(batch.list[index], this.local, matrix);
    }
  }

  /** out += scale · Σ weighted · ∂_test v over a batch. */
  addLoad(test: number, weighted: Float64Array, batch: WeakReader, scale: number, out: Float64Array): void {
    const { cells, operator } = this;
    const { interior, modes } = cells.element;
    const { list, perCell, table } = batch;
    for (let index = 0; index < list.length; index++) {
      const cell = list[index];
      const family = cells.families[cells.familyOf[cell]];
      if (test !== VALUE) cells.toAxis(cell, test, family.weakGradient, operator);
      for (let mode = 0; mode < (test === VALUE ? interior : modes); mode++) {
        let moment = 0;
        for (let point = 0; point < perCell; point++) {
          moment += weighted[index * perCell + point] * table[point * modes + mode];
        }
        if (test === VALUE) {
          out[cell * interior + mode] += scale * moment;
          continue;
        }
        const first = cells.placeOf[cell] * family.perCell;
        for (let local = 0; local < family.perCell; local++) {
          out[family.unknowns[first + local]] += scale * moment * operator[mode * family.perCell + local];
        }
      }
    }
  }

  /** moments = ∫ c ψᵢ ψⱼ over one cell, for the first `used` modes. */
  private integrateModes({ table, perCell }: Batch, index: number, weighted: Float64Array, used: number): void {
    const { moments } = this;
    const { modes } = this.cells.element;
    for (let i = 0; i < used; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let point = 0; point < perCell; point++) {
          sum += weighted[index * perCell + point] * table[point * modes + i] * table[point * modes + j];
        }
        moments[i * modes + j] = sum;
        moments[j * modes + i] = sum;
      }
    }
  }

  /** local += sign · Tᵀ · moments · U, where T and U take unknowns to the modes of the test and the trial factor. */
  private addProduct(cell: number, { sign, test, trial }: Product): void {
    const { cells, local, moments, image, operator } = this;
    const { interior, modes } = cells.element;
    const { perCell, weakGradient } = cells.families[cells.familyOf[cell]];
    const rows = test === VALUE ? interior : modes;
    const columns = trial === VALUE ? interior : perCell;
    if (trial !== VALUE) cells.toAxis(cell, trial, weakGradient, operator);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        let sum = trial === VALUE ? moments[row * modes + column] : 0;
        if (trial !== VALUE) {
          for (let mode = 0; mode < modes; mode++) {
            sum += moments[row * modes + mode] * operator[mode * perCell + column];
          }
        }
        if (test === VALUE) local[row * perCell + column] += sign * sum;
        else image[row * perCell + column] = sign * sum;
      }
    }
    if (test === VALUE) return;
    if (test !== trial) cells.toAxis(cell, test, weakGradient, operator);
    for (let row = 0; row < perCell; row++) {
      for (let column = 0; column < columns; column++) {
        let sum = 0;
        for (let mode = 0; mode < modes; mode++) sum += operator[mode * perCell + row] * image[mode * perCell + column];
        local[row * perCell + column] += sum;
      }
    }
  }

  private scatter(cell: number, local: Float64Array, { values }: SparseMatrix): void {
    const { perCell, positions } = this.cells.families[this.cells.familyOf[cell]];
    const entries = perCell * perCell;
    const first = this.cells.placeOf[cell] * entries;
    for (let entry = 0; entry < entries; entry++) values[positions[first + entry]] += local[entry];
  }
}
