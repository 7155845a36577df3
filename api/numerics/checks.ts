import { FractimeError } from "./errors.js";

/** A value as it should read inside an error message. */
export function quote(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
  if (typeof value === "function") return value.name ? `${value.name} (a function)` : "a function";
  if (Array.isArray(value)) return `[${value.slice(0, 6).map(quote).join(", ")}${value.length > 6 ? ", ..." : ""}]`;
  if (typeof value === "object" && value !== null) return `{ ${Object.keys(value).slice(0, 6).join(", ")} }`;
  return String(value);
}

/** Edit distance in which swapping two neighbours counts as one edit. */
function editDistance(from: string, to: string): number {
  const table = Array.from({ length: from.length + 1 }, (_, row) => [row]);
  table[0] = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let i = 1; i <= from.length; i++) {
    for (let j = 1; j <= to.length; j++) {
      const replace = table[i - 1][j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      const swap = swapped ? table[i - 2][j - 2] + 1 : Infinity;
      table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, replace, swap);
    }
  }
  return table[from.length][to.length];
}

/** ` Did you mean "steps"?` when a known name is close to the given one, else an empty string. */
export function suggestion(given: string, known: readonly string[]): string {
  const typed = given.slice(0, 64).toLowerCase();
  let nearest = "";
  let least = Math.min(typed.length, Math.max(2, Math.floor(typed.length / 3) + 1) + (typed.length > 3 ? 1 : 0));
  for (const name of known) {
    const distance = editDistance(typed, name.toLowerCase());
    if (distance < least) [nearest, least] = [name, distance];
  }
  return nearest ? ` Did you mean "${nearest}"?` : "";
}

/** Refuses anything but an object whose keys are all among `allowed`. `owner` is the call, such as "graded". */
export function checkOptions(owner: string, options: unknown, allowed: readonly string[]): void {
  const choices = allowed.length > 0 ? `Its options are ${allowed.join(", ")}.` : "It has no options.";
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new FractimeError("INVALID_ARGUMENT", `${owner} takes an object, but got ${quote(options)}. ${choices}`);
  }
  for (const key of Object.keys(options)) {
    if (allowed.includes(key)) continue;
    throw new FractimeError("UNKNOWN_NAME", `${owner} has no option "${key}".${suggestion(key, allowed)} ${choices}`);
  }
}

/** The values a number may take. `above` and `below` are strict bounds; `min` and `max` are not. */
export interface NumberRange {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
  readonly integer?: boolean;
}

/** Returns the value if it is a finite number in range. `name` reads like "graded: steps". */
export function checkNumber(name: string, value: unknown, range: NumberRange = {}): number {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity, integer = false } = range;
  if (typeof value === "number" && value >= min && value <= max && value > above && value < below) {
    if (!integer || Number.isInteger(value)) return value;
  }
  const bounds = [
    range.min === undefined ? "" : `at least ${min}`,
    range.above === undefined ? "" : `above ${above}`,
    range.max === undefined ? "" : `at most ${max}`,
    range.below === undefined ? "" : `below ${below}`,
  ].filter(Boolean);
  const allowed = [integer ? "a whole number" : "a finite number", bounds.join(" and ")].filter(Boolean).join(", ");
  throw new FractimeError("INVALID_ARGUMENT", `${name} must be ${allowed}, but is ${quote(value)}.`);
}

/** Returns the value if it is one of the choices. */
export function checkChoice<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  const hint = typeof value === "string" ? suggestion(value, choices) : "";
  const allowed = choices.map(quote).join(", ");
  throw new FractimeError("INVALID_ARGUMENT", `${name} must be one of ${allowed}, but is ${quote(value)}.${hint}`);
}
