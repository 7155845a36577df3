import { quote, suggestion } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";

/** Checks a value and returns a copy that holds nothing but JSON. `path` names the value in messages. */
export type Shape = (value: unknown, path: string) => unknown;

const PROTOTYPE_KEYS = ["__proto__", "constructor", "prototype"];
const DEEPEST_OPTION = 4;

/** The error for a value that is not what `expected` describes. */
export function mismatch(path: string, expected: string, value: unknown): FractimeError {
  if (typeof value === "function") {
    const advice = 'A callback cannot be saved or sent: write it as a formula, such as "x * (1 - x)"';
    return new FractimeError("NOT_SERIALIZABLE", `${path} is a callback. ${advice}.`);
  }
  const found = value === undefined ? "missing" : quote(Array.isArray(value) ? value.map(outline) : value);
  return new FractimeError("INVALID_FILE", `Not a valid saved problem: ${path} must be ${expected}, but is ${found}.`);
}

/** Cuts off nesting, which may be as deep as a file is long. */
function outline(item: unknown): unknown {
  return Array.isArray(item) ? "[...]" : item;
}

/** Whether a value is an object with named entries. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A value for which `accepts` holds. */
export function scalar(expected: string, accepts: (value: unknown) => boolean): Shape {
  return (value, path) => {
    if (!accepts(value)) throw mismatch(path, expected, value);
    return value;
  };
}

/** One of the given words. */
export function oneOf(...words: readonly string[]): Shape {
  return (value, path) => {
    if (!words.includes(value as string)) throw mismatch(path, words.map(quote).join(" or "), value);
    return value;
  };
}

/** The shape, or nothing. */
export function optional(shape: Shape): Shape {
  return (value, path) => (value === undefined ? undefined : shape(value, path));
}

/** A list of `least` to `most` items. */
export function list(item: Shape, least = 0, most = Infinity): Shape {
  return (value, path) => {
    if (!Array.isArray(value) || value.length < least || value.length > most) {
      const count = least === most ? `${least}` : most < Infinity ? `${least} to ${most}` : `${least} or more`;
      throw mismatch(path, `a list of ${count} items`, value);
    }
    return Array.from(value, (entry, index) => item(entry, `${path}[${index}]`));
  };
}

/** An object with these entries and no others. The copy has them in this order, so equal values give equal text. */
export function record(entries: Readonly<Record<string, Shape>>): Shape {
  return (value, path) => {
    if (!isRecord(value)) throw mismatch(path, "an object", value);
    const known = Object.keys(entries);
    const stray = Object.keys(value).find((key) => !known.includes(key));
    if (stray !== undefined) {
      const problem = `${path} has the unknown entry ${quote(stray)}.${suggestion(stray, known)}`;
      throw new FractimeError("INVALID_FILE", `Not a valid saved problem: ${problem} It may have ${known.join(", ")}.`);
    }
    const copied = known.map((key) => [key, entries[key](value[key], `${path}.${key}`)]);
    return Object.fromEntries(copied.filter(([, entry]) => entry !== undefined));
  };
}

/** An object with freely named entries of one shape. */
export function dictionary(entry: Shape): Shape {
  return (value, path) => {
    if (!isRecord(value)) throw mismatch(path, "an object", value);
    const reserved = Object.keys(value).find((key) => PROTOTYPE_KEYS.includes(key));
    if (reserved !== undefined) throw mismatch(`a name in ${path}`, `none of ${PROTOTYPE_KEYS.join(", ")}`, reserved);
    const given = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(given.map(([key, item]) => [key, entry(item, `${path}.${key}`)]));
  };
}

/** An object whose `kind` says which entries it has. */
export function byKind(kinds: Readonly<Record<string, Readonly<Record<string, Shape>>>>): Shape {
  const kind = oneOf(...Object.keys(kinds));
  return (value, path) => {
    if (!isRecord(value)) throw mismatch(path, "an object", value);
    // An object that writes itself, as `zeroFlux` does, is taken at its word.
    const plain = typeof value.toJSON === "function" ? value.toJSON() : value;
    return record({ kind, ...kinds[kind(value.kind, `${path}.kind`) as string] })(plain, path);
  };
}

/** Any JSON of modest depth, as the options of a part are. The part itself checks what they mean. */
export function plainValue(value: unknown, path: string, depth = 0): unknown {
  if (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value;
  const inner: Shape = (item, itemPath) => plainValue(item, itemPath, depth + 1);
  if (depth < DEEPEST_OPTION && Array.isArray(value)) return list(inner)(value, path);
  if (depth < DEEPEST_OPTION && isRecord(value)) return dictionary(inner)(value, path);
  throw mismatch(path, "a finite number, text, true, false, or a list or object of these", value);
}
