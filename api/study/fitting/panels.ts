import { groupBy } from "../../present/data/lists.js";
import type { FitChartOptions, FitSeries } from "../../present/fit-chart.js";
import { shortNumber } from "../../present/text.js";
import { type Evaluation, predict } from "./model.js";
import type { Observation, Observations } from "./observations.js";

const CURVE_POINTS = 200;
/** More series than this cannot be told apart, so an even sample of them is drawn. */
const MOST_SERIES = 8;

function seriesBy(points: readonly Observation[], label: (point: Observation) => string[]): Map<string, number[]> {
  const hasFields = points.some(({ field }) => field !== points[0].field);
  const nameOf = (point: Observation): string => [...(hasFields ? [point.field] : []), ...label(point)].join(", ");
  return groupBy(points.keys(), (index) => nameOf(points[index]));
}

function spread(values: readonly number[], logarithmic: boolean): number[] {
  const least = values.reduce((left, right) => Math.min(left, right));
  const largest = values.reduce((left, right) => Math.max(left, right));
  return Array.from({ length: CURVE_POINTS }, (_, index) => {
    const share = index / (CURVE_POINTS - 1);
    return Math.min(largest, logarithmic ? least * (largest / least) ** share : least + share * (largest - least));
  });
}

/** A fit as series in time, one for each place; or as profiles in x, one for each time, if that gives fewer. */
export function fitPanels(
  { points, titles }: Observations,
  { solution, fitted, residuals }: Evaluation,
  isLog: boolean,
): FitChartOptions & { series: FitSeries[] } {
  const labels = (values: object): string[] =>
    Object.entries(values).map(([name, value]) => `${name} = ${shortNumber(value, 6)}`);
  const histories = seriesBy(points, ({ place }) => labels(place));
  const profiles = seriesBy(points, ({ t, place: { x: _, ...rest } }) => labels({ t, ...rest }));
  const alongX = profiles.size < histories.size;
  const abscissa = (point: Observation): number => (alongX ? (point.place.x as number) : point.t);
  const groups = [...(alongX ? profiles : histories)];
  const ends = points.map(abscissa).sort((left, right) => left - right);
  const logX = ends[0] > 0 && ends[ends.length - 1] >= 1000 * ends[0];

  const stride = Math.ceil(groups.length / MOST_SERIES);
  const series = groups
    .filter((_, index) => index % stride === 0)
    .map(([name, members]): FitSeries => {
      const first = points[members[0]];
      const x = members.map((index) => abscissa(points[index]));
      const grid = spread(x, logX);
      const model = (at: number): number =>
        alongX
          ? predict(solution, { field: first.field, place: { ...first.place, x: at } }, first.t)
          : predict(solution, first, at);
      // A straight line between two places may leave a domain that is not convex.
      const staysInside = !alongX || Object.keys(first.place).length === 1;
      return {
        name,
        x,
        measured: members.map((index) => points[index].value),
        fitted: members.map((index) => fitted[index]),
        residuals: members.map((index) => residuals[index]),
        curve: staysInside ? { x: grid, y: grid.map(model) } : undefined,
      };
    });
  return {
    series,
    title: stride > 1 ? `${series.length} of ${groups.length} series` : undefined,
    xTitle: alongX ? "x" : titles.t,
    yTitle: titles.u,
    logX,
    logY: isLog || undefined,
    residualTitle: isLog ? "log residual" : "residual",
  };
}
