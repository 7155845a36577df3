import type { Equation } from "../equation/equation.js";
import type { CellRule, Discretization, Reconstruction } from "../space/space.js";
import type { Method, ProblemDescription } from "./description.js";

/** What a solve did and cost. */
export interface Stats {
  readonly steps: number;
  /** Unknowns at one time level, over all fields, without those fixed by Dirichlet conditions. */
  readonly unknowns: number;
  /** Linear solves over all steps: one a step for a linear problem, more under Newton's method. */
  readonly iterations: number;
  /** Iterations inside the linear solver; 0 for a direct one. */
  readonly linearIterations: number;
  readonly factorizations: number;
  readonly seconds: number;
  /** The linear solver that was chosen. */
  readonly solver: string;
  /** The history sum that was chosen. */
  readonly history: "direct" | "fast";
  /** Under `alikhanov`: the s of the last step, whose equation is taken at tₙ₋₁ + s τₙ. For one order it is 1 − α/2. */
  readonly shift?: number;
  /** Of a solve to a tolerance: the estimate of |error| / (1 + |u|), and the time from which it holds. */
  readonly estimate?: number;
  readonly from?: number;
}

/** The stored unknowns over time. */
export interface Trajectory {
  /** The kept times, increasing. */
  readonly times: readonly number[];
  /** Whether every step was kept, so that any time can be read. */
  readonly complete: boolean;
  /** The unknowns of a field at times[level]. Do not write to them. */
  level(field: number, level: number): Float64Array;
  /** The unknowns at any time, by the scheme's own interpolation; the left limit where the solution jumps. */
  at(field: number, t: number): Float64Array;
}

/** A solve's result as numbers, below all display. */
export interface Computed {
  readonly description: ProblemDescription;
  readonly equation: Equation;
  /** The method with every default filled in. */
  readonly method: Method;
  readonly discretization: Discretization;
  /** How the unknowns are read: the discretisation itself, or its post-processing. */
  readonly reconstruction: Reconstruction;
  readonly trajectory: Trajectory;
  readonly stats: Stats;
  readonly warnings: readonly string[];
}

/** The norm in space. For an ordinary differential equation each of them is the absolute value. */
export type Norm = "L2" | "H1" | "H1semi" | "max";

/** How an error is measured at one time. */
export interface NormOptions {
  /** Default `"L2"`. */
  readonly norm?: Norm;
  /** The quadrature rule on each cell. Default: accurate, or the grid points for finite differences. */
  readonly rule?: CellRule;
  /** Compare with the exact solution (default), or with its interpolant in the space. */
  readonly against?: "exact" | "interpolant";
}

/** How an error is measured over time. */
export interface ErrorOptions extends NormOptions {
  /** The largest over all levels but t = 0 (default), the last, or the root of Σ τₙ eₙ². */
  readonly over?: "max" | "final" | "L2";
  /** Multiplies the error at time t by t^weight. Default 0. */
  readonly weight?: number;
  /** Measures at this many equally spaced times in each step, the last being its end. Default 1. */
  readonly samplesPerStep?: number;
  /** Also measures at t = 0, where the error is that of the initial value's projection. Default false. */
  readonly includeStart?: boolean;
}

/** What an error is taken of. */
export interface ErrorTarget {
  /** The indices of the fields; their errors add in squares, or by the largest in the maximum norm. */
  readonly fields: readonly number[];
  /** Measures the flux against ∇u instead of u itself. */
  readonly flux?: boolean;
  /** Another solve that stands in for the exact solution. */
  readonly reference?: Computed;
}
