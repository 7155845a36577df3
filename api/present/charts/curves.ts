import { FractimeError } from "../../numerics/errors.js";
import type { ChartSpec } from "../chart.js";
import { counted } from "../text.js";
import { type Axis, type Extent, extentOf, isDrawable, logRange, positionEncoding, rounder } from "./axes.js";
import { chartText, GUIDE_COLOR, HEIGHT, heading, seriesColors, WIDTH } from "./theme.js";
import { thin } from "./thinning.js";

/** Points that belong together. A line joins them in the order given. */
export interface Curve {
  /** Its entry in the legend. Curves of one name share a colour. */
  readonly name: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Default `"line"`. */
  readonly style?: "line" | "points" | "both";
}

/** A dashed straight line, with a label below its middle. */
export interface Guide {
  readonly from: readonly [number, number];
  readonly to: readonly [number, number];
  readonly label?: string;
}

/** A chart of curves on one pair of axes. */
export interface CurvesOptions {
  readonly x: Axis;
  readonly y: Axis;
  readonly title?: string;
  readonly notes?: readonly string[];
  /** The legend's title. Without one, a single curve gets no legend. */
  readonly legend?: string;
  /** Whether the curves follow one another, as profiles in time do. */
  readonly ordered?: boolean;
  readonly guides?: readonly Guide[];
  readonly height?: number;
  /** How many panels the whole chart has. They share its budget of points. */
  readonly panels?: number;
}

/** The most points in a chart and in one curve. A row takes up to 100 bytes. */
const POINT_BUDGET = 2400;
const CURVE_BUDGET = 900;
const MOST_CURVES = 60;
/** Up to this many points, a chart holds its numbers unrounded. */
const EXACT_POINTS = 200;
const SHAPES = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];

interface Row {
  readonly x: number | null;
  readonly y: number | null;
  readonly curve: number;
}

/** The curve with NaN in both coordinates of each point that has no place on the axes. */
function masked(curve: Curve, { x, y }: CurvesOptions): { x: number[]; y: number[] } {
  const mask = (value: number, i: number): number =>
    isDrawable(curve.x[i], x.log) && isDrawable(curve.y[i], y.log) ? value : Number.NaN;
  return { x: Array.from(curve.x, mask), y: Array.from(curve.y, mask) };
}

/** Says how many points are left out. The x = 0 of a log axis is so common that it goes without saying. */
function omissions(curves: readonly Curve[], { x, y }: CurvesOptions): string[] {
  let [notFinite, notPositive] = [0, 0];
  for (const curve of curves) {
    for (let i = 0; i < curve.x.length; i++) {
      if (x.log && curve.x[i] === 0) continue;
      if (!isDrawable(curve.x[i]) || !isDrawable(curve.y[i])) notFinite++;
      else if (!isDrawable(curve.x[i], x.log) || !isDrawable(curve.y[i], y.log)) notPositive++;
    }
  }
  return [
    ...(notFinite > 0 ? [`Not drawn: ${counted(notFinite, "point")} without a finite value.`] : []),
    ...(notPositive > 0 ? [`Not drawn on the log scale: ${counted(notPositive, "point")} at or below zero.`] : []),
  ];
}

/** The dashed lines, and their labels, which run along them so as to stay clear of the curves. */
function guideLayers(options: CurvesOptions, extents: readonly Extent[]): ChartSpec[] {
  const { guides = [], height = HEIGHT } = options;
  if (guides.length === 0) return [];
  const isLog = [options.x.log, options.y.log];
  const shown = [options.x, options.y].map((axis, i) => (axis.log ? logRange(axis, extents[i]) : extents[i]));
  const lines = guides.map(({ from, to }) => ({ x: from[0], y: from[1], x2: to[0], y2: to[1] }));
  const labels = guides.flatMap(({ from, to, label }) => {
    const [x, y] = isLog.map((log, i) => (log ? Math.sqrt(from[i]) * Math.sqrt(to[i]) : (from[i] + to[i]) / 2));
    const [run, rise] = isLog.map((log, i) => {
      const scaled = log ? Math.log : Number;
      return (scaled(to[i]) - scaled(from[i])) / (scaled(shown[i][1]) - scaled(shown[i][0]));
    });
    const angle = Math.round(360 - (180 / Math.PI) * (Math.atan((rise * height) / (run * WIDTH)) || 0)) % 360;
    const mark = { type: "text", color: GUIDE_COLOR, fontSize: 10, baseline: "top", dy: 4, angle };
    return label ? [{ data: { values: [{ x, y, label }] }, mark, encoding: { text: { field: "label" } } }] : [];
  });
  const mark = { type: "rule", color: GUIDE_COLOR, strokeDash: [5, 4] };
  return [{ data: { values: lines }, mark, encoding: { x2: { field: "x2" }, y2: { field: "y2" } } }, ...labels];
}

/** A layer of lines and a layer of markers, each for the curves that ask for it. */
function curveLayers(curves: readonly Curve[], rows: readonly Row[], options: CurvesOptions): ChartSpec[] {
  const names = [...new Set(curves.map((curve) => chartText(curve.name)))];
  const hasLegend = names.length > 1 || options.legend !== undefined;
  const colors = seriesColors(names.length, options.ordered);
  const legendOf = (range: readonly string[]): ChartSpec => ({
    field: "series",
    type: "nominal",
    scale: { domain: names, range },
    legend: {
      title: options.legend === undefined ? null : chartText(options.legend),
      symbolLimit: MOST_CURVES,
      symbolOpacity: 1,
      columns: Math.ceil(names.length / 20),
    },
  });
  const color = hasLegend ? legendOf(colors) : { value: colors[0] };
  const layer = (unless: Curve["style"], mark: ChartSpec, encoding: ChartSpec): ChartSpec[] => {
    const members = [...curves.keys()].filter((index) => (curves[index].style ?? "line") !== unless);
    if (members.length === 0) return [];
    const filter = members.length < curves.length && { transform: [{ filter: { field: "curve", oneOf: members } }] };
    return [{ ...filter, mark: { ...mark, clip: true, tooltip: { content: "data" } }, encoding }];
  };
  const allMarked = hasLegend && curves.every((curve) => (curve.style ?? "line") !== "line");
  const shape = allMarked && { shape: legendOf(names.map((_, index) => SHAPES[index % SHAPES.length])) };
  const isDense = rows.length > 150;
  const markers = { type: "point", filled: true, opacity: isDense ? 0.6 : 1, size: isDense ? 22 : 50 };
  const line = { type: "line", strokeWidth: 1.75, strokeJoin: "round", order: false };
  return [
    ...layer("line", markers, { color, ...shape }),
    ...layer("points", line, { color, detail: { field: "curve" } }),
  ];
}

/** The specification of a chart of curves, thinned so that it stays small however long they are. */
export function curvesSpec(curves: readonly Curve[], options: CurvesOptions): ChartSpec {
  if (curves.length > MOST_CURVES) {
    const advice = "Colour by a column with fewer values, or draw a heat map.";
    throw new FractimeError("TOO_LARGE", `A chart takes ${MOST_CURVES} curves, but got ${curves.length}. ${advice}`);
  }
  const { x, y, guides = [] } = options;
  const points = curves.map((curve) => masked(curve, options));
  const extent = (axis: "x" | "y"): Extent => {
    const ends = guides.flatMap(({ from, to }) => [from, to].map((end) => end[axis === "x" ? 0 : 1]));
    return extentOf([...points.map((curve) => curve[axis]), ends], options[axis].log) ?? [1, 1];
  };
  const [xExtent, yExtent] = [extent("x"), extent("y")];
  const isShort = points.reduce((sum, curve) => sum + curve.x.length, 0) <= EXACT_POINTS;
  const [roundX, roundY] = isShort ? [Number, Number] : [rounder(xExtent, x.log), rounder(yExtent, y.log)];
  const budget = Math.min(CURVE_BUDGET, POINT_BUDGET / curves.length / (options.panels ?? 1));
  const rows = points.flatMap((curve, index) =>
    thin(x.log ? curve.x.map(Math.log) : curve.x, curve.y, budget).map((i) => {
      const place = Number.isNaN(curve.x[i]) ? { x: null, y: null } : { x: roundX(curve.x[i]), y: roundY(curve.y[i]) };
      return { ...place, curve: index };
    }),
  );
  const hasMarkers = curves.some((curve) => (curve.style ?? "line") !== "line");
  // The names are stored once and looked up, since they can be longer than the numbers.
  const names = { values: curves.map((curve, index) => ({ curve: index, series: chartText(curve.name) })) };
  return {
    description: options.title ?? `${y.title} against ${x.title}`,
    ...heading(options.title, [...(options.notes ?? []), ...omissions(curves, options)]),
    width: WIDTH,
    height: options.height ?? HEIGHT,
    data: { values: rows },
    transform: [{ lookup: "curve", from: { data: names, key: "curve", fields: ["series"] } }],
    encoding: { x: positionEncoding("x", x, xExtent, hasMarkers ? 12 : 0), y: positionEncoding("y", y, yExtent, 12) },
    layer: [...curveLayers(curves, rows, options), ...guideLayers(options, [xExtent, yExtent])],
  };
}
