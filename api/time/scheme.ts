import type { Term, WeightedOrder } from "../equation/equation.js";
import type { Part } from "../numerics/part.js";
import type { GeneratingFunction } from "./generating-function.js";

/*
 * A scheme never sees initial values. It acts on z = u − (Taylor polynomial of the initial data), which starts flat at
 * zero, so Caputo and Riemann-Liouville derivatives of z agree. The polynomial's share of each term is known in closed
 * form and is sampled like the source.
 *
 * The unknowns of a step are its stages: the increments of z from level to level (one, but for a start with starting
 * weights), or the Legendre coefficients of z(t) − z(start) over the step.
 */

/** One step of the mesh. */
export interface Step {
  /** The number of levels before it, t₀ left out. */
  readonly index: number;
  readonly start: number;
  readonly end: number;
  /** The start of the step before, if there is one. */
  readonly before?: number;
}

/** A time at which data are taken. */
export interface Sample {
  readonly t: number;
  /** Its weight in the equation of each stage. */
  readonly test: ArrayLike<number>;
  /** The weight of each stage in the value at this time. */
  readonly trial: ArrayLike<number>;
  /** The time that `trial` stands for, where it is not `t`. */
  readonly stateTime?: number;
}

/** Where a step takes everything but the derivatives. */
export interface StepPlan {
  readonly stages: number;
  /** For the source and all else that is a known function of time. */
  readonly source: readonly Sample[];
  /** For coefficients. Here `trial` weighs the stage values of the term that the coefficient multiplies. */
  readonly coefficients: readonly Sample[];
  /** For nonlinear terms. */
  readonly nonlinear: readonly Sample[];
  /** Turns boundary values of z into stages, before z(start) is taken off the first. */
  readonly boundary: readonly Sample[];
  /** Extra samples of the nonlinear terms along the Taylor polynomial, which correct a start. */
  readonly correction?: readonly Sample[];
  /** No equation is solved: z stays as it is, apart from its boundary values. */
  readonly explicit?: boolean;
}

/** An operator's stage values in one step: value[i] = Σⱼ weights[i · stages + j] · stage[j] + past[i]. */
export interface StageValues {
  readonly weights: Float64Array;
  readonly past: readonly Float64Array[];
}

/** A discrete derivative, or the discrete identity, of one vector function of time. It owns its history. */
export interface DiscreteOperator {
  /** May be called again with another step before `accept`. The result is valid until the next call. */
  prepare(step: Step): StageValues;
  /** Takes the solved stages of the step that was prepared last. */
  accept(stages: readonly Float64Array[]): void;
}

/** The part in time of one term. */
export interface TimeTerm {
  readonly role: Term["role"];
  /** Empty for the identity. */
  readonly orders: readonly WeightedOrder[];
  /** Its place among the terms that have a derivative. */
  readonly position: number;
}

/** Decides between the direct and the fast history sum, and remembers what was chosen. */
export interface HistoryPolicy {
  readonly tolerance: number;
  /** `breakEven` is the number of steps from which the fast sum is the cheaper one. */
  useFast(breakEven: number): boolean;
}

/** What a scheme is told about a solve. */
export interface SchemeContext {
  /** The terms that have a derivative, over all fields. */
  readonly derivatives: readonly TimeTerm[];
  readonly finalTime: number;
  /** The number of steps; Infinity if they are chosen on the way. */
  readonly steps: number;
  /** Whether the source cannot be evaluated at t = 0. */
  readonly singularSource: boolean;
  /** Whether u_t is expected to be infinite at t = 0. */
  readonly steepStart?: boolean;
  readonly history: HistoryPolicy;
}

/** A scheme at work on one problem. */
export interface Stepper {
  /** What the stages are. Default "levels". */
  readonly basis?: "levels" | "legendre";
  /** How many levels the first step finds together. Default 1. */
  readonly startingLevels?: number;
  plan(step: Step): StepPlan;
  /** For a scheme that computes where to take the equation: the s in start + s · τ. */
  shift?(step: Step): number;
  /** The term's operator on vectors of the given length. */
  operator(term: TimeTerm, size: number): DiscreteOperator;
  /**
   * The scheme's own value, by stage, of a Riemann-Liouville term on the constant 1, to be called once for each step.
   * Without it t^(−α)/Γ(1−α) is sampled, which on a uniform mesh costs accuracy unless the source cancels it.
   */
  constantResponse?(term: TimeTerm): (step: Step) => ArrayLike<number>;
}

/** A scheme in time, such as `alikhanov`. Checks, default meshes, tables and tests all read these declarations. */
export interface Scheme extends Part<"scheme"> {
  /** The highest order of derivative that it takes. */
  readonly maxOrder: number;
  readonly needsUniformMesh: boolean;
  /** Made by `defineScheme`, so that it cannot be saved or sent to another thread. */
  readonly userDefined?: boolean;
  /** Its order of convergence for a smooth solution, given the orders of all derivatives in the equation. */
  rate(orders: readonly number[]): number;
  /** Its order at the ends of steps, where that is higher. */
  nodalRate?(orders: readonly number[]): number;
  /** The vectors that it finds and stores for each step. Default 1. */
  readonly stages?: number;
  /** Whether it integrates the equation over each step, instead of sampling it. */
  readonly integratesSteps?: boolean;
  /** Its order at a fixed time, on equal steps, for a solution like t^power, where that is not the usual one. */
  lateRate?(power: number): number;
  /** For a convolution, how it copes with a solution like t^σ: exactly for these σ, or at full order at a fixed time. */
  readonly start?: { readonly exponents?: readonly number[]; readonly corrected?: boolean };
  /** Why it cannot take these terms; undefined if it can. */
  refusal?(derivatives: readonly TimeTerm[]): string | undefined;
  /** What the user should know before trusting the result. */
  warnings?(context: SchemeContext): string[];
  /** For a scheme with a step limit: a number that must not exceed 1, given a bound on each term's matrix. */
  stabilityNumber?(stepSize: number, terms: readonly (TimeTerm & { bound(): number })[]): number;
  /** For convolution quadrature: the symbol of D^order on unit steps. A negative order is an integral. */
  symbol?(order: number): GeneratingFunction;
  begin(context: SchemeContext): Stepper;
}

/** The highest order among the terms; 0 if there is none. */
export function highestOrder(terms: readonly { readonly orders: readonly WeightedOrder[] }[]): number {
  return Math.max(0, ...terms.flatMap((term) => term.orders.map(({ order }) => order)));
}

/** The policy for `solve({ history })`. `chosen` says afterwards which sum ran. */
export function historyPolicy(
  mode: "auto" | "direct" | "fast",
  tolerance: number,
  steps: number,
): HistoryPolicy & { chosen: "direct" | "fast" } {
  return {
    tolerance,
    chosen: mode === "fast" ? "fast" : "direct",
    useFast(breakEven: number): boolean {
      const fast = mode === "auto" ? steps > breakEven : mode === "fast";
      if (fast) this.chosen = "fast";
      return fast;
    },
  };
}
