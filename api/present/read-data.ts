import { checkChoice, checkNumber, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import type { Columns } from "./data/columns.js";
import { readText } from "./data/decoding.js";
import { type DataFrame, frameOf } from "./data/frame.js";
import { type DecimalMark, isMissing, parseNumber } from "./data/numerals.js";
import { splitText } from "./data/splitting.js";
import { type Refusal, type Structure, structureOf } from "./data/structure.js";

/** What to tell `readData` about a file that is ambiguous. Each is detected by default. */
export interface ReadDataOptions {
  /** The character between columns. `" "` stands for any run of blanks. */
  readonly delimiter?: string;
  readonly decimal?: "." | ",";
  /** Such as `"windows-1251"`. By default UTF-8, UTF-16, or else Windows-1252. */
  readonly encoding?: string;
  /** The line that names the columns, counted from 1, or false if none does. */
  readonly header?: number | false;
  /** Names for the columns, in place of the header's or of `column1`, `column2`, ... */
  readonly columns?: readonly string[];
}

/** One file has one decimal mark. A number such as 1,234 fits both, so the others decide. */
function decimalOf({ rows, numeric }: Structure, delimiter: string, refuse: Refusal): DecimalMark {
  const seen: { point?: string; comma?: string; eitherPoint?: string; eitherComma?: string } = {};
  for (const { number, cells } of rows) {
    for (const [column, cell] of cells.entries()) {
      if (!numeric[column] || !/[.,]/.test(cell)) continue;
      const [asPoint, asComma] = [parseNumber(cell, "."), parseNumber(cell, ",")];
      if (asPoint === undefined && asComma === undefined) continue;
      const either = cell.includes(".") ? "eitherPoint" : "eitherComma";
      const only = asComma === undefined ? "point" : "comma";
      seen[asComma === undefined || asPoint === undefined ? only : either] ??= `${cell} on line ${number}`;
    }
  }
  if (seen.point && seen.comma) {
    refuse(`it mixes decimal points (${seen.point}) and commas (${seen.comma}). Use one of them`);
  }
  if (seen.point || seen.comma) return seen.point ? "." : ",";
  // Semicolons go with decimal commas, and other delimiters with points.
  const doubt = delimiter === ";" ? seen.eitherPoint : seen.eitherComma;
  if (doubt) refuse(`${doubt} could have decimals or thousands. Pass { decimal: "." } or { decimal: "," }`);
  return delimiter === ";" ? "," : ".";
}

function namesOf({ header, numeric }: Structure, given: readonly string[] | undefined): string[] {
  if (given && (!Array.isArray(given) || given.length !== numeric.length || new Set(given).size < given.length)) {
    const message = `readData: columns must list ${numeric.length} different names for this file, but is ${quote(given)}.`;
    throw new FractimeError("INVALID_ARGUMENT", message);
  }
  const names = new Set<string>();
  for (const column of numeric.keys()) {
    const name = String(given?.[column] ?? header?.cells[column] ?? "").replace(/\s+/g, " ") || `column${column + 1}`;
    let unique = name;
    for (let copy = 2; names.has(unique); copy++) unique = `${name}_${copy}`;
    names.add(unique);
  }
  return [...names];
}

/** Reads a data file into plain columns, without loading Danfo. */
export function readColumns(
  path: string,
  options: ReadDataOptions = {},
): { columns: Columns; units: Record<string, string> } {
  if (typeof path !== "string") {
    throw new FractimeError("INVALID_ARGUMENT", `readData takes the path of a file, but got ${quote(path)}.`);
  }
  checkOptions("readData", options, ["delimiter", "decimal", "encoding", "header", "columns"]);
  if (options.decimal !== undefined) checkChoice("readData: decimal", options.decimal, [".", ","]);
  if (options.delimiter !== undefined) {
    checkChoice("readData: delimiter", options.delimiter, [",", ";", "\t", " ", "|", ":"]);
  }
  if (options.header !== undefined && options.header !== false) {
    checkNumber("readData: header (a line's number, or false)", options.header, { min: 1, integer: true });
  }
  const refuse: Refusal = (reason) => {
    throw new FractimeError("INVALID_FILE", `Cannot read ${quote(path)}: ${reason}.`);
  };
  // Under { decimal: "," }, a file without any other delimiter has one column.
  const text = readText(path, options.encoding);
  const isOneColumn = options.decimal === "," && !/[;\t|"]|\d +[-+\d]/.test(text);
  const { delimiter, lines } = splitText(text, options.delimiter ?? (isOneColumn ? ";" : undefined));
  const structure = structureOf(lines, delimiter, options.header, refuse);
  const decimal = options.decimal ?? decimalOf(structure, delimiter, refuse);
  const names = namesOf(structure, options.columns);

  const entriesOf = (column: number): unknown[] =>
    structure.rows.map(({ number, cells }) => {
      const cell = cells[column] ?? "";
      if (!structure.numeric[column]) return cell === "" ? null : cell;
      const value = isMissing(cell) ? Number.NaN : parseNumber(cell, decimal);
      const place = `line ${number} has ${quote(cell)} in the column ${quote(names[column])}`;
      return value ?? refuse(`${place}, which holds numbers. Correct it, leave it empty, or start the line with #`);
    });
  const units = (structure.units?.cells ?? [])
    .slice(0, names.length)
    .map((unit, column) => [names[column], unit.replace(/^[([](.*)[)\]]$/, "$1")]);
  return { columns: new Map(names.map((name, column) => [name, entriesOf(column)])), units: Object.fromEntries(units) };
}

/**
 * Reads a table of measurements as people save them: any common encoding, delimiter and decimal mark, with or without
 * a title, a header and a row of units (kept in `units`). A missing number is NaN. Rows keep their order.
 * @example
 * const data = readData("run7.csv");
 * const bare = readData("run8.txt", { columns: ["t", "u"] });
 */
export function readData(
  path: string,
  options: ReadDataOptions = {},
): DataFrame & { readonly units: Record<string, string> } {
  const { columns, units } = readColumns(path, options);
  const frame = frameOf(columns);
  if (!columns.has("units")) Object.defineProperty(frame, "units", { value: units });
  return frame as ReturnType<typeof readData>;
}
