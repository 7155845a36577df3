import type { Equation } from "../../equation/equation.js";
import type { Part } from "../../numerics/part.js";
import type { Method } from "../description.js";
import type { March } from "../march.js";
import type { StepEquations } from "../step-equations.js";

/** A nonlinear treatment at work on one problem. */
export interface StepStrategy {
  /** Finds the step's unknowns. */
  solve(equations: StepEquations): void;
  /** Called instead of `solve` for an explicit step. */
  skip?(equations: StepEquations): void;
  /** Called when a step is accepted, while the levels are still those at its start. */
  accept?(equations: StepEquations): void;
}

/** A way to treat nonlinear terms, such as `newton`. */
export interface NonlinearTreatment extends Part<"nonlinear"> {
  /** The highest order in time that it allows. */
  readonly rate: number;
  /** Why it cannot work with the rest of the method; undefined if it can. */
  refusal?(method: Method, equation: Equation): string | undefined;
  begin(march: March): StepStrategy;
}
