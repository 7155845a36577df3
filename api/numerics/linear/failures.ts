import { FractimeError } from "../errors.js";

/** The error for a matrix that has no inverse. */
export function singularSystem(): FractimeError {
  return new FractimeError(
    "SINGULAR_SYSTEM",
    "The linear system of a step is singular. Check that the boundary conditions determine the solution and that " +
      "no coefficient vanishes; if a reaction term cancels the time derivative, take more steps.",
  );
}

/** The error for an infinite or undefined number in a linear system. */
export function notFiniteSystem(part: "matrix" | "right side" | "solution"): FractimeError {
  return new FractimeError(
    "NOT_FINITE",
    `The ${part} of a step's linear system is not finite. Check that the coefficients, the source and the ` +
      "reaction term are finite on the whole domain, or take more steps.",
  );
}

/** The error for an iteration that did not reach its accuracy. */
export function stalledIteration(iterations: number): FractimeError {
  return new FractimeError(
    "NO_CONVERGENCE",
    `The linear system of a step was not solved in ${iterations} iterations. It is nearly singular or strongly ` +
      "indefinite: take more steps, or a coarser space.",
  );
}

export function isSingularSystem(error: unknown): boolean {
  return error instanceof FractimeError && error.code === "SINGULAR_SYSTEM";
}

/** Refuses a solution with an entry that is not finite, and blames the right side if that has one too. */
export function checkSolution(x: Float64Array, rhs: Float64Array): void {
  let finite = true;
  for (let i = 0; i < x.length; i++) if (x[i] - x[i] !== 0) finite = false;
  if (!finite) throw notFiniteSystem(rhs.every(Number.isFinite) ? "solution" : "right side");
}
