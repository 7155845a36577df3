import type { BlockTerm, Matrix, SparseMatrix, SystemShape } from "./types.js";

/** A term whose matrix has entries. */
export interface SparseTerm extends BlockTerm {
  readonly matrix: SparseMatrix;
}

/** An exact or approximate inverse of a sum of sparse terms, on the free unknowns. */
export interface Method {
  readonly name: string;
  readonly factorizations: number;
  /** Whether `apply` solves the prepared system to rounding. If not, it preconditions an iteration. */
  readonly exact: boolean;
  /** Whether it still leans on an earlier matrix. */
  readonly stale?: boolean;
  /** What `refresh` costs, counted in iterations. */
  readonly refreshCost?: number;
  /** Sets the matrix. The terms stay as they are until the next call. */
  prepare(terms: readonly SparseTerm[]): void;
  /** Rebuilds whatever is stale. */
  refresh?(): void;
  /** z ≈ A⁻¹ r, linearly in r. Constrained entries of r are ignored, and those of z become zero. */
  apply(r: Float64Array, z: Float64Array): void;
  /** y = A x on the free rows, if the method holds A in a form that is faster than its terms. */
  multiply?(x: Float64Array, y: Float64Array): void;
}

/** The matrix itself if it is sparse, or else its sparse approximation if it has one. */
export function sparsePart(matrix: Matrix): SparseMatrix | undefined {
  if (matrix.kind === "matrixFree") return matrix.approximation;
  return matrix.kind === "sparse" ? matrix : undefined;
}

export function blockCount(shape: SystemShape): number {
  return shape.stages * shape.constrained.length;
}

/** The shape of one field, with all its stages unless a number is given. */
export function fieldShape(shape: SystemShape, field: number, stages: number = shape.stages): SystemShape {
  return { structure: shape.structure, stages, constrained: [shape.constrained[field]] };
}

/** The positions in a whole vector that Dirichlet conditions fix. */
export function fixedPositions(shape: SystemShape): Int32Array {
  const { size } = shape.structure.pattern;
  const positions: number[] = [];
  for (let block = 0; block < blockCount(shape); block++) {
    for (const unknown of shape.constrained[Math.floor(block / shape.stages)]) positions.push(block * size + unknown);
  }
  return Int32Array.from(positions);
}

export function zeroAt(positions: Int32Array, vector: Float64Array): void {
  for (let i = 0; i < positions.length; i++) vector[positions[i]] = 0;
}

/** A pivot is rounding noise if it is this small beside the numbers it came from, after eliminating `size` unknowns. */
export function pivotFloor(size: number): number {
  return 0.5 * Number.EPSILON * (4 + size);
}
