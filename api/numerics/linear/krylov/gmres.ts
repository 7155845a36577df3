import { errorMargin, type Problem, type Vector } from "./space.js";

/** Rounding keeps one cycle from reducing the residual further than this. */
const DEEPEST_REDUCTION = 1e-14;

/** The least squares problem of GMRES, kept triangular by Givens rotations. */
class Hessenberg {
  private readonly columns: number[][] = [];
  private readonly rotations: { cosine: number; sine: number }[] = [];
  private readonly right: number[];

  constructor(initialResidual: number) {
    this.right = [initialResidual];
  }

  /** Appends a column and returns the new residual, or NaN if the matrix is singular. */
  append(column: number[]): number {
    const last = this.columns.length;
    const size = Math.hypot(...column);
    this.rotations.forEach(({ cosine, sine }, i) => {
      const upper = column[i];
      column[i] = cosine * upper + sine * column[i + 1];
      column[i + 1] = cosine * column[i + 1] - sine * upper;
    });
    const length = Math.hypot(column[last], column[last + 1]);
    if (!(length > 16 * Number.EPSILON * size)) return Number.NaN;
    const cosine = column[last] / length;
    const sine = column[last + 1] / length;
    column[last] = length;
    this.columns.push(column);
    this.rotations.push({ cosine, sine });
    this.right.push(-sine * this.right[last]);
    this.right[last] *= cosine;
    return Math.abs(this.right[last + 1]);
  }

  solve(): number[] {
    const weights = this.right.slice(0, -1);
    for (let j = weights.length - 1; j >= 0; j--) {
      weights[j] /= this.columns[j][j];
      for (let i = 0; i < j; i++) weights[i] -= this.columns[j][i] * weights[j];
    }
    return weights;
  }
}

/**
 * Restarted GMRES (Saad and Schultz 1986) in the vectors of `basis`. It preconditions from the left, so that it
 * minimises an estimate of the error, however the rows are scaled. False if it stalls or runs out of iterations.
 */
export function gmres(problem: Problem, basis: readonly Vector[], budget: number): boolean {
  const { space, b, x, r } = problem;
  let previous = Number.POSITIVE_INFINITY;
  for (let taken = 0; taken < budget; ) {
    problem.precondition(r, basis[0]);
    const correction = space.maxNorm(basis[0]);
    const startSize = space.maxNorm(x);
    if (correction * errorMargin(taken) <= problem.tolerance(startSize)) return true;
    const initial = space.normalize(basis[0]);
    if (!(initial < 0.9 * previous)) return false;
    previous = initial;
    const hessenberg = new Hessenberg(initial);
    let converged = false;
    let size = startSize;
    for (let j = 1; j < basis.length && taken < budget && !converged; j++) {
      taken++;
      problem.iterations++;
      problem.multiply(basis[j - 1], r);
      problem.precondition(r, basis[j]);
      const column: number[] = [];
      for (let i = 0; i < j; i++) {
        column.push(space.dot(basis[i], basis[j]));
        space.mix(basis[j], 1, basis[j], -column[i], basis[i]);
      }
      column.push(space.normalize(basis[j]));
      const residual = hessenberg.append(column);
      if (Number.isNaN(residual)) return false;
      if (j === 1) size = Math.max(startSize, (correction / initial) * Math.abs(hessenberg.solve()[0]));
      const error = residual * space.maxNorm(basis[j]) * errorMargin(taken);
      converged = error <= problem.tolerance(size) || residual <= DEEPEST_REDUCTION * initial;
    }
    hessenberg.solve().forEach((weight, i) => {
      space.mix(x, 1, x, weight, basis[i]);
    });
    // A poor preconditioner may have overstated the size of the solution, and with it the tolerance.
    if (converged && problem.tolerance(size) <= 4 * problem.tolerance(space.maxNorm(x))) return true;
    problem.multiply(x, r);
    space.mix(r, 1, b, -1, r);
  }
  return false;
}
