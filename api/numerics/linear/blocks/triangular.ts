import { paddedLength, Workspace } from "../../simd/workspace.js";
import { HeldTerms } from "../held-terms.js";
import { blockCount, fieldShape, type Method, type SparseTerm } from "../method.js";
import { summarize } from "../summary.js";
import type { SparseMatrix, SystemShape } from "../types.js";
import { type StageBasis, stageBasis } from "./stage-basis.js";

/** The share of the mass matrix that is taken out of the weights on rough vectors; all of it would leave only noise. */
const MASS_REMOVED = 0.9;

/** One block, or two that act like one complex block, and the scalar method that inverts it. */
interface Unit {
  readonly first: number;
  readonly count: number;
  readonly method: Method;
}

/**
 * Block back substitution with scalar methods on the diagonal: Gauss-Seidel over the fields, and within a field the
 * Schur form of its stages. A complex pair [[A, −B], [B, A]] is replaced by [[A, −B], [B, A + 2B]], which takes two
 * solves with A + B and has eigenvalues in [1/2, 1] (the PRESB preconditioner of Axelsson and Neytcheva).
 */
export class BlockTriangular implements Method {
  readonly exact = false;
  private readonly blocks: number;
  private readonly size: number;
  private readonly stride: number;
  private readonly workspace: Workspace;
  /** The addresses of whole vectors in the given basis and in the Schur basis, of one block, and of small matrices. */
  private readonly given: number;
  private readonly residual: number;
  private readonly solution: number;
  private readonly product: number;
  private readonly small: number;
  private readonly scalars: { method: Method; held: HeldTerms<SparseMatrix> }[] = [];
  private bases: StageBasis[] = [];
  private units: Unit[] = [];
  private terms: SparseTerm[] = [];

  constructor(
    private readonly shape: SystemShape,
    private readonly createScalar: (shape: SystemShape) => Method,
  ) {
    this.blocks = blockCount(shape);
    this.size = shape.structure.pattern.size;
    this.stride = paddedLength(this.size);
    const whole = this.blocks * this.stride;
    this.workspace = new Workspace(3 * whole + this.size + this.blocks ** 2, 5);
    this.small = this.workspace.allocate(this.blocks ** 2);
    this.product = this.workspace.allocate(this.size);
    this.given = this.workspace.allocate(whole);
    this.residual = this.workspace.allocate(whole);
    this.solution = this.workspace.allocate(whole);
  }

  get name(): string {
    return `block ${this.units[0]?.method.name}`;
  }

  get factorizations(): number {
    return this.scalars.reduce((sum, { method }) => sum + method.factorizations, 0);
  }

  get stale(): boolean {
    return this.units.some(({ method }) => method.stale);
  }

  get refreshCost(): number {
    return this.units[0]?.method.refreshCost ?? 0;
  }

  prepare(terms: readonly SparseTerm[]): void {
    const { shape, blocks } = this;
    this.bases = shape.constrained.map((_, field) => this.findBasis(terms, field));
    this.terms = terms.map(({ coefficients, matrix }) => ({ coefficients: this.transform(coefficients), matrix }));
    this.units = [];
    let first = 0;
    for (const count of this.bases.flatMap((basis) => basis.groups)) {
      const corner = first * (blocks + 1);
      const held = this.scalars[first]?.held ?? new HeldTerms<SparseMatrix>(1);
      for (const { coefficients, matrix } of this.terms) {
        const real = (coefficients[corner] + coefficients[corner + (count - 1) * (blocks + 1)]) / 2;
        held.add(Float64Array.of(count === 1 ? real : real + this.imaginaryPart(coefficients, first)), matrix);
      }
      const changed = held.finish();
      const field = Math.floor(first / shape.stages);
      this.scalars[first] ??= { method: this.createScalar(fieldShape(shape, field, 1)), held };
      if (changed) this.scalars[first].method.prepare(held.terms);
      this.units.unshift({ first, count, method: this.scalars[first].method });
      first += count;
    }
  }

  refresh(): void {
    for (const { method } of this.units) if (method.stale) method.refresh?.();
  }

  apply(r: Float64Array, z: Float64Array): void {
    const { blocks, size, stride, given, residual, solution, product, small } = this;
    const { reals, kernels } = this.workspace;
    for (let block = 0; block < blocks; block++)
      this.block(given, block).set(r.subarray(block * size, (block + 1) * size));
    this.changeBasis("left", given, residual);
    for (const unit of this.units) {
      const { first, count, method } = unit;
      if (count === 2) this.solvePair(unit);
      else method.apply(this.block(residual, first), this.block(solution, first));
      for (const { coefficients, matrix } of this.terms) {
        for (let column = first; column < first + count; column++) {
          for (let row = 0; row < first; row++) reals[small + row] = coefficients[row * blocks + column];
          if (kernels.maxNorm(small, first) === 0) continue;
          matrix.multiplyAdd(1, this.block(solution, column), this.block(product, 0).fill(0));
          kernels.multiply(residual, stride, small, 1, 1, product, stride, first, size, 1, -1);
        }
      }
    }
    this.changeBasis("right", solution, given);
    for (let block = 0; block < blocks; block++) z.set(this.block(given, block), block * size);
  }

  /** With H = A + B: H (x + y) = f + g, and H y = g − B (x + y). */
  private solvePair({ first, method }: Unit): void {
    const { size, stride, residual, solution } = this;
    const { kernels } = this.workspace;
    const f = residual + first * stride;
    const x = solution + first * stride;
    kernels.mix(f, 1, f, 1, f + stride, size);
    method.apply(this.block(f, 0), this.block(x, 0));
    for (const { coefficients, matrix } of this.terms) {
      const imaginary = this.imaginaryPart(coefficients, first);
      if (imaginary !== 0) matrix.multiplyAdd(-imaginary, this.block(x, 0), this.block(f, 1));
    }
    method.apply(this.block(f, 1), this.block(x, 1));
    kernels.mix(x, 1, x, -1, x + stride, size);
  }

  private imaginaryPart(coefficients: Float64Array, first: number): number {
    const corner = first * (this.blocks + 1);
    return (coefficients[corner + this.blocks] - coefficients[corner + 1]) / 2;
  }

  private block(vector: number, index: number): Float64Array {
    return this.workspace.view(vector + index * this.stride, this.size);
  }

  private changeBasis(side: "left" | "right", from: number, to: number): void {
    const { size, stride, small } = this;
    const { stages } = this.shape;
    const { reals, kernels } = this.workspace;
    reals.fill(0, to, to + this.blocks * stride);
    this.bases.forEach((basis, field) => {
      const start = field * stages * stride;
      reals.set(basis[side], small);
      kernels.multiply(to + start, stride, small, stages, 1, from + start, stride, stages, size, stages, 1);
    });
  }

  /** The stages' matrices on rough and on smooth vectors span the same pencil as those of mass and stiffness. */
  private findBasis(terms: readonly SparseTerm[], field: number): StageBasis {
    const { stages } = this.shape;
    const rough = new Float64Array(stages * stages);
    const smooth = new Float64Array(stages * stages);
    if (stages === 1) return stageBasis(rough, smooth, 1);
    const summaries = terms.map((term) => summarize(term.matrix));
    const massLikeness = summaries.map(({ sum, magnitude }) => Math.abs(sum) / magnitude || 0);
    const mass = summaries[massLikeness.indexOf(Math.max(...massLikeness))];
    const removed = Math.max(...massLikeness) > 1e-6 ? (MASS_REMOVED * mass.trace) / mass.sum : 0;
    const corner = field * stages * (this.blocks + 1);
    terms.forEach(({ coefficients }, t) => {
      const { trace, sum } = summaries[t];
      for (let k = 0; k < rough.length; k++) {
        const coefficient = coefficients[corner + Math.floor(k / stages) * this.blocks + (k % stages)];
        rough[k] += coefficient * (trace - removed * sum);
        smooth[k] += coefficient * sum;
      }
    });
    return stageBasis(rough, smooth, stages);
  }

  /** left · C · right, where both are block diagonal by field. */
  private transform(coefficients: Float64Array): Float64Array {
    const { blocks, bases } = this;
    const { stages } = this.shape;
    const entry = (side: "left" | "right", i: number, j: number): number =>
      bases[Math.floor(i / stages)][side][(i % stages) * stages + (j % stages)];
    const sumOverField = (block: number, term: (k: number) => number): number => {
      let sum = 0;
      for (let stage = 0; stage < stages; stage++) sum += term(block - (block % stages) + stage);
      return sum;
    };
    const half = coefficients.map((_, at) => {
      const column = at % blocks;
      return sumOverField(column, (k) => coefficients[at - column + k] * entry("right", k, column));
    });
    return half.map((_, at) => {
      const row = Math.floor(at / blocks);
      return sumOverField(row, (k) => entry("left", row, k) * half[k * blocks + (at % blocks)]);
    });
  }
}
