import { addScaled, maxNorm } from "../../vectors.js";
import { sparseMatrix } from "../sparse.js";
import type { BlockTerm, Pattern, SparseMatrix } from "../types.js";
import type { Vector, VectorSpace } from "./space.js";

/** Summing the terms of a scalar system pays only if more products than this follow. */
const PRODUCTS_BEFORE_SUM = 3;

/** C = left · rightᵀ, as for a Jacobian or coefficient taken at one time within a step. */
interface OuterProduct {
  readonly left: Float64Array;
  readonly right: Float64Array;
}

/** The factors of C, from the row and column of its largest entry; undefined unless they give C to rounding. */
function outerFactors(coefficients: Float64Array, blocks: number): OuterProduct | undefined {
  const largest = maxNorm(coefficients);
  if (!(largest > 0)) return undefined;
  const pivot = coefficients.findIndex((entry) => Math.abs(entry) === largest);
  const rowStart = pivot - (pivot % blocks);
  const right = coefficients.slice(rowStart, rowStart + blocks);
  const left = right.map((_, row) => coefficients[row * blocks + (pivot % blocks)] / coefficients[pivot]);
  const fits = coefficients.every((entry, k) => {
    return Math.abs(entry - left[Math.floor(k / blocks)] * right[k % blocks]) <= 8 * Number.EPSILON * Math.abs(entry);
  });
  return fits ? { left, right } : undefined;
}

/** Products with Σ C ⊗ A. */
export class BlockProduct {
  private readonly image: Vector;
  private readonly blocks: number;
  private terms: readonly BlockTerm[] = [];
  private outer: readonly (OuterProduct | undefined)[] = [];
  private combination: Float64Array | undefined;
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
    if (this.blocks > 1) this.outer = terms.map(({ coefficients }) => outerFactors(coefficients, this.blocks));
    this.products = 0;
  }

  multiply(x: Vector, y: Vector): void {
    y.values.fill(0);
    if (this.blocks === 1) {
      this.addScalar(x.values, y.values);
      return;
    }
    for (const [index, term] of this.terms.entries()) {
      const outer = this.outer[index];
      if (outer) this.addOuter(outer, term, x, y);
      else this.addBlocks(term, x, y);
    }
  }

  /** Combining the blocks first leaves one product with the matrix, instead of one for each. */
  private addOuter({ left, right }: OuterProduct, { matrix }: BlockTerm, x: Vector, y: Vector): void {
    const { size } = this.pattern;
    const { workspace } = this.space;
    this.combination ??= new Float64Array(size);
    this.combination.fill(0);
    for (const [column, weight] of right.entries()) {
      if (weight !== 0) addScaled(weight, workspace.view(x.at + column * size, size), this.combination);
    }
    matrix.multiplyAdd(1, this.combination, workspace.view(this.image.at, size).fill(0));
    for (const [row, weight] of left.entries()) {
      const target = y.at + row * size;
      if (weight !== 0) workspace.kernels.mix(target, 1, target, weight, this.image.at, size);
    }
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
