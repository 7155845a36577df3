import { parameterValues, withParams } from "../equation/params.js";
import { resolveEquation } from "../equation/resolve.js";
import { checkNumber, quote, suggestion } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { checkPart, type Part, type PartKind } from "../numerics/part.js";
import { findPart } from "../solve/catalog.js";
import type { ProblemDescription } from "../solve/description.js";
import { prepareProblem } from "../solve/method.js";
import { domainFacts } from "../space/geometry/facts.js";
import { ifSolvable } from "./failures.js";
import { pick, STUDY_OPTIONS, type StudyOptions } from "./options.js";
import { type Lists, PART_KINDS, type Setting, type SettingValue } from "./setting.js";

/** All that decides one row of a study. */
export interface Case {
  readonly description: ProblemDescription;
  readonly options: StudyOptions;
}

/** Names that always mean one option, whichever other parts have an option of that name. */
const FIXED_NAMES: ReadonlyMap<string, string> = new Map([
  ["steps", "mesh.steps"],
  ["cells", "space.cells"],
  ["refine", "space.refine"],
  ["degree", "space.degree"],
  ["timeDegree", "scheme.degree"],
  ["coarseCells", "nonlinear.cells"],
]);

/** A row has a column of this name for the observed order, so an option `order` is written "scheme.order". */
const OBSERVED_ORDER = "order";
/** The long name is for problems that have a parameter T. */
const FINAL_TIME = ["T", "finalTime"];
const USUAL_PARTS = { mesh: "graded", scheme: "alikhanov", space: "fem", nonlinear: "newton" };
function parameterNames({ equation }: ProblemDescription): string[] {
  const names = Object.keys(parameterValues(equation));
  return names.includes("alpha") ? [...new Set([...names, "α"])] : names;
}

/** The part that a solve would use. Where the choices so far are refused, that is left for the solve to say. */
function partInForce(description: ProblemDescription, kind: PartKind): Part {
  const part = description.method[kind] ?? ifSolvable(() => prepareProblem(description).method[kind]);
  return part ?? (findPart(kind, USUAL_PARTS[kind]) as Part);
}

/** The option of a part that a key means, if any. */
function optionOf(part: Part, key: string): string | undefined {
  const qualified = FIXED_NAMES.get(key) ?? key;
  const name = qualified.startsWith(`${part.kind}.`) ? qualified.slice(part.kind.length + 1) : qualified;
  return key !== OBSERVED_ORDER && part.optionNames.includes(name) ? name : undefined;
}

function unknownKey(owner: string, key: string, parts: readonly Part[], others: readonly string[]): FractimeError {
  const keys = (part: Part): string[] => [...FIXED_NAMES.keys(), ...part.optionNames].filter((k) => optionOf(part, k));
  const known = [...new Set([...others, ...parts.flatMap(keys)])];
  const [kind, option] = (FIXED_NAMES.get(key) ?? key).split(".");
  const meant = parts.find((part) => part.kind === kind);
  let hint = suggestion(key, known);
  if (meant !== undefined) hint = ` The ${kind} ${meant.name} has no option "${option}".`;
  else if (kind === "space") hint = " An ordinary differential equation has no space; dg's degree is timeDegree.";
  else if (key === OBSERVED_ORDER) {
    hint = ` The equation's order is "alpha" or a named parameter, and bdf's is "scheme.order".`;
  }
  return new FractimeError("UNKNOWN_NAME", `${owner} cannot set ${quote(key)}.${hint} It can set ${known.join(", ")}.`);
}

/** Whether the problem has a domain, as the model problem does without being given one. */
export function hasSpace(description: ProblemDescription): boolean {
  const { equation } = description;
  return equation.domain !== undefined || ifSolvable(() => resolveEquation(equation, domainFacts).dimension) !== 0;
}

/** Refuses, before any work, a key that means nothing for this problem with any of the listed parts. */
export function checkKeys(
  owner: string,
  description: ProblemDescription,
  lists: Lists,
  also: readonly string[] = [],
): void {
  const kinds = PART_KINDS.filter((kind) => kind !== "space" || hasSpace(description));
  const parts = kinds.flatMap((kind) => {
    return lists[kind]?.map((part) => checkPart(kind, part as Part)) ?? partInForce(description, kind);
  });
  const others = [...parameterNames(description), ...FINAL_TIME, ...kinds, ...STUDY_OPTIONS, ...also];
  for (const key of Object.keys(lists)) {
    if (!others.includes(key) && !parts.some((part) => optionOf(part, key))) {
      throw unknownKey(owner, key, parts, others);
    }
  }
}

/** A part that replaces another keeps its resolution unless it has its own, so that the two are compared at one. */
function inheritResolution(part: Part, replaced: Part | undefined): Part {
  const names = part.kind === "mesh" ? ["steps"] : ["cells", "refine"];
  if (names[0] in part.options || "stepSize" in part.options) return part;
  const open = names.filter((name) => part.optionNames.includes(name) && !(name in part.options));
  const inherited = pick(replaced?.options ?? {}, open);
  return Object.keys(inherited).length > 0 ? part.with(inherited) : part;
}

/**
 * Applies a setting. A key is, in this order of precedence: a named parameter, `T`, a whole part, an option of the
 * solve or the norm, or an option of a part (`grading`, `theta`, or in full `"scheme.order"`).
 */
export function applySetting(base: Case, setting: Setting): Case {
  const names = parameterNames(base.description);
  const params: Record<string, number> = {};
  const options: Record<string, unknown> = { ...base.options };
  const method: Record<string, Part | undefined> = { ...base.description.method };
  const partOptions = new Map<string, SettingValue>();
  let { equation } = base.description;
  for (const [key, value] of Object.entries(setting)) {
    if (names.includes(key)) params[key] = checkNumber(key, value);
    else if (FINAL_TIME.includes(key)) equation = { ...equation, finalTime: checkNumber(key, value, { above: 0 }) };
    else if (PART_KINDS.includes(key as PartKind)) {
      method[key] = inheritResolution(checkPart(key as PartKind, value as Part), method[key]);
    } else if (STUDY_OPTIONS.includes(key)) options[key] = value;
    else partOptions.set(key, value);
  }
  if (Object.keys(params).length > 0) equation = withParams(equation, params);

  const parts: Part[] = [];
  for (const kind of PART_KINDS) {
    const open = [...partOptions.keys()].filter((key) => (FIXED_NAMES.get(key) ?? `${kind}.`).startsWith(kind));
    if (open.length === 0) continue;
    const part = partInForce({ equation, method }, kind);
    const keys = open.filter((key) => optionOf(part, key));
    parts.push(part);
    if (keys.length === 0) continue;
    const changes = Object.fromEntries(keys.map((key) => [optionOf(part, key), partOptions.get(key)]));
    method[kind] = part.with("stepSize" in changes ? { steps: undefined, ...changes } : changes);
    for (const key of keys) partOptions.delete(key);
  }
  for (const key of partOptions.keys()) throw unknownKey("This method", key, parts, names);
  return { description: { equation, method }, options };
}
