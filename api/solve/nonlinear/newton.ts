import { checkNumber } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { dot, maxNorm } from "../../numerics/vectors.js";
import type { Instant } from "../../space/space.js";
import type { Sample } from "../../time/scheme.js";
import type { StepEquations } from "../step-equations.js";
import type { NonlinearTerm, Slope } from "../system/system.js";
import type { NonlinearTreatment } from "./treatment.js";

/** Options of {@link newton}. */
export interface NewtonOptions {
  /** The error allowed, relative to the step's increment. Default 1e-10, or 1e-13 under a method of high order. */
  readonly tolerance?: number;
  /** Default 50. */
  readonly maxIterations?: number;
}

/** The Jacobian is kept while each correction is at most this share of the one before. */
const GOOD_CONTRACTION = 0.02;
/** Corrections of this size relative to the solution that have stopped shrinking are rounding errors. */
const ROUNDING_FLOOR = 1e-10;
const MOST_HALVINGS = 12;

function isNotFinite(error: unknown): boolean {
  return error instanceof FractimeError && (error.code === "NOT_FINITE" || error.code === "NOT_POSITIVE");
}

/** Where the derivative is infinite, as that of √u at 0, the iteration goes on without it. */
function slopesOf(term: NonlinearTerm, instant: Required<Instant>, slot: number): Slope[] {
  try {
    return term.slopes(instant, slot);
  } catch (error) {
    if (isNotFinite(error)) return term.frozen?.(instant, slot) ?? [];
    throw error;
  }
}

function evaluate(equations: StepEquations, samples: readonly Sample[], withSlopes: boolean): void {
  equations.resetResidual(!withSlopes);
  for (let slot = 0; slot < samples.length; slot++) {
    const sample = samples[slot];
    const instant = { t: sample.t, states: equations.stateAt(sample) };
    for (const term of equations.system.nonlinear) {
      equations.addValue(term, sample, instant);
      if (withSlopes) for (const slope of slopesOf(term, instant, slot)) equations.addSlope(term.row, sample, slope);
    }
  }
}

/** Evaluates at the iterate, first going back along the last correction while that has left the terms' domain. */
function evaluateWithinDomain(equations: StepEquations, samples: readonly Sample[], withSlopes: boolean): void {
  for (let halvings = 0; ; halvings++) {
    try {
      evaluate(equations, samples, withSlopes || halvings > 0);
      return;
    } catch (error) {
      if (!isNotFinite(error) || halvings === MOST_HALVINGS) throw error;
      equations.moveAlongCorrection(-(0.5 ** (halvings + 1)));
    }
  }
}

function largest(vectors: readonly Float64Array[]): number {
  let size = 0;
  for (const vector of vectors) size = Math.max(size, maxNorm(vector));
  return size;
}

/** Past a blow-up, a reaction like u³ still gives the step a root, but on the far side of zero. */
function refuseFarRoot({ metGrowth, unknowns, levels }: StepEquations, levelSize: number): void {
  const [[increment]] = unknowns;
  if (!metGrowth || maxNorm(increment) <= levelSize || dot(increment, levels[0]) >= 0) return;
  throw new FractimeError(
    "BLOW_UP",
    "The step's equations have no solution near the last level, only one of the opposite sign.",
  );
}

/** Newton's method on a step's equations, with the nonlinear terms taken at the given samples. */
export function iterateNewton(equations: StepEquations, samples: readonly Sample[], options: NewtonOptions): void {
  const { tolerance = equations.accuracy, maxIterations = 50 } = options;
  const levelSizes = equations.levels.map(maxNorm);
  let previous = Infinity;
  let contraction = 0;
  let smallestAllowed = 0;
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    if (iteration === 0) evaluate(equations, samples, true);
    else evaluateWithinDomain(equations, samples, contraction > GOOD_CONTRACTION);
    equations.correct({ relative: Math.max(1e-7, equations.accuracy), absolute: smallestAllowed });
    // Each field is measured against its own size: `excess` against the error allowed, `share` against the solution.
    let [size, excess, share] = [0, 0, 0];
    smallestAllowed = Infinity;
    for (let field = 0; field < levelSizes.length; field++) {
      const [correction, increment] = [largest(equations.corrections[field]), largest(equations.unknowns[field])];
      if (correction === 0) continue;
      const allowed = tolerance * increment + 1e-16 * levelSizes[field];
      size = Math.max(size, correction);
      excess = Math.max(excess, correction / allowed);
      share = Math.max(share, correction / (increment + levelSizes[field]));
      smallestAllowed = Math.min(smallestAllowed, allowed / 2);
    }
    contraction = size / previous;
    previous = size;
    if (!(size < 1e150)) break;
    // The errors left form a geometric series. The first ratio can flatter, since it compares two kinds of correction.
    const ratio = iteration === 1 ? 4 * contraction : contraction;
    const restIsSmall = iteration > 0 && ratio < 0.5 && (excess * ratio) / (1 - ratio) <= 1;
    const isRounding = contraction > 0.5 && (share < ROUNDING_FLOOR || size < 1e-15 * Math.max(...levelSizes));
    if (excess > 1 && !restIsSmall && !isRounding) continue;
    if (iteration > 2) refuseFarRoot(equations, levelSizes[0]);
    return;
  }
  const cause = `Newton's method did not converge in ${maxIterations} iterations: the step's equations may have no solution.`;
  throw new FractimeError("NO_CONVERGENCE", `${cause} More steps may help.`);
}

/** Checks the options that every iterating treatment has. */
export function checkNewtonOptions(owner: string, { tolerance, maxIterations }: NewtonOptions): void {
  if (tolerance !== undefined) checkNumber(`${owner}: tolerance`, tolerance, { above: 0, below: 1 });
  if (maxIterations !== undefined) checkNumber(`${owner}: maxIterations`, maxIterations, { integer: true, min: 1 });
}

/**
 * Solves each step's nonlinear equations by Newton's method, (S − N′(U)) δ = residual. The Jacobian is kept within a
 * step for as long as the iteration contracts well. It keeps the order of every scheme.
 * @example
 * problem().caputo(0.5).reaction("u*(1-u)").initial(0.1).nonlinear(newton).solve();
 */
export const newton: Configurable<NonlinearTreatment, NewtonOptions> = definePart<NonlinearTreatment, NewtonOptions>(
  "nonlinear",
  "newton",
  ["tolerance", "maxIterations"],
  (options) => {
    checkNewtonOptions("newton", options);
    return {
      rate: Infinity,
      begin: () => ({ solve: (equations) => iterateNewton(equations, equations.plan.nonlinear, options) }),
    };
  },
);
