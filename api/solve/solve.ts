import type { Equation } from "../equation/equation.js";
import { checkChoice, checkNumber, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { type ProgressBar, withProgress } from "../numerics/progress.js";
import { checkIncreasingTimes } from "../time/mesh.js";
import { solveToTolerance } from "./adaptive/tolerance.js";
import type { Computed } from "./computed.js";
import { type Method, type ProblemDescription, SOLVE_OPTIONS, type SolveOptions } from "./description.js";
import { checkMemory } from "./memory.js";
import { prepareProblem } from "./method.js";
import { ordersOf } from "./regularity.js";
import { Run, systemOf, wantedTimes } from "./run.js";
import { instabilityWarning, methodWarnings, overshootWarning, resolutionWarnings } from "./warnings.js";

function checkSolveOptions(options: SolveOptions): void {
  checkOptions("solve", options, SOLVE_OPTIONS);
  const { history = "auto", historyTolerance = 1e-12, keep = "all", tolerance, from, onProgress } = options;
  checkChoice("solve: history", history, ["auto", "direct", "fast"]);
  checkNumber("solve: historyTolerance", historyTolerance, { min: 1e-16, max: 0.1 });
  if (typeof keep === "string") checkChoice("solve: keep (if not a list of times)", keep, ["all", "final"]);
  else checkIncreasingTimes("solve: keep", keep);
  if (tolerance !== undefined) checkNumber("solve: tolerance", tolerance, { above: 0, below: 1 });
  if (from !== undefined && tolerance === undefined) {
    throw new FractimeError(
      "INVALID_ARGUMENT",
      "solve: from says where a tolerance begins to hold. Give tolerance too.",
    );
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new FractimeError("INVALID_ARGUMENT", `solve: onProgress must be a function, but is ${quote(onProgress)}.`);
  }
}

/** Algebraic errors must stay well below those of the discretisation, which for high orders are near rounding. */
function algebraicAccuracy(equation: Equation, { scheme, space }: Method): number {
  const isHighOrder = scheme.rate(ordersOf(equation)) > 2 || !equation.domain || space.rates.L2 > 3;
  return isHighOrder ? 1e-13 : 1e-10;
}

function solveOnMesh(description: ProblemDescription, options: SolveOptions, bar: ProgressBar): Computed {
  const startedAt = performance.now();
  const { equation, method } = prepareProblem(description);
  const steps = method.mesh.steps(equation.finalTime);
  const stride = Math.ceil((steps + 1) / checkMemory(equation, method, steps, options));
  const times = method.mesh.times(equation.finalTime);
  const isThinned = options.keep === undefined && stride > 1;
  const keep = isThinned ? Array.from(times.filter((_, level) => level % stride === 0)) : options.keep;
  const wanted = wantedTimes(keep, equation.finalTime);
  const accuracy = algebraicAccuracy(equation, method);
  const run = new Run({
    description,
    system: systemOf(equation, method),
    method,
    options,
    steps,
    accuracy,
    wanted,
    startedAt,
  });
  const { march, warnings } = run;
  const instability = instabilityWarning(march);
  warnings.push(...(instability ? [instability] : []), ...methodWarnings(march));
  if (isThinned)
    warnings.push(`All levels would not fit in memory, so one in ${stride} was kept. Errors are measured at those.`);

  let hasOvershot = false;
  for (let index = 0, before: number | undefined; index < steps; index = run.steps) {
    const levels = index === 0 ? (march.stepper.startingLevels ?? 1) : 1;
    const step = { index, before, start: times[index], end: times[index + levels] };
    try {
      march.attempt(step);
    } catch (error) {
      const failure = run.failure(error, step.end);
      if (!instability || (failure as FractimeError).code !== "BLOW_UP") throw failure;
      warnings.push(`The unstable solution overflowed, so it ends at t = ${run.time}.`);
      break;
    }
    if (march.equations.overshoots && !hasOvershot) warnings.push(overshootWarning(step.end));
    hasOvershot ||= march.equations.overshoots;
    run.accept(levels);
    before = step.start;
    bar.update(run.steps / steps);
    options.onProgress?.({ step: run.steps, steps, t: step.end, fraction: run.steps / steps });
  }
  const chosen = description.method.mesh?.options ?? {};
  if (!["steps", "stepSize", "times"].some((option) => option in chosen))
    warnings.push(...resolutionWarnings(run.recording, equation.fields.length));
  return run.result();
}

/** Solves a problem on its mesh, or to a tolerance if one is given. */
export function solveProblem(description: ProblemDescription, options: SolveOptions = {}): Computed {
  checkSolveOptions(options);
  try {
    return withProgress("Solving", (bar) => {
      const { tolerance } = options;
      return tolerance === undefined
        ? solveOnMesh(description, options, bar)
        : solveToTolerance(description, { ...options, tolerance }, bar);
    });
  } catch (cause) {
    if (!(cause instanceof RangeError && /allocation failed|Invalid (typed )?array/i.test(cause.message))) throw cause;
    const advice = 'Try keep: "final", history: "fast", or fewer cells or steps.';
    throw new FractimeError("TOO_LARGE", `The solve ran out of memory. ${advice}`, { cause });
  }
}
