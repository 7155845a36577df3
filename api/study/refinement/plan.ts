import { checkNumber, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Part } from "../../numerics/part.js";
import { Solution } from "../../present/solution.js";
import type { Computed, ErrorOptions } from "../../solve/computed.js";
import type { ProblemDescription } from "../../solve/description.js";
import { checkStudyOptions, pick, STUDY_OPTIONS, type StudyOptions } from "../options.js";
import { isRecord } from "../saving/shapes.js";
import { combinations, type Setting, type SettingValue, settingValues } from "../setting.js";
import { type Case, checkKeys } from "../variation.js";
import { isDegree, RESOLUTIONS } from "./observed-order.js";

/** One value, or a list of them. */
export type OneOrMore<Value> = Value | readonly Value[];

/** The lists and options of `convergence` and `compare`. Any named parameter, or option of a part, may be listed too. */
export interface RefinementOptions extends Omit<StudyOptions, "norm" | "over" | "field" | "weight" | "tolerance"> {
  /** Lists of resolutions are refined together, and the order is taken against the first of them. */
  readonly steps?: OneOrMore<number>;
  readonly stepSize?: OneOrMore<number>;
  readonly cells?: OneOrMore<number>;
  /** How many times every edge is halved, so h ∝ 2^−refine. It refines a mesh from `readGmsh` or `meshFrom`. */
  readonly refine?: OneOrMore<number>;
  /** The degree of the space. */
  readonly degree?: OneOrMore<number>;
  /** The degree of `dg`. */
  readonly timeDegree?: OneOrMore<number>;
  /** The cells of `twoGrid`. */
  readonly coarseCells?: OneOrMore<number>;
  /** Any other list gives one series for each of its values. */
  readonly alpha?: OneOrMore<number>;
  readonly grading?: OneOrMore<number>;
  readonly scheme?: OneOrMore<Part<"scheme">>;
  readonly mesh?: OneOrMore<Part<"mesh">>;
  readonly space?: OneOrMore<Part<"space">>;
  readonly nonlinear?: OneOrMore<Part<"nonlinear">>;
  readonly norm?: OneOrMore<NonNullable<ErrorOptions["norm"]>>;
  readonly over?: OneOrMore<NonNullable<ErrorOptions["over"]>>;
  /** Multiplies the error at time t by t^weight. */
  readonly weight?: OneOrMore<number>;
  readonly field?: OneOrMore<string>;
  readonly tolerance?: OneOrMore<number>;
  /** What stands in for the exact solution: a finer run such as `{ steps: 1024 }`, or a solution that you have. */
  readonly reference?: Setting | Solution;
  readonly [name: string]: unknown;
}

/** The solves of a study: each series runs through the same levels. */
export interface Plan {
  readonly base: Case;
  readonly series: readonly Setting[];
  /** The keys that tell series apart. */
  readonly varied: readonly string[];
  readonly levels: readonly Readonly<Record<string, number>>[];
  /** The keys that change from level to level. Orders are taken against the first. */
  readonly refined: readonly string[];
  readonly reference?: { readonly setting: Setting } | { readonly computed: Computed };
}

/** The `reference` of a study as a setting, with its keys checked. */
export function referenceSetting(
  owner: string,
  description: ProblemDescription,
  given: unknown,
  lists: object,
): Setting {
  const entries = isRecord(given) && !(given instanceof Solution) ? Object.entries(given) : [];
  if (entries.length === 0) {
    const allowed = "the settings of a finer run, such as { steps: 1024 }";
    throw new FractimeError("INVALID_ARGUMENT", `${owner}: reference must be ${allowed}, but is ${quote(given)}.`);
  }
  const asLists = entries.map(([key, value]) => [key, settingValues(`${owner}: reference.${key}`, [value])]);
  checkKeys(`${owner}: reference`, description, { ...lists, ...Object.fromEntries(asLists) });
  return given as Setting;
}

function levelsOf(owner: string, lists: Readonly<Record<string, SettingValue[]>>, refined: string[]): Plan["levels"] {
  if (new Set(refined.map((key) => lists[key].length)).size > 1) {
    const lengths = refined.map((key) => `${key} has ${lists[key].length}`).join(" and ");
    const advice = "Give one number to hold a resolution fixed, or use sweep for every combination";
    const rule = "lists that are refined together must be equally long";
    throw new FractimeError("INVALID_ARGUMENT", `${owner}: ${rule}, but ${lengths}. ${advice}.`);
  }
  const levels = Array.from({ length: lists[refined[0]]?.length ?? 1 }, (_, level) => {
    const resolution = (key: string): number => {
      const range = isDegree(key) || key === "refine" ? { min: 0 } : { above: 0 };
      return checkNumber(`${owner}: ${key}`, lists[key][level], range);
    };
    return Object.fromEntries(refined.map((key) => [key, resolution(key)]));
  });
  const leading = levels.map((level) => level[refined[0]]);
  if (new Set(leading).size < levels.length) {
    const fault = `${refined[0]} must not repeat a value, but is ${quote(leading)}`;
    throw new FractimeError("INVALID_ARGUMENT", `${owner}: ${fault}. No order follows from two equal resolutions.`);
  }
  return levels;
}

/** Sorts what the user gave into fixed options, series and levels, and checks every name. */
export function planStudy(owner: string, description: ProblemDescription, given: RefinementOptions): Plan {
  if (!isRecord(given)) {
    const allowed = "lists such as { steps: [16, 32, 64] }";
    throw new FractimeError("INVALID_ARGUMENT", `${owner} takes ${allowed}, but got ${quote(given)}.`);
  }
  const { reference, ...rest } = given as RefinementOptions;
  const fixed = STUDY_OPTIONS.filter((key) => key === "keep" || !Array.isArray(rest[key]));
  const options = pick(rest, fixed) as StudyOptions;
  const listed = Object.entries(rest).filter(([key, value]) => !fixed.includes(key) && value !== undefined);
  const lists = Object.fromEntries(listed.map(([key, value]) => [key, settingValues(`${owner}: ${key}`, value)]));
  checkKeys(owner, description, lists, ["reference"]);

  if (rest.tolerance !== undefined && (lists.steps || lists.stepSize)) {
    const fault = "a solve to a tolerance chooses its own steps, so give tolerance or steps, not both";
    throw new FractimeError("INVALID_ARGUMENT", `${owner}: ${fault}.`);
  }

  const keys = Object.keys(lists);
  const changing = keys.filter((key) => RESOLUTIONS.includes(key) && new Set(lists[key]).size > 1);
  const refined = [...changing.filter((key) => !isDegree(key)), ...changing.filter(isDegree)];
  const others = keys.filter((key) => !refined.includes(key)).map((key) => [key, [...new Set(lists[key])]] as const);
  const series = combinations(Object.fromEntries(others));
  const fields = description.equation.fields.map((field) => field.name);
  for (const setting of series) checkStudyOptions(owner, { ...options, ...pick(setting, STUDY_OPTIONS) }, fields);

  const varied = others.filter(([, values]) => values.length > 1).map(([key]) => key);
  const plan = { base: { description, options }, series, varied, levels: levelsOf(owner, lists, refined), refined };
  if (reference === undefined) return plan;
  if (reference instanceof Solution) return { ...plan, reference: { computed: reference.computed } };
  return { ...plan, reference: { setting: referenceSetting(owner, description, reference, lists) } };
}
