import { cellOf, isNumeric } from "../data/columns.js";
import { oneLine, shortNumber, textOf } from "../text.js";

/**
 * How a column's numbers are written: `"error"` as 1.234e-5, `"order"` as 1.98, `"seconds"` to three digits,
 * `"percent"` as 0.52% for 0.0052, and `"full"` with every digit.
 */
export type NumberFormat = "error" | "order" | "seconds" | "percent" | "full" | ((value: number) => string);

/** One column of a table. */
export interface Column {
  /** The property of the rows. */
  readonly key: string;
  /** Its heading. Default: the key. */
  readonly title?: string;
  /** Default: chosen from the key and the values. */
  readonly format?: NumberFormat;
}

/** A column whose entries can be written out. */
export interface LaidColumn {
  readonly key: string;
  readonly title: string;
  readonly numeric: boolean;
  text(row: object): string;
}

/** All that the writers of text, HTML, Markdown and LaTeX need of a table. */
export interface Layout {
  readonly title?: string;
  readonly columns: readonly LaidColumn[];
  readonly rows: readonly object[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  /** A note on the size, if the rows are only an excerpt. */
  readonly size?: string;
}

/** The named formats. */
export const FORMATS: Readonly<Record<Extract<NumberFormat, string>, (value: number) => string>> = {
  error: (value) => (value === 0 ? "0" : value.toExponential(3).replace("e+", "e")),
  order: (value) => value.toFixed(2).replace(/^-(0\.00)$/, "$1"),
  seconds: (value) => (value >= 100 ? value.toFixed(0) : value >= 0.1 ? value.toPrecision(3) : value.toFixed(4)),
  percent: (value) => `${Math.abs(value) < 10 ? FORMATS.order(100 * value) : shortNumber(100 * value, 3)}%`,
  full: String,
};

/** Parameters read as they were typed. Computed values share one notation where their sizes allow. */
function formatFor(key: string, numbers: readonly number[]): (value: number) => string {
  if (/^(order|expected|rate)$|[a-z\d](Order|Rate)$/.test(key)) return FORMATS.order;
  if (key === "seconds") return FORMATS.seconds;
  if (/error/i.test(key)) return FORMATS.error;
  if (numbers.every(Number.isSafeInteger)) return String;
  const isExtreme = numbers.some((value) => value !== 0 && (Math.abs(value) < 1e-2 || Math.abs(value) >= 1e6));
  if (isExtreme && /^(published|computed|independent)$/.test(key)) return FORMATS.error;
  if (numbers.every((value) => Number(value.toPrecision(isExtreme ? 3 : 6)) === Number(value.toPrecision(14)))) {
    return (value) => shortNumber(value, 6);
  }
  if (!isExtreme) return (value) => (value === 0 ? "0" : value.toPrecision(6));
  // Times on a graded mesh, or a profile that passes through zero, are tiny in a few rows only.
  const hasOrdinary = numbers.some((value) => Math.abs(value) >= 0.5 && Math.abs(value) < 1e6);
  return hasOrdinary ? (value) => shortNumber(value, 6) : FORMATS.error;
}

/** Settles how each column is headed, aligned and written. A missing entry is empty. */
export function layColumns(columns: readonly Column[], rows: readonly object[]): LaidColumn[] {
  return columns.map(({ key, title = key, format }) => {
    const entries = rows.map((row) => cellOf(row, key));
    const numbers = entries.filter((entry): entry is number => Number.isFinite(entry));
    const write = typeof format === "string" ? FORMATS[format] : (format ?? formatFor(key, numbers));
    const text = (row: object): string => {
      const entry = cellOf(row, key);
      return oneLine(Number.isFinite(entry) ? write(entry as number) : textOf(entry));
    };
    return { key, title: oneLine(title), numeric: isNumeric(entries), text };
  });
}

/** The lines of text below a table: its notes, then its warnings. */
export function remarksOf({ notes, warnings }: Layout): string[] {
  return [...notes, ...warnings.map((warning) => `Warning: ${warning}`)];
}
