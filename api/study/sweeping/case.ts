import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { PartKind } from "../../numerics/part.js";
import { Solution } from "../../present/solution.js";
import type { Computed } from "../../solve/computed.js";
import { SOLVE_OPTIONS } from "../../solve/description.js";
import { solveProblem } from "../../solve/solve.js";
import type { Job } from "../executors/executor.js";
import { hasExact, pick, type StudyOptions, studyError } from "../options.js";
import { unwrapNumbers, wrapNumbers } from "../saving/lossless.js";
import { isRecord } from "../saving/shapes.js";
import { fromJSON, type ProblemJSON, partFromJSON, partToJSON } from "../serialize.js";
import { isPart, labelsOf, type Setting } from "../setting.js";
import { applySetting, type Case } from "../variation.js";
import { reviveFunction } from "./portable-function.js";

/** What a case adds to its row. */
export type Measured = Readonly<Record<string, number | string | boolean | null>>;

/**
 * Takes numbers from each solution of a sweep. One number becomes the column `measure`; an object gives a column for
 * each entry. `params` holds the named parameters and the case's values from the grid, with parts as their names.
 */
export type Measure = (solution: Solution, params: Readonly<Record<string, number>>) => number | object;

/** What all cases of a sweep share. */
export interface SweepBase extends Case {
  readonly measure?: Measure;
  readonly reference?: Setting;
}

/** One case as plain JSON. */
export interface CaseJob extends Job {
  readonly kind: "case";
  readonly problem: ProblemJSON;
  readonly setting: Readonly<Record<string, unknown>>;
  readonly options: StudyOptions;
  readonly reference?: Readonly<Record<string, unknown>>;
  /** The source of a function that captures nothing. */
  readonly measure?: string;
}

function measuredColumns(result: unknown): Measured {
  const isCell = (value: unknown): boolean => value === null || ["number", "string", "boolean"].includes(typeof value);
  if (isCell(result)) return { measure: result as number };
  const isPlain = isRecord(result) && Object.prototype.toString.call(result) === "[object Object]";
  const entries = isPlain ? Object.entries(result).filter(([, value]) => value !== undefined) : [];
  const odd = entries.find(([, value]) => !isCell(value));
  if (isPlain && odd === undefined) return Object.fromEntries(entries) as Measured;
  const found = odd ? `its entry ${quote(odd[0])} is ${quote(odd[1])}` : `it returned ${quote(result)}`;
  const rule = "measure must return, without awaiting, a number or an object of numbers and text";
  throw new FractimeError("INVALID_ARGUMENT", `${rule}, but ${found}.`);
}

/** Solves one case, and returns its error, what `measure` gives, and the solve's warnings as `warning`. */
export function runCase(base: SweepBase, setting: Setting): Measured {
  const varied = applySetting(base, setting);
  const solve = ({ description, options }: Case): Computed => solveProblem(description, pick(options, SOLVE_OPTIONS));
  const computed = solve(varied);
  const reference = base.reference && solve(applySetting(varied, base.reference));
  const values: Record<string, Measured[string]> = {};
  if (reference || hasExact(computed, varied.options)) values.error = studyError(computed, varied.options, reference);
  if (base.measure) {
    const labels = labelsOf(setting);
    const params = { ...computed.equation.params, ...labels } as Record<string, number>;
    for (const [name, value] of Object.entries(measuredColumns(base.measure(new Solution(computed), params)))) {
      if (!Object.hasOwn(labels, name)) values[name] = value;
      else if (value !== labels[name]) {
        throw new FractimeError("INVALID_ARGUMENT", `measure returned "${name}", which the grid sets. Rename it.`);
      }
    }
  }
  if (computed.warnings.length > 0) values.warning ??= computed.warnings.join(" ");
  return values;
}

/** A setting as JSON. */
export function settingToJSON(setting: Setting): Record<string, unknown> {
  const entries = Object.entries(setting).map(([key, value]) => [key, isPart(value) ? partToJSON(value) : value]);
  return wrapNumbers(Object.fromEntries(entries)) as Record<string, unknown>;
}

function settingFromJSON(json: unknown): Setting {
  const entries = Object.entries(unwrapNumbers(json) as object);
  return Object.fromEntries(
    entries.map(([key, value]) => [key, isRecord(value) ? partFromJSON(key as PartKind, value) : value]),
  );
}

/** Runs a case that has arrived from another thread or machine. */
export function runCaseJob(job: CaseJob): Measured {
  const base: SweepBase = {
    description: fromJSON(job.problem),
    options: job.options,
    reference: job.reference && settingFromJSON(job.reference),
    measure: job.measure === undefined ? undefined : reviveFunction<Measure>(job.measure),
  };
  return runCase(base, settingFromJSON(job.setting));
}
