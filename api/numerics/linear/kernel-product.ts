import { STENCIL } from "../simd/kernels.js";
import { Workspace } from "../simd/workspace.js";
import { type LineLayout, lineLayout, lineTables } from "./grid/lines.js";
import { StencilMatrix, stencilReach } from "./grid/stencil-matrix.js";
import type { SparseMatrix } from "./types.js";

/** A copy of a matrix in a workspace. */
interface Copy {
  /** Takes the matrix's current values; false if they do not fit. */
  load(): boolean;
  multiply(x: number, out: number): void;
}

function stencilCopy(matrix: SparseMatrix, workspace: Workspace, layout: LineLayout, distinct: number): Copy {
  const stencils = new StencilMatrix(workspace, layout, distinct);
  return {
    load(): boolean {
      if (lineTables(matrix).count > distinct) return false;
      stencils.load([lineTables(matrix)], [1]);
      return true;
    },
    multiply: (x, out) => workspace.kernels.stencil(STENCIL.product, stencils.address, 0, layout.lines, x, x, 0, out),
  };
}

/** Leaves out the zeros, which are many where matrices of different reach share a pattern. */
function rowCopy({ pattern, values }: SparseMatrix, workspace: Workspace): Copy {
  const { size, rowStart, columns } = pattern;
  const { reals, integers, kernels } = workspace;
  const startsAt = workspace.allocateTable(size + 1);
  const columnsAt = workspace.allocateTable(columns.length);
  const valuesAt = workspace.allocate(columns.length);
  return {
    load(): boolean {
      for (let row = 0, k = 0, count = 0; row < size; row++) {
        for (const end = rowStart[row + 1]; k < end; k++) {
          if (values[k] === 0) continue;
          integers[columnsAt + count] = columns[k];
          reals[valuesAt + count++] = values[k];
        }
        integers[startsAt + row + 1] = count;
      }
      return true;
    },
    multiply: (x, out) => kernels.multiplyRows(size, startsAt, columnsAt, valuesAt, x, out),
  };
}

/** Products with one matrix through the kernels: by stencils if it has few diagonals, and else by rows. */
export class KernelProduct {
  private readonly workspace: Workspace;
  private readonly copy: Copy;
  private readonly x: number;
  private readonly image: number;
  private readonly size: number;

  /** A product with the matrix's current values, in the memory of `previous` if that has room. */
  static of(matrix: SparseMatrix, previous: KernelProduct | undefined): KernelProduct {
    if (previous?.copy.load()) return previous;
    const product = new KernelProduct(matrix, previous !== undefined);
    product.copy.load();
    return product;
  }

  private constructor(matrix: SparseMatrix, roomForAll: boolean) {
    const { size, columns } = matrix.pattern;
    const layout = lineLayout(matrix.pattern);
    const distinct = layout && !roomForAll ? lineTables(matrix).count : (layout?.lines ?? 0);
    const reach = layout ? stencilReach(layout) : 0;
    const room = layout ? StencilMatrix.capacity(layout, distinct) : size + 1.5 * columns.length;
    this.size = size;
    this.workspace = new Workspace(room + 2 * size + 2 * reach, 5);
    this.copy = layout ? stencilCopy(matrix, this.workspace, layout, distinct) : rowCopy(matrix, this.workspace);
    this.x = this.workspace.allocate(size + 2 * reach) + reach;
    this.image = this.workspace.allocate(size);
  }

  multiplyAdd(scale: number, x: Float64Array, y: Float64Array): void {
    const { workspace, size, image } = this;
    workspace.reals.set(x.subarray(0, size), this.x);
    this.copy.multiply(this.x, image);
    workspace.reals.set(y.subarray(0, size), this.x);
    workspace.kernels.mix(image, scale, image, 1, this.x, size);
    y.set(workspace.view(image, size));
  }
}
