import type { EquationDescription } from "../equation/description.js";
import type { Space } from "../space/space.js";
import type { TimeMesh } from "../time/mesh.js";
import type { Scheme } from "../time/scheme.js";
import type { NonlinearTreatment } from "./nonlinear/treatment.js";

/** The four choices of a method. */
export interface Method {
  readonly mesh: TimeMesh;
  readonly scheme: Scheme;
  readonly space: Space;
  readonly nonlinear: NonlinearTreatment;
}

/** All that the builder collects: an equation, and those choices of method that the user made. */
export interface ProblemDescription {
  readonly equation: EquationDescription;
  readonly method: Partial<Method>;
}

/** Options of `solve()`. */
export interface SolveOptions {
  /** How the memory is summed. `"auto"`, the default, takes the cheaper of the direct and the fast sum. */
  readonly history?: "auto" | "direct" | "fast";
  /** The relative error allowed in the kernel of the fast sum. Default 1e-12. */
  readonly historyTolerance?: number;
  /** Which times to store. By default all levels, thinned only if they would not fit in memory. */
  readonly keep?: "all" | "final" | readonly number[];
  /** Chooses the steps, and the space if none is given, so that |error| ≤ tolerance · (1 + |u|). */
  readonly tolerance?: number;
  /** The time from which `tolerance` holds. Default 0, or T/100 if the initial data break the boundary condition. */
  readonly from?: number;
  /** Called after each step. Throw from it to stop the solve. */
  readonly onProgress?: (progress: StepProgress) => void;
}

/** How far a solve has come. */
export interface StepProgress {
  readonly step: number;
  /** Unknown in an adaptive solve. */
  readonly steps?: number;
  readonly t: number;
  /** Between 0 and 1. */
  readonly fraction: number;
}

/** The keys of {@link SolveOptions}. */
export const SOLVE_OPTIONS: readonly string[] = [
  "history",
  "historyTolerance",
  "keep",
  "tolerance",
  "from",
  "onProgress",
];
