import { Chart } from "./chart.js";
import { type Extent, extentOf } from "./charts/axes.js";
import { type Curve, curvesSpec } from "./charts/curves.js";
import { heading } from "./charts/theme.js";

/** Measurements of one quantity, and the model fitted to them. */
export interface FitSeries {
  /** Needed if there are several. */
  readonly name?: string;
  readonly x: ArrayLike<number>;
  readonly measured: ArrayLike<number>;
  /** The model at the same x. */
  readonly fitted: ArrayLike<number>;
  /** Default: measured − fitted. */
  readonly residuals?: ArrayLike<number>;
  /** The model on a finer grid, for a smoother line. */
  readonly curve?: { readonly x: ArrayLike<number>; readonly y: ArrayLike<number> };
}

/** Titles and scales of {@link fitChart}. An axis is logarithmic by default if its data are positive and span 1000. */
export interface FitChartOptions {
  readonly title?: string;
  /** Small print below the title, such as the fitted parameters. */
  readonly notes?: readonly string[];
  readonly xTitle?: string;
  readonly yTitle?: string;
  readonly residualTitle?: string;
  readonly logX?: boolean;
  readonly logY?: boolean;
}

function sortedCurve(name: string, x: ArrayLike<number>, y: ArrayLike<number>, style: Curve["style"]): Curve {
  const order = Array.from(x, (_, index) => index).sort((a, b) => x[a] - x[b]);
  return { name, x: order.map((index) => x[index]), y: order.map((index) => y[index]), style };
}

function spansDecades(lists: readonly ArrayLike<number>[]): boolean {
  const [least, largest] = extentOf(lists) ?? [0, 0];
  return least > 0 && largest / least >= 1000;
}

/** The data as points with the fit as a line, above a panel of the residuals. */
export function fitChart(series: readonly FitSeries[], options: FitChartOptions = {}): Chart {
  const { xTitle = "t", yTitle = "u", residualTitle = "residual" } = options;
  const logX = options.logX ?? spansDecades(series.map(({ x }) => x));
  const logY = options.logY ?? spansDecades(series.map(({ measured }) => measured));
  const nameOf = (index: number, role: string): string =>
    series.length === 1 ? role : (series[index].name ?? String(index + 1));

  const fits = series.flatMap(({ x, measured, fitted, curve = { x, y: fitted } }, index) => [
    sortedCurve(nameOf(index, "data"), x, measured, "points"),
    sortedCurve(nameOf(index, "fit"), curve.x, curve.y, "line"),
  ]);
  const misfits = series.map(({ x, measured, fitted, residuals }, index) => {
    const y = residuals ?? Array.from(measured, (value, i) => value - fitted[i]);
    return sortedCurve(nameOf(index, "data"), x, y, "points");
  });
  const [start, end]: Extent = extentOf(
    fits.map(({ x }) => x),
    logX,
  ) ?? [1, 1];
  const x = { title: xTitle, log: logX };
  const upper = curvesSpec(fits, { x, y: { title: yTitle, log: logY }, height: 230 });
  const zero = { from: [start, 0], to: [end, 0] } as const;
  const lower = curvesSpec(misfits, { x, y: { title: residualTitle }, height: 90, guides: [zero] });
  return new Chart({
    description: options.title ?? `${yTitle} against ${xTitle}: data, fit and residuals`,
    ...heading(options.title, options.notes),
    vconcat: [upper, lower],
    spacing: 10,
  });
}
