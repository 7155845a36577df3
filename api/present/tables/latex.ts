import { quote, suggestion } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { cellOf } from "../data/columns.js";
import { groupBy, listOf } from "../data/lists.js";
import { textOf } from "../text.js";
import { escapeLatex, latexName, latexNumber } from "./latex-text.js";
import { type LaidColumn, type Layout, remarksOf } from "./layout.js";

/** How `toLatex()` arranges a table. The result needs `\usepackage{booktabs}`. */
export interface LatexOptions {
  /**
   * The parameters whose values stand side by side, each over its own error and order. By default, those that vary
   * beside the refined ones. `[]` gives one line for each row.
   */
  readonly group?: string | readonly string[];
  /** The columns on the left that tell lines apart. Default: the other columns before the first of `values`. */
  readonly by?: string | readonly string[];
  /** The columns under each group (default `error` and `order`), or those after `by` in a table without groups. */
  readonly values?: readonly string[];
  /** With a caption or a label, the tabular is wrapped in a `table` float. */
  readonly caption?: string;
  readonly label?: string;
}

/** The parameters that a convergence study refines. */
const REFINED = ["steps", "stepSize", "cells", "refine", "degree", "nodes"];
/** So many columns of values fit the text width of an article. Further groups go into a block below. */
const VALUES_PER_BLOCK = 6;

const line = (cells: readonly string[]): string => `  ${cells.join(" & ")} \\\\`;

function cell(column: LaidColumn, row: object | undefined): string {
  const text = row ? column.text(row) : "";
  if (row && typeof cellOf(row, column.key) === "number") return latexNumber(text);
  return text === "" && (column.numeric || column.key === "order") ? "--" : escapeLatex(text);
}

/** The rows for each combination of values in the columns. */
function partition(rows: readonly object[], columns: readonly LaidColumn[]): object[][] {
  const keyOf = (row: object): string => JSON.stringify(columns.map((column) => textOf(cellOf(row, column.key))));
  return [...groupBy(rows, keyOf).values()];
}

function tabular(alignment: string, lines: readonly string[]): string[] {
  return [`\\begin{tabular}{@{}${alignment}@{}}`, "  \\toprule", ...lines, "  \\bottomrule", "\\end{tabular}"];
}

function flatTabular(rows: readonly object[], columns: readonly LaidColumn[]): string[] {
  // A column of sentences wraps.
  const isLong = (column: LaidColumn): boolean => rows.some((row) => column.text(row).length > 40);
  const alignment = columns.map((column) => (column.numeric ? "r" : isLong(column) ? "p{0.3\\linewidth}" : "l"));
  const body = rows.map((row) => line(columns.map((column) => cell(column, row))));
  return tabular(alignment.join("") || "l", [
    line(columns.map(({ title }) => latexName(title))),
    "  \\midrule",
    ...body,
  ]);
}

interface Arrangement {
  readonly by: readonly LaidColumn[];
  readonly group: readonly LaidColumn[];
  readonly values: readonly LaidColumn[];
  readonly expected?: LaidColumn;
}

/** Some groups side by side: their headings, a line for each refinement, and their expected orders. */
function block(groups: readonly object[][], { by, group, values, expected }: Arrangement): string[] {
  const label = (row: object): string =>
    group.map((column) => (column.numeric ? `${latexName(column.title)} = ` : "") + cell(column, row)).join(", ");
  const spans = groups.map(([first]) => `\\multicolumn{${values.length}}{c}{${label(first)}}`);
  const rules = groups.map((_, index) => {
    const start = by.length + index * values.length + 1;
    return `\\cmidrule(lr){${start}-${start + values.length - 1}}`;
  });
  const body = partition(groups.flat(), by).map((members) => {
    const entries = groups.map((rows) => rows.find((row) => members.includes(row)));
    const left = by.map((column) => cell(column, members[0]));
    return line([...left, ...entries.flatMap((row) => values.map((column) => cell(column, row)))]);
  });
  const footer = (column: LaidColumn): string[] => {
    const under = (rows: object[]): string[] => values.map(({ key }) => (key === "order" ? cell(column, rows[0]) : ""));
    return [
      "  \\midrule",
      line([`\\multicolumn{${by.length}}{@{}l}{${latexName(column.title)}}`, ...groups.flatMap(under)]),
    ];
  };
  const hasFooter = expected?.numeric && values.some(({ key }) => key === "order") && !values.includes(expected);
  return [
    line([...by.map(() => ""), ...spans]),
    `  ${rules.join(" ")}`,
    line([...by, ...groups.flatMap(() => values)].map(({ title }) => latexName(title))),
    "  \\midrule",
    ...body,
    ...(hasFooter && groups.every((rows) => partition(rows, [expected]).length === 1) ? footer(expected) : []),
  ];
}

function groupedTabular(rows: readonly object[], arrangement: Arrangement): string[] {
  const { by, group, values } = arrangement;
  const groups = partition(rows, group);
  const blocks = Math.ceil(groups.length / Math.max(1, Math.floor(VALUES_PER_BLOCK / values.length)));
  const across = Math.ceil(groups.length / blocks);
  const lines = Array.from({ length: blocks }, (_, index) => [
    ...(index > 0 ? ["  \\midrule"] : []),
    ...block(groups.slice(index * across, (index + 1) * across), arrangement),
  ]);
  const left = by.map((column) => (column.numeric ? "r" : "l")).join("");
  return tabular(left + "c".repeat(across * values.length), lines.flat());
}

function arrange({ columns, rows }: Layout, options: LatexOptions): string[] {
  const keys = columns.map((column) => column.key);
  const named = (option: string, names: readonly string[]): LaidColumn[] =>
    names.map((name) => {
      if (keys.includes(name)) return columns[keys.indexOf(name)];
      const known = `${suggestion(String(name), keys)} The columns are ${keys.join(", ")}.`;
      throw new FractimeError("UNKNOWN_NAME", `toLatex: ${option} names ${quote(name)}, which is no column.${known}`);
    });
  const values = named("values", listOf(options.values ?? ["error", "order"].filter((key) => keys.includes(key))));
  const leading = columns.slice(0, Math.max(0, keys.indexOf(values[0]?.key)));
  const givenBy = options.by === undefined ? undefined : named("by", listOf(options.by));
  const refined = givenBy ?? leading.filter((column) => REFINED.includes(column.key));
  const varying = leading.filter((column) => !refined.includes(column) && partition(rows, [column]).length > 1);
  const group = options.group === undefined ? varying : named("group", listOf(options.group));
  const by = givenBy ?? leading.filter((column) => !group.includes(column));

  const isAsked = options.group !== undefined || (refined.length > 0 && keys.includes("order"));
  const losesNoRow = partition(rows, [...by, ...group]).length === rows.length;
  if (isAsked && losesNoRow && rows.length > 0 && [group, by, values].every((list) => list.length > 0)) {
    return groupedTabular(rows, { by, group, values, expected: columns[keys.indexOf("expected")] });
  }
  return flatTabular(rows, options.values ? [...new Set([...group, ...by, ...values])] : columns);
}

/** A booktabs table. Notes and warnings go with it as comments, so that they reach the author and not the page. */
export function latexTable(layout: Layout, options: LatexOptions): string {
  const { caption, label } = options;
  if (label !== undefined && !/^[\w:.-]+$/.test(label)) {
    const message = `toLatex: label may hold letters, digits and _ : . -, but is ${quote(label)}.`;
    throw new FractimeError("INVALID_ARGUMENT", message);
  }
  const remarks = remarksOf(layout);
  const lines = [...arrange(layout, options), ...remarks.map((remark) => `% ${escapeLatex(remark)}`)];
  if (caption === undefined && label === undefined) return `${lines.join("\n")}\n`;
  const head = [`\\caption{${escapeLatex(textOf(caption ?? layout.title))}}`, ...(label ? [`\\label{${label}}`] : [])];
  return `${["\\begin{table}", "\\centering", ...head, "\\smallskip", ...lines, "\\end{table}"].join("\n")}\n`;
}
