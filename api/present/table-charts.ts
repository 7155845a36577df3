import { Chart } from "./chart.js";
import { extentOf, isDrawable } from "./charts/axes.js";
import { type Curve, curvesSpec, type Guide } from "./charts/curves.js";
import { groupRows, horizontalAxis, plot } from "./charts/plot.js";
import { columnsOf, findColumn, numbersOf } from "./data/columns.js";
import { listOf } from "./data/lists.js";
import { shortNumber } from "./text.js";

/** What the charts of a study's rows share. */
export interface StudyChartOptions {
  /** The column of errors. Default `"error"`. */
  readonly y?: string;
  /** The column or columns whose values tell curves apart. */
  readonly color?: string | readonly string[];
  readonly title?: string;
  readonly xTitle?: string;
  readonly yTitle?: string;
}

/** Options of {@link convergenceChart}. */
export interface ConvergenceChartOptions extends StudyChartOptions {
  /** The refined parameter. */
  readonly x: string;
  /** A linear horizontal axis, on which spectral convergence is straight. Default: if x is `"degree"` or `"refine"`. */
  readonly semiLog?: boolean;
  /** The order of the reference slope. Default: each curve's last `expected`, else its last `order`. */
  readonly slope?: number;
}

/** More reference slopes than this would hide the curves. */
const MOST_GUIDES = 3;

/** A line of the given order below the finer part of a curve. It keeps the factor `gap` away. */
function slopeGuide(curve: Curve, order: number, gap: number): Guide | undefined {
  const drawn = Array.from(curve.x, (x, i) => [x, curve.y[i]]).filter((point) =>
    point.every((v) => isDrawable(v, true)),
  );
  if (drawn.length < 2 || !(order > 0 && order < 50)) return undefined;
  const finer = drawn.slice(Math.floor((drawn.length - 1) / 2));
  const [start, end] = [finer[0][0], finer[finer.length - 1][0]];
  const decay = (x: number): number => Math.exp(-order * Math.abs(Math.log(x / start)));
  const level = Math.min(...finer.map(([x, y]) => y / decay(x))) / gap;
  if (start === end || !isDrawable(level * decay(end), true)) return undefined;
  return { from: [start, level], to: [end, level * decay(end)], label: `order ${shortNumber(order, 3)}` };
}

/** Whether a point of the curve lies on the guide, or on the label below it. */
function collides({ from, to }: Guide, curve: Curve, gap: number): boolean {
  return Array.from(curve.x).some((x, i) => {
    const fraction = Math.log(x / from[0]) / Math.log(to[0] / from[0]);
    const above = Math.log(curve.y[i] / from[1]) - fraction * Math.log(to[1] / from[1]);
    return fraction >= 0 && fraction <= 1 && above < 0.5 * Math.log(gap) && above > -1.5 * Math.log(gap);
  });
}

/** Error against the refined parameter on log axes, with a reference slope for each expected order that has room. */
export function convergenceChart(rows: readonly object[], options: ConvergenceChartOptions): Chart {
  const { y: yName = "error", semiLog = ["degree", "refine"].includes(options.x), title } = options;
  const columns = columnsOf(rows);
  const by = listOf(options.color);
  const { axis, x } = horizontalAxis(findColumn(columns, options.x, "plot: x"), options.xTitle ?? options.x, !semiLog);
  const y = numbersOf(findColumn(columns, yName, "plot: y"));
  const lastOf = (name: string, members: number[]): number | undefined =>
    numbersOf(members.map((row) => columns.get(name)?.[row])).findLast(Number.isFinite);
  // A count such as steps grows under refinement, and a size shrinks.
  const direction = x.every(Number.isInteger) ? 1 : -1;

  const [least, largest] = extentOf([y], true) ?? [1, 1];
  const gap = Math.max(6, largest / least) ** 0.05;

  const curves: Curve[] = [];
  const guides = new Map<string | undefined, Guide>();
  for (const [name, members] of groupRows(columns, by)) {
    members.sort((a, b) => direction * (x[a] - x[b]));
    const curve: Curve = { name, x: members.map((row) => x[row]), y: members.map((row) => y[row]), style: "both" };
    curves.push(curve);
    const order = options.slope ?? lastOf("expected", members) ?? Number(lastOf("order", members)?.toFixed(1));
    const guide = semiLog ? undefined : slopeGuide(curve, order, gap);
    const rival = guides.get(guide?.label);
    if (guide && (!rival || guide.to[1] < rival.to[1])) guides.set(guide.label, guide);
  }
  const lowestFirst = [...guides.values()].sort((a, b) => a.to[1] - b.to[1]);
  const clear = lowestFirst.filter(
    (guide, index) => index === 0 || !curves.some((curve) => collides(guide, curve, gap)),
  );
  return new Chart(
    curvesSpec(curves, {
      x: axis,
      y: { title: options.yTitle ?? yName, log: true },
      title,
      legend: by.length > 0 ? by.join(", ") : undefined,
      guides: clear.length > MOST_GUIDES ? clear.slice(0, 1) : clear,
    }),
  );
}

/** Error against work (the column `x`, by default `"seconds"`) on log axes. Lower and further left is better. */
export function workChart(rows: readonly object[], options: StudyChartOptions & { readonly x?: string } = {}): Chart {
  return plot(rows, {
    ...options,
    x: options.x ?? "seconds",
    y: options.y ?? "error",
    kind: "path",
    logX: true,
    logY: true,
  });
}

/** A heat map of the column `value` over two parameters, with the numbers on its tiles. */
export function heatmapChart(
  rows: readonly object[],
  { value, ...options }: { readonly x: string; readonly y: string; readonly value: string; readonly title?: string },
): Chart {
  return plot(rows, { ...options, color: value, kind: "heatmap" });
}

/** The column `computed` against `published`. Rows that agree lie on the dashed diagonal. */
export function publishedChart(
  rows: readonly object[],
  options: Pick<StudyChartOptions, "color" | "title"> = {},
): Chart {
  const columns = columnsOf(rows);
  const by = listOf(options.color);
  const [published, computed] = ["published", "computed"].map((name) => numbersOf(findColumn(columns, name)));
  const curves = [...groupRows(columns, by)].flatMap(([name, members]): Curve[] => {
    const both = members.filter((row) => Number.isFinite(published[row]) && Number.isFinite(computed[row]));
    const [x, y] = [published, computed].map((column) => both.map((row) => column[row]));
    return both.length > 0 ? [{ name, x, y, style: "points" }] : [];
  });
  const values = curves.flatMap((curve) => [curve.x, curve.y]);
  const log = extentOf(values, true) !== undefined;
  const [least, largest] = extentOf(values, log) ?? [0, 1];
  return new Chart(
    curvesSpec(curves, {
      x: { title: "published", log },
      y: { title: "computed", log },
      title: options.title,
      legend: by.length > 0 ? by.join(", ") : undefined,
      guides: [{ from: [least, least], to: [largest, largest] }],
    }),
  );
}
