import { checkChoice, checkNumber } from "../numerics/checks.js";
import { NORM_OPTIONS } from "../present/solutions/result.js";
import type { Computed, ErrorOptions } from "../solve/computed.js";
import type { SolveOptions } from "../solve/description.js";
import { SOLVE_OPTIONS } from "../solve/description.js";
import { errorOf } from "../solve/norms.js";

/** What every study takes beside its lists: how to solve, and how to measure the error. */
export interface StudyOptions extends ErrorOptions, SolveOptions {
  /** The field of a system whose error is measured. Default: all together. */
  readonly field?: string;
  /** Measures the space's flux against ∇u, instead of u itself. */
  readonly flux?: boolean;
}

/** The keys of {@link StudyOptions}. */
export const STUDY_OPTIONS: readonly string[] = [...NORM_OPTIONS, "field", "flux", ...SOLVE_OPTIONS];

/** The entries that have these names and a value. */
export function pick<Options extends object>(options: Options, names: readonly string[]): Partial<Options> {
  const given = Object.entries(options).filter(([name, value]) => names.includes(name) && value !== undefined);
  return Object.fromEntries(given) as Partial<Options>;
}

/** The options that `errorOf` takes. */
export function errorOptions(options: StudyOptions): ErrorOptions {
  return pick(options, NORM_OPTIONS);
}

/** Refuses a misspelt choice before any solve, rather than after the first or in each row. */
export function checkStudyOptions(owner: string, options: StudyOptions, fields: readonly string[]): void {
  const choices = {
    norm: ["L2", "H1", "H1semi", "max"],
    over: ["max", "final", "L2"],
    against: ["exact", "interpolant"],
    history: ["auto", "direct", "fast"],
    field: fields,
  };
  for (const [name, allowed] of Object.entries(choices)) {
    const value = options[name as keyof typeof choices];
    if (value !== undefined) checkChoice(`${owner}: ${name}`, value, allowed);
  }
  if (options.weight !== undefined) checkNumber(`${owner}: weight`, options.weight);
}

/** The indices of the fields whose error is asked for. */
export function fieldsOf(computed: Computed, options: StudyOptions): number[] {
  const names = computed.equation.fields.map((field) => field.name);
  return options.field === undefined ? [...names.keys()] : [names.indexOf(checkChoice("field", options.field, names))];
}

/** Whether those fields have exact solutions. */
export function hasExact(computed: Computed, options: StudyOptions): boolean {
  return fieldsOf(computed, options).every((index) => computed.equation.fields[index].exact !== undefined);
}

/** The error against the exact solution, or against another solve. */
export function studyError(computed: Computed, options: StudyOptions, reference?: Computed): number {
  return errorOf(
    computed,
    { fields: fieldsOf(computed, options), flux: options.flux, reference },
    errorOptions(options),
  );
}
