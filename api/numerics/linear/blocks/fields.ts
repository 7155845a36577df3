import { HeldTerms } from "../held-terms.js";
import { blockCount, fieldShape } from "../method.js";
import type { Accuracy, BlockTerm, LinearSolver, SystemShape } from "../types.js";

/** Whether a term links two different fields. */
export function couplesFields({ coefficients }: BlockTerm, shape: SystemShape): boolean {
  const blocks = blockCount(shape);
  for (let row = 0; row < blocks; row++) {
    const first = row - (row % shape.stages);
    for (let column = 0; column < blocks; column++) {
      if ((column < first || column >= first + shape.stages) && coefficients[row * blocks + column] !== 0) return true;
    }
  }
  return false;
}

/** Solves the fields apart, each with its own factorisation, whenever no term links them. */
export class FieldSplitter implements LinearSolver {
  private together: LinearSolver | undefined;
  private apart: { solver: LinearSolver; held: HeldTerms }[] = [];
  private coupled = false;

  constructor(
    private readonly shape: SystemShape,
    private readonly create: (shape: SystemShape) => LinearSolver,
  ) {}

  get name(): string {
    if (this.together) return this.together.name;
    return [...new Set(this.apart.map(({ solver }) => solver.name))].join(", ");
  }

  get iterations(): number {
    return this.apart.reduce((sum, { solver }) => sum + solver.iterations, this.together?.iterations ?? 0);
  }

  get factorizations(): number {
    return this.apart.reduce((sum, { solver }) => sum + solver.factorizations, this.together?.factorizations ?? 0);
  }

  prepare(terms: readonly BlockTerm[]): void {
    const { shape } = this;
    this.coupled = terms.some((term) => couplesFields(term, shape));
    if (this.coupled) {
      this.together ??= this.create(shape);
      this.together.prepare(terms);
      return;
    }
    for (let field = 0; field < shape.constrained.length; field++) {
      this.apart[field] ??= { solver: this.create(fieldShape(shape, field)), held: new HeldTerms(shape.stages) };
      const { solver, held } = this.apart[field];
      for (const { coefficients, matrix } of terms)
        held.add(coefficients, matrix, field * shape.stages, blockCount(shape));
      held.finish();
      solver.prepare(held.terms);
    }
  }

  solve(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): void {
    if (this.coupled) {
      this.together?.solve(rhs, x, accuracy);
      return;
    }
    const length = this.shape.stages * this.shape.structure.pattern.size;
    this.apart.forEach(({ solver }, field) => {
      const start = field * length;
      solver.solve(rhs.subarray(start, start + length), x.subarray(start, start + length), accuracy);
    });
  }
}
