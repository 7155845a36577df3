import type { Equation } from "../../equation/equation.js";
import { checkNumber } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { ProgressBar } from "../../numerics/progress.js";
import { points } from "../../time/mesh.js";
import { dg } from "../../time/schemes/dg.js";
import type { Computed } from "../computed.js";
import type { Method, ProblemDescription, SolveOptions } from "../description.js";
import { checkMemory } from "../memory.js";
import { prepareProblem } from "../method.js";
import { newton } from "../nonlinear/newton.js";
import { Run, systemOf, wantedTimes } from "../run.js";
import { constraintsOf, withValue } from "../system/boundary.js";
import { withDerivativeFields } from "../system/first-order.js";
import type { System } from "../system/system.js";
import { breakpointsOf } from "./jumps.js";
import { spaceLadder } from "./spaces.js";
import { marchAdaptively } from "./steps.js";

/** Local errors cannot be told from rounding below this. */
const LEAST_LOCAL_TOLERANCE = 2e-14;
/** Each pass is this much stricter than the one that checks it. */
const TIGHTENING = 8;
const MOST_TIGHTENINGS = 4;
/** Where two passes are compared inside each step. */
const PROBES = [0.002, 0.35, 1];

type ToleranceOptions = SolveOptions & { readonly tolerance: number };

/** Whether u(0) differs from the Dirichlet data somewhere, or is a point mass, so that no mesh resolves the first instant. */
function startsRoughly({ equation, discretization, fields }: System): boolean {
  return equation.fields.some(({ initial: [datum], boundary }, field) => {
    if ("point" in datum) return true;
    const own = new Float64Array(discretization.size);
    constraintsOf(discretization, withValue(boundary, datum)).write(0, own);
    const { taylor, constraints } = fields[field];
    return constraints.unknowns.some(
      (unknown) => Math.abs(own[unknown] - taylor[0][unknown]) > 1e-10 * (1 + Math.abs(own[unknown])),
    );
  });
}

/** The largest |fine − coarse|/(1 + |fine|) at the fine solution's nodes, at times from `from` on. */
function distance(fine: Computed, coarse: Computed, from: number): number {
  const { sampler } = fine.discretization.output();
  const other =
    coarse.discretization === fine.discretization ? sampler : coarse.discretization.sampler(sampler.coordinates);
  const [values, others] = [new Float64Array(sampler.count), new Float64Array(sampler.count)];
  const { times } = fine.trajectory;
  const inside = times.slice(1).flatMap((end, level) => PROBES.map((x) => end - (1 - x) * (end - times[level])));
  let largest = 0;
  for (const t of [from, ...inside.filter((time) => time > from)]) {
    for (const field of fine.equation.fields.keys()) {
      sampler.values(fine.trajectory.at(field, t), values);
      other.values(coarse.trajectory.at(field, t), others);
      for (const [k, value] of values.entries())
        largest = Math.max(largest, Math.abs(value - others[k]) / (1 + Math.abs(value)));
    }
  }
  return largest;
}

/** About one degree for each digit keeps the steps few; in 2D and 3D each degree costs more solves. */
function degreeFor(tolerance: number, { dimension }: Equation): number {
  const digits = -Math.log10(tolerance);
  return Math.min(
    16,
    Math.max(3, Math.ceil([digits + 2, 0.7 * digits + 1, 0.5 * digits + 1, 0.5 * digits][dimension])),
  );
}

/** A solve to a tolerance chooses the mesh, scheme and nonlinear treatment; it says so if the user chose others. */
function ignoredChoices({ method }: ProblemDescription): string[] {
  const ignored = [method.mesh, method.scheme, method.nonlinear].filter(
    (part) => part && !["dg", "newton"].includes(part.name),
  );
  if (ignored.length === 0) return [];
  return [
    `A solve to a tolerance takes its own dg steps with Newton's method, so it did not use ${ignored.join(" and ")}.`,
  ];
}

/** Keeps only the wanted times of a result. */
function keepOnly(computed: Computed, wanted: readonly number[] | undefined): Computed {
  if (!wanted) return computed;
  const levels = computed.equation.fields.map((_, field) =>
    wanted.map((t) => computed.trajectory.at(field, t).slice()),
  );
  const at = (field: number, t: number): Float64Array => {
    const level = wanted.findIndex((kept) => Math.abs(kept - t) <= 1e-12 * kept);
    if (level >= 0) return levels[field][level];
    throw new FractimeError(
      "NOT_KEPT",
      `The solution was not kept at t = ${t}. Solve with keep: "all", or with this time in the list.`,
    );
  };
  return {
    ...computed,
    trajectory: { times: wanted, complete: false, level: (field, level) => levels[field][level], at },
  };
}

/** Passes through time on any space, each with its own local tolerance. */
class Passes {
  private readonly startedAt = performance.now();
  private count = 0;
  private breakpoints?: number[];

  constructor(
    private readonly description: ProblemDescription,
    private readonly options: ToleranceOptions,
    private readonly bar: ProgressBar,
  ) {}

  run(system: System, method: Method, local: number, from: number): Computed {
    const { description, startedAt, bar } = this;
    const { finalTime } = system.equation;
    const options = { historyTolerance: Math.max(1e-15, Math.min(1e-8, local / 100)), ...this.options };
    const accuracy = Math.max(1e-14, Math.min(1e-8, local / 100));
    const run = new Run({ description, system, method, options, steps: Infinity, accuracy, startedAt });
    const share = 0.5 ** ++this.count;
    this.breakpoints ??= breakpointsOf(system.equation);
    const estimate = marchAdaptively(run, {
      breakpoints: this.breakpoints,
      // Passes that shared their steps would agree with each other whatever their error.
      longest: finalTime / (2 - Math.log(local) / Math.log(TIGHTENING)),
      tolerance: local,
      from,
      onStep({ index, end }): void {
        // The number of passes is not known ahead, so each takes half of what is left of the bar.
        const fraction = 1 - share * (2 - end / finalTime);
        bar.update(fraction);
        options.onProgress?.({ step: index + 1, t: end, fraction });
      },
    });
    const computed = run.result();
    return { ...computed, stats: { ...computed.stats, estimate } };
  }
}

/**
 * Solves with adaptive discontinuous Galerkin steps of high degree. Local control says little about the global error,
 * so the error is estimated by the distance to a coarser pass: first in space, if that is ours to choose, then in time.
 */
export function solveToTolerance(
  description: ProblemDescription,
  options: ToleranceOptions,
  bar: ProgressBar,
): Computed {
  const { tolerance } = options;
  const given = description.method;
  const finalTime = description.equation.finalTime ?? given.mesh?.finalTime;
  const plain = { equation: { ...description.equation, finalTime }, method: { space: given.space, scheme: dg } };
  const { equation, method: defaults } = prepareProblem(plain);
  const wanted = wantedTimes(options.keep, equation.finalTime);
  const degree = Number((given.scheme?.name === "dg" && given.scheme.options.degree) || degreeFor(tolerance, equation));
  const nonlinear = given.nonlinear?.name === "newton" ? given.nonlinear : newton({ maxIterations: 12 });
  const spaces = equation.domain && !given.space ? spaceLadder(equation) : [defaults.space];
  const passes = new Passes(description, options, bar);
  const warnings = ignoredChoices(description);

  let local = Math.max(tolerance / 2, TIGHTENING * LEAST_LOCAL_TOLERANCE);
  let from =
    options.from === undefined
      ? undefined
      : checkNumber("solve: from", options.from, { min: 0, max: equation.finalTime });
  let latest!: { system: System; computed: Computed };
  let spaceError = 0;
  for (const [rung, space] of spaces.entries()) {
    const method = { ...defaults, scheme: dg({ degree }), nonlinear, space };
    checkMemory(equation, method, 100, { keep: "all" });
    const system = equation.domain ? systemOf(equation, method) : withDerivativeFields(systemOf(equation, method));
    if (from === undefined && startsRoughly(system)) {
      from = equation.finalTime / 100;
      warnings.push(
        `The initial data break the boundary condition or are a point mass, so the tolerance holds from t = ${from} on.`,
      );
    }
    from ??= 0;
    const computed = passes.run(system, method, local, from);
    if (rung > 0) spaceError = distance(computed, latest.computed, from);
    latest = { system, computed };
    if (rung > 0 && spaceError <= tolerance / 2) break;
  }

  let { computed } = latest;
  let timeError = Infinity;
  for (let pass = 0; pass < MOST_TIGHTENINGS && local > LEAST_LOCAL_TOLERANCE; pass++) {
    // Errors are about proportional to the local tolerance, so a miss says how much stricter the next pass must be.
    const tightening = Math.min(1000, Math.max(TIGHTENING, pass === 0 ? 0 : timeError / tolerance));
    const stricter = Math.max(LEAST_LOCAL_TOLERANCE, local / tightening);
    const finer = passes.run(latest.system, computed.method, stricter, from ?? 0);
    timeError = distance(finer, computed, from ?? 0) / Math.sqrt(local / stricter);
    [computed, local] = [finer, stricter];
    if (timeError <= Math.max(tolerance - spaceError, spaceError)) break;
  }

  const estimate = Math.max(timeError, computed.stats.estimate ?? 0) + spaceError;
  if (estimate > tolerance) {
    const cause =
      spaceError > timeError
        ? "the finest space tried is too coarse; give .space(...) or a later from"
        : "rounding or the problem's sensitivity limits it";
    warnings.push(
      `The tolerance ${tolerance} was not met. The error reached is about ${estimate.toExponential(1)}: ${cause}.`,
    );
  }
  const method = { ...computed.method, mesh: points(computed.trajectory.times) };
  const stats = { ...computed.stats, estimate, from };
  return keepOnly({ ...computed, method, stats, warnings: [...computed.warnings, ...warnings] }, wanted);
}
