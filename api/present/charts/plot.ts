import { checkChoice, checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { Chart } from "../chart.js";
import { type Columns, columnsOf, findColumn, isNumeric, numbersOf, type Tabular } from "../data/columns.js";
import { groupBy, listOf } from "../data/lists.js";
import { shortNumber, textOf } from "../text.js";
import type { Axis } from "./axes.js";
import { type Curve, curvesSpec } from "./curves.js";
import { gridMapSpec } from "./grid-map.js";

/** Which columns to draw, and how. */
export interface PlotOptions {
  /** The column along the horizontal axis. Default: the first. */
  readonly x?: string;
  /** The column along the vertical axis, or several for a curve each. Default: the next column of numbers. */
  readonly y?: string | readonly string[];
  /** The column or columns whose values tell curves apart. In a heat map, the value of the tiles. */
  readonly color?: string | readonly string[];
  readonly logX?: boolean;
  readonly logY?: boolean;
  /** `"line"` (default) joins the points in order of x, and `"path"` in the order of the rows, as in a phase portrait. */
  readonly kind?: "line" | "path" | "points" | "heatmap";
  readonly title?: string;
  readonly xTitle?: string;
  readonly yTitle?: string;
}

/** The keys of {@link PlotOptions}. */
export const PLOT_OPTIONS: readonly string[] = ["x", "y", "color", "logX", "logY", "kind", "title", "xTitle", "yTitle"];
/** Lines of at most this many points show them as markers. */
const MARKED_POINTS = 25;

/** The indices of the rows for each combination of values in the named columns, by its label. */
export function groupRows(columns: Columns, by: readonly string[]): Map<string, number[]> {
  const keys = by.map((name) => findColumn(columns, name, "plot: color"));
  const label = (entry: unknown): string => (typeof entry === "number" ? shortNumber(entry, 6) : textOf(entry));
  const [first = []] = columns.values();
  return groupBy(first.keys(), (row) => keys.map((column) => label(column[row])).join(", "));
}

/** Refuses a title that is not text, and a switch that is not true or false. */
export function checkLooks(options: Pick<PlotOptions, "title" | "xTitle" | "yTitle" | "logX" | "logY">): void {
  const types = { title: "string", xTitle: "string", yTitle: "string", logX: "boolean", logY: "boolean" };
  for (const [name, type] of Object.entries(types)) {
    const value = options[name as keyof typeof types];
    if (value === undefined || typeof value === type) continue;
    throw new FractimeError("INVALID_ARGUMENT", `plot: ${name} must be a ${type}, but is ${quote(value)}.`);
  }
}

function numericColumn(columns: Columns, name: string, owner: string): number[] {
  const entries = findColumn(columns, name, owner);
  const other = entries.find((entry) => typeof entry !== "number" && entry !== null && entry !== undefined);
  if (other === undefined) return numbersOf(entries);
  throw new FractimeError("INVALID_ARGUMENT", `${owner} must name numbers, but ${quote(name)} holds ${quote(other)}.`);
}

/** The positions of the rows along x. Text gives an axis of categories, and a few distinct numbers become the ticks. */
export function horizontalAxis(entries: readonly unknown[], title: string, log?: boolean): { axis: Axis; x: number[] } {
  if (!isNumeric(entries)) {
    const categories = [...new Set(entries.map(textOf))];
    if (categories.length <= 60) {
      return { axis: { title, categories }, x: entries.map((entry) => categories.indexOf(textOf(entry))) };
    }
    const message = `plot: x must name numbers or at most 60 categories, but ${quote(title)} has ${categories.length}.`;
    throw new FractimeError("INVALID_ARGUMENT", message);
  }
  const x = numbersOf(entries);
  const distinct = [...new Set(x)].filter((value) => Number.isFinite(value) && (!log || value > 0));
  const areTicks = distinct.length > 0 && distinct.length <= 10 && distinct.every(Number.isInteger);
  return { axis: { title, log, ticks: areTicks ? distinct.sort((a, b) => a - b) : undefined }, x };
}

/**
 * Draws columns of a DataFrame, a Table, plain rows or an object of arrays.
 * @example
 * plot([{ steps: 8, error: 1e-2 }, { steps: 16, error: 2.6e-3 }], { x: "steps", y: "error", logX: true, logY: true });
 */
export function plot(data: Tabular, options: PlotOptions = {}): Chart {
  checkOptions("plot", options, PLOT_OPTIONS);
  checkLooks(options);
  const kind = checkChoice("plot: kind", options.kind ?? "line", ["line", "path", "points", "heatmap"]);
  const columns = columnsOf(data);
  const names = [...columns.keys()];
  if (!columns.get(names[0])?.length) throw new FractimeError("MISSING_DATA", "plot: the data have no rows to draw.");

  const by = listOf(options.color);
  const xName = options.x ?? names[0];
  const spare = names.filter((name) => name !== xName && !by.includes(name) && isNumeric(findColumn(columns, name)));
  const yNames = options.y === undefined ? spare.slice(0, 1) : listOf(options.y);
  if (yNames.length === 0) {
    throw new FractimeError("MISSING_DATA", `plot needs a column of numbers for y. The columns are ${quote(names)}.`);
  }
  const { title, xTitle = xName, yTitle = yNames.join(", ") } = options;
  const xEntries = findColumn(columns, xName, "plot: x");

  if (kind === "heatmap") {
    if (by.length !== 1 || yNames.length !== 1) {
      const example = '{ kind: "heatmap", x: "alpha", y: "grading", color: "order" }';
      throw new FractimeError("INVALID_ARGUMENT", `A heat map takes one column each for x, y and color: ${example}.`);
    }
    const y = { title: yTitle, entries: findColumn(columns, yNames[0], "plot: y") };
    const value = { title: by[0], entries: numericColumn(columns, by[0], "plot: color") };
    return new Chart(gridMapSpec({ title: xTitle, entries: xEntries }, y, value, title));
  }

  const { axis, x } = horizontalAxis(xEntries, xTitle, options.logX);
  const groups = [...groupRows(columns, by)];
  const curves = yNames.flatMap((yName) => {
    const y = numericColumn(columns, yName, "plot: y");
    return groups.map(([group, members]): Curve => {
      const rows = kind === "path" ? members : [...members].sort((a, b) => (x[a] || 0) - (x[b] || 0));
      const name = [...(yNames.length > 1 ? [yName] : []), ...(by.length > 0 ? [group] : [])].join(", ");
      const style = kind === "points" || axis.categories ? "points" : rows.length <= MARKED_POINTS ? "both" : "line";
      return { name, x: rows.map((row) => x[row]), y: rows.map((row) => y[row]), style };
    });
  });
  const legend = by.length > 0 ? by.join(", ") : undefined;
  return new Chart(curvesSpec(curves, { x: axis, y: { title: yTitle, log: options.logY }, title, legend }));
}
