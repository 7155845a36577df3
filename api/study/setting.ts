import { quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import type { Part, PartKind } from "../numerics/part.js";

/** One value that a study gives to a parameter, to an option of the method, or as a whole part. */
export type SettingValue = number | string | boolean | Part | readonly number[];

/** Such as `{ alpha: 0.3, steps: 64, scheme: l1 }`. */
export type Setting = Readonly<Record<string, SettingValue>>;

/** The values that a study runs through, by name. */
export type Lists = Readonly<Record<string, readonly SettingValue[]>>;

/** In the order in which options are applied: the default mesh follows from the scheme. */
export const PART_KINDS: readonly PartKind[] = ["scheme", "space", "nonlinear", "mesh"];

const MOST_CASES = 100_000;

/** Whether a value is a mesh, scheme, space or nonlinear treatment. */
export function isPart(value: unknown): value is Part {
  return typeof value === "function" && "optionNames" in value;
}

/** A setting as the cells of a row: parts and lists become text. */
export function labelsOf(setting: Setting): Record<string, number | string | boolean> {
  const label = (value: SettingValue): number | string | boolean => {
    if (isPart(value)) return String(value);
    return typeof value === "object" ? JSON.stringify(value) : value;
  };
  return Object.fromEntries(Object.entries(setting).map(([key, value]) => [key, label(value)]));
}

/** Such as "alpha = 0.3, steps = 64". */
export function describeSetting(setting: Setting): string {
  return Object.entries(labelsOf(setting))
    .map(([key, value]) => `${key} = ${value}`)
    .join(", ");
}

/** A list of values from what the user gave: a list, a typed array, or one value. */
export function settingValues(name: string, given: unknown): SettingValue[] {
  const values = Array.isArray(given) || ArrayBuffer.isView(given) ? Array.from(given as unknown[]) : [given];
  const isValue = (value: unknown): boolean =>
    ["number", "string", "boolean"].includes(typeof value) || isPart(value) || Array.isArray(value);
  if (values.length > 0 && values.every(isValue)) return values as SettingValue[];
  const allowed = "a list of one or more numbers, words or parts";
  throw new FractimeError("INVALID_ARGUMENT", `${name} must be ${allowed}, but is ${quote(given)}.`);
}

/** Every combination of the lists' values. The last list varies fastest. */
export function combinations(lists: Lists): Setting[] {
  const count = Object.values(lists).reduce((product, values) => product * values.length, 1);
  if (count > MOST_CASES) {
    const advice = "Shorten the lists, or split the study";
    throw new FractimeError("TOO_LARGE", `The lists make ${count} cases, and the limit is ${MOST_CASES}. ${advice}.`);
  }
  let settings: Setting[] = [{}];
  for (const [key, values] of Object.entries(lists)) {
    settings = settings.flatMap((setting) => values.map((value) => ({ ...setting, [key]: value })));
  }
  return settings;
}
