import { DenseLU } from "./dense.js";
import { checkSolution } from "./failures.js";
import { blockCount, fixedPositions, zeroAt } from "./method.js";
import type { BlockTerm, LinearSolver, Matrix, SystemShape } from "./types.js";

function onlyEntry(matrix: Matrix): number {
  if (matrix.kind === "sparse") return matrix.values[0];
  if (matrix.kind === "rankOne") return matrix.left[0] * matrix.right[0];
  const entry = new Float64Array(1);
  matrix.multiplyAdd(1, Float64Array.of(1), entry);
  return entry[0];
}

/** The small dense system of ordinary differential equations, where each block is one number. */
export class PointSolver implements LinearSolver {
  readonly name = "dense";
  readonly iterations = 0;
  factorizations = 0;
  private readonly blocks: number;
  private readonly fixed: Int32Array;
  private readonly entries: Float64Array;
  private readonly factors: DenseLU;
  private factored = false;

  constructor(shape: SystemShape) {
    this.blocks = blockCount(shape);
    this.fixed = fixedPositions(shape);
    this.entries = new Float64Array(this.blocks ** 2);
    this.factors = new DenseLU(this.blocks);
  }

  prepare(terms: readonly BlockTerm[]): void {
    const { blocks, entries, fixed } = this;
    for (let k = 0; k < entries.length; k++) {
      let sum = 0;
      for (let t = 0; t < terms.length; t++) {
        const coefficient = terms[t].coefficients[k];
        if (coefficient !== 0) sum += coefficient * onlyEntry(terms[t].matrix);
      }
      if (entries[k] !== sum) this.factored = false;
      entries[k] = sum;
    }
    if (this.factored) return;
    for (let i = 0; i < fixed.length; i++) {
      entries.fill(0, fixed[i] * blocks, (fixed[i] + 1) * blocks);
      entries[fixed[i] * (blocks + 1)] = 1;
    }
    this.factors.factor(entries);
    this.factored = true;
    this.factorizations++;
  }

  solve(rhs: Float64Array, x: Float64Array): void {
    for (let i = 0; i < this.blocks; i++) x[i] = rhs[i];
    zeroAt(this.fixed, x);
    this.factors.solve(x);
    zeroAt(this.fixed, x);
    checkSolution(x, rhs);
  }
}
