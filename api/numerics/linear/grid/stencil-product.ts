import { STENCIL } from "../../simd/kernels.js";
import { Workspace } from "../../simd/workspace.js";
import type { SparseMatrix } from "../types.js";
import { type LineLayout, lineLayout, lineTables } from "./lines.js";
import { StencilMatrix, stencilReach } from "./stencil-matrix.js";

const FEWEST_UNKNOWNS = 2000;

/** Products with one matrix through the stencil kernel. */
export class StencilProduct {
  private readonly workspace: Workspace;
  private readonly matrix: StencilMatrix;
  private readonly x: number;
  private readonly y: number;
  private readonly result: Float64Array;
  private readonly resultAddress: number;

  /** The matrix in that form if it gains from it, in the memory of `previous` if that has room. */
  static of(matrix: SparseMatrix, previous: StencilProduct | undefined): StencilProduct | undefined {
    const layout = matrix.pattern.size < FEWEST_UNKNOWNS ? undefined : lineLayout(matrix.pattern);
    if (!layout) return undefined;
    const tables = lineTables(matrix);
    const fits = previous && previous.distinct >= tables.count;
    const product = fits ? previous : new StencilProduct(layout, previous ? layout.lines : tables.count);
    product.matrix.load([tables], [1]);
    return product.workspace.simd ? product : undefined;
  }

  private constructor(
    layout: LineLayout,
    private readonly distinct: number,
  ) {
    const size = layout.lines * layout.width;
    const reach = stencilReach(layout);
    this.workspace = new Workspace(StencilMatrix.capacity(layout, distinct) + 3 * size + 2 * reach, 6);
    this.matrix = new StencilMatrix(this.workspace, layout, distinct);
    this.x = this.workspace.allocate(size + 2 * reach) + reach;
    this.y = this.workspace.allocate(size);
    this.resultAddress = this.workspace.allocate(size);
    this.result = this.workspace.view(this.resultAddress, size);
  }

  multiplyAdd(scale: number, x: Float64Array, y: Float64Array): void {
    const { reals, kernels } = this.workspace;
    const size = this.result.length;
    reals.set(x.length === size ? x : x.subarray(0, size), this.x);
    reals.set(y.length === size ? y : y.subarray(0, size), this.y);
    kernels.stencil(STENCIL.product, this.matrix.address, this.x, this.x, 0, this.resultAddress);
    kernels.mix(this.resultAddress, scale, this.resultAddress, 1, this.y, size);
    y.set(this.result);
  }
}
