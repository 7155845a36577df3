import type { Equation } from "../equation/equation.js";
import { hiddenOrderWarnings } from "../equation/params.js";
import { FractimeError } from "../numerics/errors.js";
import { maxNorm } from "../numerics/vectors.js";
import { pointSpace } from "../space/point.js";
import { historyPolicy } from "../time/scheme.js";
import type { Computed } from "./computed.js";
import type { Method, ProblemDescription, SolveOptions } from "./description.js";
import { March } from "./march.js";
import { Recording } from "./recording.js";
import { buildSystem } from "./system/build.js";
import type { System } from "./system/system.js";

/** A failed nonlinear solve is put down to blow-up if the solution has grown by this factor, or at all where
 * the step met growth too fast for it. */
const BLOW_UP_GROWTH = 3;

/** What one pass through time is given. */
export interface RunSettings {
  readonly description: ProblemDescription;
  readonly system: System;
  readonly method: Method;
  readonly options: SolveOptions;
  readonly steps: number;
  readonly accuracy: number;
  /** The times to keep; all levels if absent. */
  readonly wanted?: readonly number[];
  /** From `performance.now()`. */
  readonly startedAt: number;
}

/** The equation, discretised in space. */
export function systemOf(equation: Equation, { space }: Pick<Method, "space">): System {
  return buildSystem(equation, equation.domain ? space.discretize(equation) : pointSpace());
}

/** One pass through time: a march, what is kept of it, and the result or failure that it ends in. */
export class Run {
  readonly march: March;
  readonly recording: Recording;
  readonly warnings: string[] = [];
  /** The levels found, and the time reached. */
  steps = 0;
  time = 0;
  private readonly history: ReturnType<typeof historyPolicy>;

  constructor(private readonly settings: RunSettings) {
    const { system, method, options, steps, accuracy, wanted } = settings;
    this.history = historyPolicy(options.history ?? "auto", options.historyTolerance ?? 1e-12, steps);
    this.march = new March(system, method, { steps, accuracy, history: this.history });
    this.recording = new Recording(this.march, wanted);
  }

  /** Accepts the attempted step, which found the given number of levels. */
  accept(levels: number = 1): void {
    this.recording.acceptStep(this.march);
    this.steps += levels;
    this.time = this.march.equations.step.end;
  }

  /** The result up to the time reached. */
  result(): Computed {
    const { description, system, method, startedAt } = this.settings;
    const { equation, discretization } = system;
    const { allEquations, levels, stepper } = this.march;
    const total = (count: (equations: March["equations"]) => number): number =>
      allEquations.reduce((sum, equations) => sum + count(equations), 0);
    const free = system.fields.map(({ constraints }) => discretization.size - constraints.unknowns.length);
    this.recording.store(this.time, levels);
    const stats = {
      steps: this.steps,
      unknowns: free.slice(0, equation.fields.length).reduce((sum, count) => sum + count),
      iterations: total(({ solves }) => solves),
      linearIterations: total(({ solver }) => solver.iterations),
      factorizations: total(({ solver }) => solver.factorizations),
      seconds: (performance.now() - startedAt) / 1000,
      solver: allEquations.at(-1)?.solver.name ?? "none",
      history: this.history.chosen,
      ...(stepper.shift && this.steps > 0 && { shift: stepper.shift(this.march.equations.step) }),
    };
    const trajectory = this.recording;
    const warnings = [...discretization.warnings, ...hiddenOrderWarnings(description.equation), ...this.warnings];
    return {
      description,
      equation,
      method,
      discretization,
      reconstruction: discretization,
      trajectory,
      stats,
      warnings,
    };
  }

  /** The error of the step to `end`, with its time and with the finished steps attached. Other errors pass as they are. */
  failure(error: unknown, end: number): unknown {
    if (!(error instanceof FractimeError)) return error;
    const { levels, system } = this.march;
    const size = Math.max(...levels.map(maxNorm));
    const initialSize = Math.max(...system.fields.map(({ taylor }) => maxNorm(taylor[0])));
    const threshold = this.march.equations?.metGrowth ? initialSize : BLOW_UP_GROWTH * Math.max(1, initialSize);
    const hasGrown = error.code === "NO_CONVERGENCE" && size > threshold;
    const isBlowUp = hasGrown || error.code === "BLOW_UP" || size > 1e50 * (1 + initialSize);
    const growth = isBlowUp ? ` The solution seems to blow up: |u| had reached ${size.toPrecision(3)}.` : "";
    const where = `The solve stopped in the step from t = ${Number(this.time.toPrecision(6))} to t = ${Number(end.toPrecision(6))}`;
    const message = `${error.message}${growth} ${where}; the ${this.steps} finished steps are in error.partial.`;
    const failure = new FractimeError(isBlowUp ? "BLOW_UP" : error.code, message, { cause: error.cause });
    failure.time = end;
    return Object.defineProperty(failure, "partial", { value: this.result(), writable: true });
  }
}

/** The times that `keep` asks for, ending with the final time; undefined for all levels. */
export function wantedTimes(keep: SolveOptions["keep"], finalTime: number): number[] | undefined {
  if (keep === undefined || keep === "all") return undefined;
  const times = keep === "final" ? [] : Array.from(keep);
  const late = times.find((t) => t > finalTime * (1 + 1e-12));
  if (late === undefined) return [...times.filter((t) => t < finalTime * (1 - 1e-12)), finalTime];
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `solve: keep asks for t = ${late}, after the final time ${finalTime}. Use .until().`,
  );
}
