import { quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";

/** The method by which Node's console and REPL ask an object for its summary. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** Any value as text: nothing for a missing one, a part as one would type it, plain objects as JSON. */
export function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (Array.isArray(value)) return `[${value.map(textOf).join(", ")}]`;
  if (typeof value !== "object" || (value.toString && value.toString !== Object.prototype.toString)) {
    return String(value);
  }
  try {
    return JSON.stringify(value);
  } catch {
    return quote(value);
  }
}

/** The text on one line, without control characters. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

/** Text that stays text in HTML. */
export function escapeHtml(text: string): string {
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
  return text.replace(/[&<>"']/g, (character) => entities[character]);
}

/** Text that stays text in Markdown, also inside a table. */
export function escapeMarkdown(text: string): string {
  const marked = oneLine(text).replace(/[\\`*_[\]|$~]/g, "\\$&");
  return marked.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Breaks text at spaces into lines of about `width` characters. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** "1 step" or "1,024 steps". */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A number to at most `digits` significant digits, with an exponent only if it is very small or large. */
export function shortNumber(value: number, digits: number = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e6) ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** The first of some numbers of digits with which distinct values get distinct labels, or else all 17. */
export function distinguishingDigits<Value>(
  distinct: readonly Value[],
  label: (value: Value, digits: number) => string,
  choices: readonly number[],
): number {
  const labelCount = (digits: number): number => new Set(distinct.map((value) => label(value, digits))).size;
  return choices.find((digits) => labelCount(digits) === distinct.length) ?? 17;
}

/** Which of the endings a path has, in any case. Another is refused. */
export function endingOf<Ending extends string>(owner: string, path: unknown, endings: readonly Ending[]): Ending {
  const found = typeof path === "string" && endings.find((ending) => path.toLowerCase().endsWith(ending));
  if (found) return found;
  const message = `${owner} takes a path that ends in ${endings.join(", ")}, but got ${quote(path)}.`;
  throw new FractimeError("INVALID_ARGUMENT", message);
}

/** A page that needs no other file. `body` is HTML. */
export function htmlPage(title: string, body: string): string {
  const head = `<meta charset="utf-8"><title>${escapeHtml(title)}</title>`;
  return `<!doctype html>\n<html lang="en"><head>${head}</head>\n<body style="font-family:sans-serif">\n${body}\n</body></html>\n`;
}
