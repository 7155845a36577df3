import { resolveEquation } from "../equation/resolve.js";
import { checkChoice, checkNumber, checkOptions } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { withProgress } from "../numerics/progress.js";
import { columnsOf, type Tabular } from "../present/data/columns.js";
import { counted, shortNumber } from "../present/text.js";
import type { ProblemDescription } from "../solve/description.js";
import { domainFacts } from "../space/geometry/facts.js";
import { isInterrupt } from "./failures.js";
import { type Model, modelOf } from "./fitting/model.js";
import { type Observation, observationsOf } from "./fitting/observations.js";
import type { FitOptions } from "./fitting/options.js";
import { type Parameter, parametersOf } from "./fitting/parameters.js";
import { Fit } from "./fitting/result.js";
import { type Search, search } from "./fitting/search.js";
import { type Uncertainty, uncertainty } from "./fitting/uncertainty.js";

const DATA_OPTIONS = ["t", "u", "x", "y", "z", "weights"];
const SEARCH_OPTIONS = ["bounds", "residuals", "maxIterations", "tolerance", "history", "historyTolerance"];
/** The progress bar is half full after this many solves for each parameter. */
const TYPICAL_SOLVES = 15;

/** The problem up to the last time of the data. A mesh of given points keeps its own end. */
function untilLastDatum(
  description: ProblemDescription,
  points: readonly Observation[],
  parameters: number,
): ProblemDescription {
  const finalTime = points.reduce((last, { t }) => Math.max(last, t), 0);
  if (points.length < Math.max(2, parameters) || finalTime === 0) {
    const needed = `at least ${Math.max(2, parameters)} usable rows, one of them after t = 0`;
    throw new FractimeError(
      "MISSING_DATA",
      `fit needs ${needed}, but has ${counted(points.length, "row")} up to t = ${finalTime}.`,
    );
  }
  if (description.method.mesh?.finalTime !== undefined) return description;
  return { ...description, equation: { ...description.equation, finalTime } };
}

/** Solves at the starting values, where a failure is the user's to see and not a step to take back. */
function checkStart(model: Model, parameters: readonly Parameter[]): void {
  const start = parameters.map((parameter) => parameter.start);
  try {
    if (model.residuals(start) === undefined) model.evaluate(start);
  } catch (cause) {
    if (!(cause instanceof FractimeError) || isInterrupt(cause)) throw cause;
    const values = parameters.map(({ name, start: value }) => `${name} = ${value}`).join(", ");
    throw new FractimeError(cause.code, `fit cannot start from ${values}: ${cause.message}`, { cause });
  }
}

function warningsOn(parameters: readonly Parameter[], found: Search, spread: Uncertainty, rows: number): string[] {
  const warnings = spread.undetermined.map((group) => {
    const names = group.map((index) => parameters[index].name).join(" and ");
    if (group.length === 1) {
      return `The data do not determine ${names}: it has no effect on the fit. Drop it from vary, or start elsewhere.`;
    }
    return `The data do not determine ${names} separately, only a combination of them. Drop one from vary.`;
  });
  for (const [index, { name, start, lower, upper }] of parameters.entries()) {
    const [value, error] = [found.point[index], spread.standardErrors[index]];
    // A value that is zero to many digits is well determined, though smaller than its error.
    const isVague = Number.isFinite(error) && error > Math.abs(value) && error > 1e-4 * (Math.abs(start) || 1);
    if (value === lower || value === upper) {
      const side = value === lower ? "lower" : "upper";
      warnings.push(`${name} ended at its ${side} bound, ${value}, so its standard error means little.`);
    } else if (isVague) {
      warnings.push(
        `The data hardly determine ${name}: its standard error, ${shortNumber(error, 2)}, exceeds its value.`,
      );
    }
  }
  if (rows === parameters.length) {
    warnings.push("With as many parameters as values, the data determine no standard errors.");
  }
  if (!found.converged) {
    warnings.push(
      `The fit did not converge in ${counted(found.iterations, "iteration")}. Start nearer, or raise maxIterations.`,
    );
  }
  return warnings;
}

/**
 * Fits named parameters to data by Levenberg-Marquardt, minimising Σ w r².
 * `asProblem` turns the fitted description into the result's `problem`.
 */
export function fit<Problem>(
  description: ProblemDescription,
  data: Tabular,
  options: FitOptions,
  asProblem: (fitted: ProblemDescription) => Problem,
): Fit<Problem> {
  const started = performance.now();
  checkOptions("fit", options, ["vary", ...DATA_OPTIONS, ...SEARCH_OPTIONS]);
  const isLog = checkChoice("fit: residuals", options.residuals ?? "linear", ["linear", "log"]) === "log";
  const maxIterations = checkNumber("fit: maxIterations", options.maxIterations ?? 100, { integer: true, min: 1 });
  if (options.tolerance !== undefined) checkNumber("fit: tolerance", options.tolerance, { above: 0 });
  const { fields, dimension } = resolveEquation(description.equation, domainFacts);
  const parameters = parametersOf(description.equation, options);
  const names = parameters.map(({ name }) => name);
  const observations = observationsOf(
    columnsOf(data),
    fields.map(({ name }) => name),
    dimension,
    options,
  );
  const { points } = observations;
  const base = untilLastDatum(description, points, parameters.length);

  return withProgress("fit", (bar) => {
    const advance = (): void => bar.update(model.solves() / (model.solves() + TYPICAL_SOLVES * names.length));
    const model = modelOf(base, names, points, options, advance);
    checkStart(model, parameters);
    const found = search(model, parameters, maxIterations);
    const spread = uncertainty(found.jacobian, model.residuals(found.point) as Float64Array, found.accuracy);
    const evaluation = model.evaluate(found.point);
    const byName = (values: readonly number[]): Record<string, number> =>
      Object.fromEntries(names.map((name, index) => [name, values[index]]));
    const findings = {
      params: byName(found.point),
      standardErrors: byName(spread.standardErrors),
      evaluation,
      observations,
      isLog,
      converged: found.converged,
      stats: { iterations: found.iterations, solves: model.solves(), seconds: (performance.now() - started) / 1000 },
      warnings: [
        ...warningsOn(parameters, found, spread, points.length),
        ...observations.warnings,
        ...evaluation.solution.warnings,
      ],
    };
    return new Fit(findings, asProblem(evaluation.description));
  });
}
