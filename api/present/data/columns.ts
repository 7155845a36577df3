import { quote, suggestion } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";

/** Data by column name, in the order of the columns. */
export type Columns = ReadonlyMap<string, readonly unknown[]>;

/** Data in rows and columns: a DataFrame, a Table, plain rows, or an object with an array for each column. */
export type Tabular =
  | readonly object[]
  | { readonly rows: readonly object[] }
  | { readonly columns: readonly string[]; readonly values: readonly unknown[] }
  | Readonly<Record<string, ArrayLike<unknown>>>;

/** The fields of a Danfo frame or series. A column named `values` or `index` can hide the public ones. */
export interface DanfoInternals {
  readonly $isSeries: boolean;
  readonly $columns: readonly string[];
  readonly $index: readonly (string | number)[];
  readonly $data: readonly unknown[];
}

/** Whether the value is a Danfo DataFrame or Series, of any copy of Danfo and without loading it. */
export function isDanfo(value: unknown): value is DanfoInternals {
  const { $isSeries, $data } = (value ?? {}) as Partial<DanfoInternals>;
  return typeof $isSeries === "boolean" && Array.isArray($data);
}

/** The keys of all rows, in order of first appearance. */
export function keysOf(rows: readonly object[]): string[] {
  const keys = new Set<string>();
  for (const row of rows) {
    if (typeof row !== "object" || row === null) {
      throw new FractimeError("INVALID_ARGUMENT", `A row must be an object like { t: 0, u: 1 }, but is ${quote(row)}.`);
    }
    for (const key of Object.keys(row)) keys.add(key);
  }
  return [...keys];
}

/** The entry of a row, or undefined if it has none. */
export function cellOf(row: object, key: string): unknown {
  return Object.hasOwn(row, key) ? (row as Record<string, unknown>)[key] : undefined;
}

/** The columns of any tabular data, as plain arrays. */
export function columnsOf(data: Tabular): Columns {
  const given: unknown = data;
  if (isDanfo(given)) {
    const column = (index: number): readonly unknown[] =>
      given.$isSeries ? given.$data : given.$data.map((row) => (row as unknown[])[index]);
    return new Map(given.$columns.map((name, index) => [String(name), column(index)]));
  }
  const rows = Array.isArray(given) ? given : (given as { rows?: unknown } | null | undefined)?.rows;
  if (Array.isArray(rows)) return new Map(keysOf(rows).map((key) => [key, rows.map((row) => cellOf(row, key))]));

  const entries = typeof given === "object" && given !== null ? Object.entries(given) : [];
  if (entries.length === 0 || !entries.every(([, list]) => Array.isArray(list) || ArrayBuffer.isView(list))) {
    const hint = typeof given === "string" ? " To read a file, use readData(path)." : "";
    const allowed = "a DataFrame, a Table, an array of rows or an object of arrays";
    throw new FractimeError("INVALID_ARGUMENT", `The data must be ${allowed}, but are ${quote(given)}.${hint}`);
  }
  if (new Set(entries.map(([, list]) => list.length)).size > 1) {
    const lengths = entries.map(([name, list]) => `${name} has ${list.length}`).join(", ");
    throw new FractimeError("INVALID_ARGUMENT", `The columns must be equally long, but ${lengths}.`);
  }
  return new Map(entries.map(([name, list]) => [name, Array.from(list)]));
}

/** A column's name as the data spell it: the exact match, else the only one in any case and with or without its unit. */
export function matchColumn(columns: Columns, name: string): string | undefined {
  if (columns.has(name)) return name;
  const folded = (text: string): string =>
    String(text)
      .trim()
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s_]+/g, " ");
  const withoutUnit = (text: string): string => folded(text).replace(/\s*(\([^()]*\)|\[[^[\]]*\])$/, "");
  const matching = (form: typeof folded): string[] => [...columns.keys()].filter((key) => form(key) === folded(name));
  const matches = matching(folded).length > 0 ? matching(folded) : matching(withoutUnit);
  if (matches.length <= 1) return matches[0];
  throw new FractimeError(
    "UNKNOWN_NAME",
    `The column ${quote(name)} could be any of ${quote(matches)}. Spell it exactly.`,
  );
}

/** The entries of a column, found in any case. `owner` names the argument, such as "fit: t". */
export function findColumn(columns: Columns, name: string, owner: string = "The name"): readonly unknown[] {
  const found = columns.get(matchColumn(columns, name) ?? name);
  if (found) return found;
  const names = [...columns.keys()];
  const known = names.length > 0 ? `The columns are ${names.map(quote).join(", ")}.` : "The data are empty.";
  const hint = suggestion(String(name), names);
  throw new FractimeError("UNKNOWN_NAME", `${owner} is ${quote(name)}, but there is no such column.${hint} ${known}`);
}

/** Whether every entry is a number or missing, and one at least is a number. */
export function isNumeric(column: readonly unknown[]): boolean {
  const present = column.filter((entry) => entry !== null && entry !== undefined);
  return present.length > 0 && present.every((entry) => typeof entry === "number");
}

/** The entries as numbers, with NaN for any other. */
export function numbersOf(column: readonly unknown[]): number[] {
  return column.map((entry) => (typeof entry === "number" ? entry : Number.NaN));
}
