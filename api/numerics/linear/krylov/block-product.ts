import { addScaled } from "../../vectors.js";
import { sparseMatrix } from "../sparse.js";
import type { BlockTerm, Pattern, SparseMatrix } from "../types.js";
import type { Vector, VectorSpace } from "./space.js";

/** Summing the terms of a scalar system pays only if more products than this follow. */
const PRODUCTS_BEFORE_SUM = 3;

/** Products with Σ C ⊗ A. */
export class BlockProduct {
  private readonly image: Vector;
  private readonly blocks: number;
  private terms: readonly BlockTerm[] = [];
  private sum: SparseMatrix | undefined;
  private products = 0;

  /** Takes one vector of the space. */
  constructor(
    private readonly space: VectorSpace,
    private readonly pattern: Pattern,
  ) {
    this.image = space.vector();
    this.blocks = space.size / pattern.size;
  }

  prepare(terms: readonly BlockTerm[]): void {
    this.terms = terms;
    this.products = 0;
  }

  multiply(x: Vector, y: Vector): void {
    y.values.fill(0);
    if (this.blocks === 1) this.addScalar(x.values, y.values);
    else for (const term of this.terms) this.addBlocks(term, x, y);
  }

  private addScalar(x: Float64Array, y: Float64Array): void {
    if (this.products++ === PRODUCTS_BEFORE_SUM) {
      this.sum ??= sparseMatrix(this.pattern);
      this.sum.values.fill(0);
      this.sum.version++;
      for (const { coefficients, matrix } of this.terms) {
        if (matrix.kind === "sparse") addScaled(coefficients[0], matrix.values, this.sum.values);
      }
    }
    const summed = this.products > PRODUCTS_BEFORE_SUM;
    if (summed) this.sum?.multiplyAdd(1, x, y);
    for (const { coefficients, matrix } of this.terms) {
      if (!summed || matrix.kind !== "sparse") matrix.multiplyAdd(coefficients[0], x, y);
    }
  }

  private addBlocks({ coefficients, matrix }: BlockTerm, x: Vector, y: Vector): void {
    const { blocks } = this;
    const { size } = this.pattern;
    const { workspace } = this.space;
    for (let column = 0; column < blocks; column++) {
      let multiplied = false;
      for (let row = 0; row < blocks; row++) {
        const coefficient = coefficients[row * blocks + column];
        if (coefficient === 0) continue;
        if (!multiplied) {
          matrix.multiplyAdd(
            1,
            workspace.view(x.at + column * size, size),
            workspace.view(this.image.at, size).fill(0),
          );
          multiplied = true;
        }
        const target = y.at + row * size;
        workspace.kernels.mix(target, 1, target, coefficient, this.image.at, size);
      }
    }
  }
}
