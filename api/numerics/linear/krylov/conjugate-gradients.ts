import { errorMargin, type Problem, type Vector } from "./space.js";

/** Preconditioned conjugate gradients, in three vectors of `work`. */
export function conjugateGradients(
  problem: Problem,
  work: readonly Vector[],
  budget: number,
): "converged" | "indefinite" | "slow" {
  const { space, x, r } = problem;
  const [z, direction, image] = work;
  let previous = 0;
  let step = 1;
  for (let taken = 0; taken <= budget; taken++) {
    problem.precondition(r, z);
    const error = space.maxNorm(z) * Math.max(1, step) * errorMargin(taken);
    if (!Number.isFinite(error)) return "indefinite";
    if (error <= problem.tolerance(space.maxNorm(x))) {
      // The correction is at hand, and leaves an error well below the one just measured.
      space.mix(x, 1, x, Math.min(1, step), z);
      return "converged";
    }
    problem.iterations++;
    const current = space.dot(r, z);
    if (taken === 0) direction.values.set(z.values);
    else space.mix(direction, current / previous, direction, 1, z);
    previous = current;
    problem.multiply(direction, image);
    step = current / space.dot(direction, image);
    if (!(step > 0 && step < Number.POSITIVE_INFINITY)) return "indefinite";
    space.mix(x, 1, x, step, direction);
    space.mix(r, 1, r, -step, image);
  }
  return "slow";
}
