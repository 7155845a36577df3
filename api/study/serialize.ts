import type { EquationDescription } from "../equation/description.js";
import { quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import type { Part, PartKind } from "../numerics/part.js";
import { findPart } from "../solve/catalog.js";
import type { ProblemDescription } from "../solve/description.js";
import { equationShape } from "./saving/equation-shape.js";
import { dictionary, isRecord, optional, plainValue, record, scalar } from "./saving/shapes.js";
import { PART_KINDS } from "./setting.js";

/** A mesh, scheme, space or nonlinear treatment, by its name and the options that were given. */
export interface PartJSON {
  readonly name: string;
  readonly options: Readonly<Record<string, unknown>>;
}

/** A problem and its method as plain JSON, from `toJSON()`. */
export interface ProblemJSON {
  readonly format: "fractime-problem";
  readonly version: 1;
  readonly equation: EquationDescription;
  readonly method: { readonly [Kind in PartKind]?: PartJSON };
}

const FORMAT = "fractime-problem";
const VERSION = 1;

function partShape(value: unknown, path: string): PartJSON {
  const name = scalar("text", (given) => typeof given === "string");
  return record({ name, options: dictionary(plainValue) })(value, path) as PartJSON;
}

/** A built-in part as JSON. */
export function partToJSON(part: Part): PartJSON {
  if ((part as { userDefined?: boolean }).userDefined || findPart(part.kind, part.name) === undefined) {
    const reason = "is your own, and its code cannot be saved or sent";
    const advice = "Leave it out, and set it again after reading the problem";
    throw new FractimeError("NOT_SERIALIZABLE", `The ${part.kind} ${quote(part.name)} ${reason}. ${advice}.`);
  }
  return partShape({ name: part.name, options: part.options }, `method.${part.kind}`);
}

/** The built-in part that the JSON names. The part checks its own options. */
export function partFromJSON(kind: PartKind, json: unknown): Part {
  const { name, options } = partShape(json, `method.${kind}`);
  const part = findPart(kind, name);
  if (part !== undefined) return part.with(options);
  const advice = "It may have been saved by a newer fractime";
  throw new FractimeError("UNKNOWN_NAME", `The saved problem names the unknown ${kind} ${quote(name)}. ${advice}.`);
}

/** Writes a description as versioned JSON. One that holds a callback or a user's scheme is refused, with the place. */
export function toJSON(description: ProblemDescription): ProblemJSON {
  const equation = equationShape(description.equation, "equation") as EquationDescription;
  const method: { [Kind in PartKind]?: PartJSON } = {};
  for (const kind of PART_KINDS) {
    const part = description.method[kind];
    if (part !== undefined) method[kind] = partToJSON(part);
  }
  return { format: FORMAT, version: VERSION, equation, method };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    const advice = 'For a file, pass its content: fromJSON(readFileSync(path, "utf8"))';
    const reason = `${quote(text)} is not JSON (${(cause as Error).message})`;
    throw new FractimeError("INVALID_FILE", `fromJSON: ${reason}. ${advice}.`, { cause });
  }
}

/** Reads what {@link toJSON} wrote, as an object or as text. Anything else is refused, with the place of the fault. */
export function fromJSON(json: object | string): ProblemDescription {
  const saved = typeof json === "string" ? parse(json) : json;
  if (!isRecord(saved) || saved.format !== FORMAT) {
    const found = Array.isArray(saved) ? "a list" : quote(saved);
    throw new FractimeError(
      "INVALID_FILE",
      `fromJSON takes what toJSON() gave, with format "${FORMAT}", not ${found}.`,
    );
  }
  if (saved.version !== VERSION) {
    const limit = `this fractime reads version ${VERSION}. Update fractime, or save the problem again`;
    throw new FractimeError("INVALID_FILE", `The saved problem has version ${quote(saved.version)}, but ${limit}.`);
  }
  const parts = PART_KINDS.map((kind) => [kind, optional((part) => partFromJSON(kind, part))]);
  const { equation, method } = record({
    format: plainValue,
    version: plainValue,
    equation: equationShape,
    method: record(Object.fromEntries(parts)),
  })(saved, "problem") as ProblemDescription;
  return { equation, method };
}
