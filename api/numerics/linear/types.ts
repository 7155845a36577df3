/** Where a square sparse matrix has entries, in compressed rows. Columns increase in a row; the diagonal is present. */
export interface Pattern {
  readonly size: number;
  /** Row i owns the entries rowStart[i] ≤ k < rowStart[i + 1]. */
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
}

interface Multiplies {
  /** y += scale · A x. */
  multiplyAdd(scale: number, x: Float64Array, y: Float64Array): void;
}

/** A matrix with one value for each entry of its pattern. */
export interface SparseMatrix extends Multiplies {
  readonly kind: "sparse";
  readonly pattern: Pattern;
  readonly values: Float64Array;
  /** Raised by whoever rewrites `values`, so that solvers know when what they derived from them is stale. */
  version: number;
}

/** The matrix left · rightᵀ: the border that a nonlocal coefficient adds to a Jacobian. */
export interface RankOneMatrix extends Multiplies {
  readonly kind: "rankOne";
  readonly left: Float64Array;
  readonly right: Float64Array;
}

/** A matrix known by its action alone, because it is dense. */
export interface MatrixFree extends Multiplies {
  readonly kind: "matrixFree";
  /** A sparse matrix close to it, for preconditioning. */
  readonly approximation?: SparseMatrix;
}

export type Matrix = SparseMatrix | RankOneMatrix | MatrixFree;

/** What a space says about all its matrices, from which a solver is chosen. */
export interface MatrixStructure {
  /** Shared by every sparse matrix of the space. */
  readonly pattern: Pattern;
  /** The dimension of the domain; 0 for an ordinary differential equation. */
  readonly dimension: number;
  /** Present if the unknowns are values on a uniform grid with this many points per axis, x running fastest. */
  readonly grid?: readonly number[];
  /** Where each unknown lies, `dimension` numbers each, for a fill-reducing order. */
  readonly coordinates?: () => Float64Array;
  /** The first groups · size unknowns come in groups that do not couple to each other, and can be condensed out. */
  readonly local?: { readonly groups: number; readonly size: number };
}

/** The Kronecker product C ⊗ A. `coefficients` is C by rows, with one row and column for each block. */
export interface BlockTerm {
  readonly coefficients: Float64Array;
  readonly matrix: Matrix;
}

/**
 * The shape of a step's linear system Σ C ⊗ A. Its vectors hold one block of `pattern.size` numbers for each field
 * and stage; block `field · stages + stage`.
 */
export interface SystemShape {
  readonly structure: MatrixStructure;
  readonly stages: number;
  /** For each field, the sorted unknowns that a Dirichlet condition fixes. */
  readonly constrained: readonly Int32Array[];
}

/** How exactly an iteration must solve: it stops when the error in x is below either bound, in the maximum norm. */
export interface Accuracy {
  /** Relative to x. */
  readonly relative: number;
  readonly absolute: number;
}

/** Solves a sequence of related systems, and reuses what it can from one to the next. */
export interface LinearSolver {
  /** The method in use, such as "banded" or "multigrid conjugate gradients". */
  readonly name: string;
  /** Krylov iterations so far. */
  readonly iterations: number;
  /** Factorisations so far. */
  readonly factorizations: number;
  /** Sets the matrix. It is cheap when nothing changed. The caller may overwrite the coefficients afterwards. */
  prepare(terms: readonly BlockTerm[]): void;
  /**
   * Solves on the free unknowns. Constrained rows of `rhs` are ignored, and constrained entries of `x` become zero.
   * What `x` holds on entry is ignored, and `rhs` is left as it is.
   */
  solve(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): void;
}
