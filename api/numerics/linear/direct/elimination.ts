import type { Workspace } from "../../simd/workspace.js";
import { singularSystem } from "../failures.js";
import type { Front } from "./fronts.js";

/** The pivots that are eliminated one by one before the rest of the panel is brought up to date by one product. */
const BLOCK = 16;
/** The rows that one product covers where only the upper triangle is wanted. */
const STRIP = 16;
/** What replaces a pivot that is too small when no other row of the front can take its place. */
const STATIC_PIVOT = 1e-8;

/**
 * Dense elimination in the fronts of a matrix whose entries have been scaled to at most 1. Row k of a front's `upper`
 * panel holds row k of U and row k of its `lower` panel column k of L; for Cholesky's method the two are one.
 */
export class Elimination {
  /** Whether a pivot was replaced, so that the factors are those of a nearby matrix. */
  perturbed = false;

  /** Pivots up to `floor` count as zero. */
  constructor(
    private readonly workspace: Workspace,
    private readonly floor: number,
  ) {}

  /** Adds a child's update to the panels and the update of its parent. */
  extendAdd(child: Front, from: number, parent: Front, upper: number, lower: number, update: number): void {
    const { reals } = this.workspace;
    const places = child.inParent;
    const count = places.length;
    const { pivots } = parent;
    const order = parent.unknowns.length;
    const symmetric = upper === lower;
    for (let i = 0, source = from; i < count; i++, source += count) {
      const row = places[i];
      const target = row < pivots ? upper + row * order : update + (row - pivots) * (order - pivots) - pivots;
      let j = symmetric ? i : 0;
      for (; j < i && places[j] < pivots; j++) reals[lower + places[j] * order + row] += reals[source + j];
      for (; j < count; j++) reals[target + places[j]] += reals[source + j];
    }
  }

  /** A = Uᵀ U in one front; false if the matrix is not positive definite. */
  cholesky({ pivots, unknowns }: Front, panel: number, update: number): boolean {
    const { reals, kernels } = this.workspace;
    const order = unknowns.length;
    for (let first = 0; first < pivots; first += BLOCK) {
      const end = Math.min(pivots, first + BLOCK);
      const above = panel + first;
      kernels.multiply(
        above + first * order,
        order,
        above,
        1,
        order,
        above,
        order,
        end - first,
        order - first,
        first,
        -1,
      );
      for (let k = first; k < end; k++) {
        const diagonal = panel + k * order + k;
        const column = panel + first * order + k;
        kernels.multiply(diagonal, order, column, 1, order, column, order, 1, order - k, k - first, -1);
        if (!(reals[diagonal] > this.floor)) return false;
        const inverse = 1 / Math.sqrt(reals[diagonal]);
        kernels.mix(diagonal, inverse, diagonal, 0, diagonal, order - k);
        reals[diagonal] = inverse;
      }
    }
    const rest = order - pivots;
    for (let row = 0; row < rest; row += STRIP) {
      const columns = panel + pivots + row;
      const rows = Math.min(STRIP, rest - row);
      kernels.multiply(
        update + row * rest + row,
        rest,
        columns,
        1,
        order,
        columns,
        order,
        rows,
        rest - row,
        pivots,
        -1,
      );
    }
    return true;
  }

  /** P A = L U in one front, exchanging only its own pivot rows; `rowOrder` is the table of P. */
  lu(front: Front, upper: number, lower: number, update: number, rowOrder: number): void {
    const { reals, kernels } = this.workspace;
    const { pivots } = front;
    const order = front.unknowns.length;
    // While pivoting, whole rows of the pivot block live in `upper`, and its whole columns in `lower`.
    for (let i = 0; i < pivots; i++) {
      for (let j = 0; j < i; j++) reals[upper + i * order + j] = reals[lower + j * order + i];
    }
    for (let first = 0; first < pivots; first += BLOCK) {
      const end = Math.min(pivots, first + BLOCK);
      for (let k = first; k < end; k++) {
        const column = lower + k * order;
        const row = upper + k * order;
        const done = first * order + k;
        for (let i = k; i < pivots; i++) reals[column + i] = reals[upper + i * order + k];
        kernels.multiply(column + k, order, upper + done, 1, order, lower + done, order, 1, order - k, k - first, -1);
        const inverse = 1 / this.pivot(front, k, upper, lower, rowOrder);
        kernels.multiply(row + k, order, lower + done, 1, order, upper + done, order, 1, order - k, k - first, -1);
        kernels.mix(column + k, inverse, column + k, 0, column + k, order - k);
        reals[column + k] = 1;
        reals[row + k] = inverse;
      }
      const left = pivots - end;
      const done = first * order + end;
      const next = end * order + end;
      const depth = end - first;
      kernels.multiply(upper + next, order, lower + done, 1, order, upper + done, order, left, order - end, depth, -1);
      const beyond = lower + done + left;
      kernels.multiply(
        lower + next + left,
        order,
        upper + done,
        1,
        order,
        beyond,
        order,
        left,
        order - pivots,
        depth,
        -1,
      );
    }
    const rest = order - pivots;
    kernels.multiply(update, rest, lower + pivots, 1, order, upper + pivots, order, rest, rest, pivots, -1);
  }

  /** Brings the largest candidate of column k to the diagonal, and returns it. */
  private pivot({ first, pivots, unknowns }: Front, k: number, upper: number, lower: number, rowOrder: number): number {
    const { reals, integers, kernels } = this.workspace;
    const order = unknowns.length;
    const column = lower + k * order;
    let best = k;
    for (let i = k + 1; i < pivots; i++) if (Math.abs(reals[column + i]) > Math.abs(reals[column + best])) best = i;
    if (best !== k) {
      for (let j = k; j < order; j++) swap(reals, upper + k * order + j, upper + best * order + j);
      for (let j = 0; j <= k; j++) swap(reals, lower + j * order + k, lower + j * order + best);
      swap(integers, rowOrder + first + k, rowOrder + first + best);
    }
    const pivot = reals[column + k];
    if (Math.abs(pivot) > STATIC_PIVOT) return pivot;
    const largest = kernels.maxNorm(column + k, order - k);
    if (largest <= this.floor) throw singularSystem();
    if (Math.abs(pivot) > STATIC_PIVOT * largest) return pivot;
    this.perturbed = true;
    return STATIC_PIVOT * largest;
  }
}

function swap(array: Float64Array | Int32Array, i: number, j: number): void {
  const held = array[i];
  array[i] = array[j];
  array[j] = held;
}
