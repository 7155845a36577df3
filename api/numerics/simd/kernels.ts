/** What {@link Kernels.stencil} writes, for a matrix A whose tables end with a row of inverse diagonal weights D⁻¹. */
export const STENCIL = {
  /** A x */
  product: 0,
  /** b − A x */
  residual: 1,
  /** x + weight · D⁻¹ (b − A x) */
  relax: 2,
  /** weight · D⁻¹ b, which is `relax` from x = 0 */
  start: 3,
} as const;

/** The integers that describe one supernode to {@link Kernels.substitute}. */
export const PANEL_FIELDS = 6;

/**
 * The hot loops, written twice: in AssemblyScript with SIMD (assembly/) and in plain TypeScript (plain.ts). All work
 * on one workspace. An address is an index into its `reals`, or into its `integers` for a table.
 */
export interface Kernels {
  /** out = a · x + b · y; `out` may be either. */
  mix(out: number, a: number, x: number, b: number, y: number, length: number): void;
  dot(x: number, y: number, length: number): number;
  /** The largest magnitude; not finite if an entry is not. */
  maxNorm(x: number, length: number): number;
  /** out += |x|. */
  addMagnitudes(out: number, x: number, length: number): void;
  /** target i += Σₖ weights[i · count + k] · source k, where `targets` and `sources` are tables of addresses. */
  combine(targets: number, targetCount: number, sources: number, count: number, weights: number, length: number): void;
  /** C += scale · A B, with C[i, j] at c + i · cRow + j, A[i, k] at a + i · aRow + k · aColumn and B like C. */
  multiply(
    c: number,
    cRow: number,
    a: number,
    aRow: number,
    aColumn: number,
    b: number,
    bRow: number,
    rows: number,
    columns: number,
    depth: number,
    scale: number,
  ): void;
  /** out = A x for a matrix in compressed rows, whose `rowStart` and `columns` are tables. */
  multiplyRows(size: number, rowStart: number, columns: number, values: number, x: number, out: number): void;
  /**
   * Applies the lines from `first` to before `end` of a matrix stored by grid lines. The table `layout` holds their
   * width, the number of diagonals, each diagonal's offset and each line's address, where `width` numbers lie for each
   * diagonal.
   */
  stencil(
    mode: number,
    layout: number,
    first: number,
    end: number,
    x: number,
    b: number,
    weight: number,
    out: number,
  ): void;
  /**
   * Maps the middle axis of an array [outer][sources][inner] to one of `targets` points, each a combination of three
   * neighbours that begin at `firsts[i]`. The result is added to `to` if `add` is 1, and replaces it if 0.
   */
  resample(
    firsts: number,
    weights: number,
    outer: number,
    sources: number,
    targets: number,
    inner: number,
    from: number,
    to: number,
    add: number,
  ): void;
  /**
   * Solves L U x = P x in place. Each of the `count` supernodes in `panels` lists its first unknown, its pivots, the
   * order of its front, the table of the front's unknowns, and its rows of Lᵀ and of U, whose diagonals are inverted.
   * `rowOrder` is the table of P, and `work` has room for the largest front.
   */
  substitute(panels: number, count: number, rowOrder: number, x: number, work: number): void;
}
