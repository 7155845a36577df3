import { Chart, type ChartSpec } from "./chart.js";
import { type Extent, extentOf, positionEncoding } from "./charts/axes.js";
import { trueSize } from "./charts/field-map.js";
import { chartText, GUIDE_COLOR, heading, namedAs, seriesColors } from "./charts/theme.js";

/** The boundary of an unstable set in the complex plane, in order along the curve. */
export interface UnstableSet {
  /** Its entry in the legend. */
  readonly name?: string;
  readonly re: ArrayLike<number>;
  readonly im: ArrayLike<number>;
  /**
   * Which side is unstable; default `"inside"`, the points that the curve winds around. An unbounded curve is closed
   * at infinity through the positive real axis, wherever it has a point that is not finite and between its far ends.
   */
  readonly unstable?: "inside" | "outside";
}

/** A ray from the origin, at an angle in radians from the positive real axis. */
export interface Ray {
  readonly angle: number;
  readonly label?: string;
}

/** Options of {@link stabilityChart}. The window `re` × `im` by default fits the curves. */
export interface StabilityChartOptions {
  readonly title?: string;
  readonly notes?: readonly string[];
  readonly rays?: readonly Ray[];
  readonly re?: Extent;
  readonly im?: Extent;
  readonly xTitle?: string;
  readonly yTitle?: string;
}

type Point = readonly [number, number];

const pointsOf = ({ re, im }: UnstableSet): Point[] => Array.from(re, (real, index) => [real, im[index]]);
const modulus = (point: Point): number => Math.hypot(...point);
const argument = (point: Point): number => Math.atan2(point[1], point[0]);
const polar = (radius: number, angle: number): Point => [radius * Math.cos(angle), radius * Math.sin(angle)];

/** A window around the origin and the curves. Of a curve that runs far away, it holds the nearer part. */
function windowOf(sets: readonly UnstableSet[]): [Extent, Extent] {
  const near = sets.flatMap((set) => {
    const points = pointsOf(set).filter((point) => Number.isFinite(modulus(point)));
    const sizes = points.map(modulus).sort((a, b) => a - b);
    const typical = sizes[Math.floor(0.7 * sizes.length)];
    const reach = sizes[sizes.length - 1] > 8 * typical ? 2 * typical : Infinity;
    return points.filter((point) => modulus(point) <= reach);
  });
  const [re, im] = [0, 1].map((part) => extentOf([[0], near.map((point) => point[part])]) as Extent);
  const size = Math.max(re[1] - re[0], im[1] - im[0]) || 1;
  const height = Math.max(-im[0], im[1], 0.3 * size) + 0.12 * size;
  const [left, right] = [Math.min(re[0] - 0.15 * size, -0.35 * size), Math.max(re[1] + 0.15 * size, 0.2 * size)];
  // A window that would be taller than wide is filled out to a square.
  const margin = Math.max(0, height - (right - left) / 2);
  return [
    [left - margin, right + margin],
    [-height, height],
  ];
}

/** The curve as a closed polygon. What lies beyond `radius`, out of sight, is replaced by arcs of that circle. */
function polygonOf(set: UnstableSet, radius: number, resolution: number): Point[] {
  const polygon: Point[] = [];
  const add = (point: Point): void => {
    const last = polygon[polygon.length - 1];
    const gap =
      modulus(point) > 0.99 * radius ? 0.1 * radius : resolution * Math.min(1, modulus(point) / (8 * resolution));
    if (!last || Math.hypot(point[0] - last[0], point[1] - last[1]) > gap) polygon.push(point);
  };
  const points = pointsOf(set);
  const finite = [...points.keys()].filter((index) => Number.isFinite(modulus(points[index])));
  for (const [place, index] of finite.entries()) {
    const next = finite[(place + 1) % finite.length];
    const [from, to] = [points[index], points[next]];
    add(modulus(from) > radius ? polar(radius, argument(from)) : from);
    const isBreak = next !== (index + 1) % points.length;
    if (!isBreak && Math.min(modulus(from), modulus(to)) <= radius) continue;
    let turn = argument(to) - argument(from);
    // A small step across the negative axis is the curve's own; only a jump is a passage through infinity.
    if (!isBreak && Math.abs(turn) > 1.9 * Math.PI) turn -= 2 * Math.PI * Math.sign(turn);
    const steps = Math.ceil(Math.abs(turn) / 0.3);
    for (let step = 0; step <= steps; step++) add(polar(radius, argument(from) + (turn * step) / (steps || 1)));
  }
  return polygon.length > 0 ? [...polygon, polygon[0]] : [];
}

/** The complement of a polygon: a far square, wound against it, is joined to it along a line of no width. */
function complementOf(polygon: readonly Point[], radius: number): Point[] {
  const area = polygon.slice(1).reduce((sum, [x, y], i) => sum + polygon[i][0] * y - x * polygon[i][1], 0);
  const square = [0, 1, 2, 3, 4].map((corner) => polar(2 * radius, ((area > 0 ? -1 : 1) * corner * Math.PI) / 2));
  return [...polygon, ...square, ...polygon.slice(0, 1)];
}

/** A dashed ray to the edge of the window, with its label near the end. */
function rayLayers({ angle, label }: Ray, re: Extent, im: Extent): ChartSpec[] {
  const [cos, sin] = polar(1, angle);
  const length = Math.min(Math.abs(re[cos > 0 ? 1 : 0] / cos), Math.abs(im[sin > 0 ? 1 : 0] / sin));
  const [x2, y2] = polar(length, angle);
  const mark = { type: "rule", color: GUIDE_COLOR, strokeDash: [5, 4], clip: true };
  const line = {
    data: { values: [{ x: 0, y: 0, x2, y2 }] },
    mark,
    encoding: { x2: { field: "x2" }, y2: { field: "y2" } },
  };
  if (!label) return [line];
  const text = { type: "text", color: "#444444", align: cos > 0 ? "right" : "left", dx: cos > 0 ? -9 : 9 };
  const data = { values: [{ x: 0.93 * x2, y: 0.93 * y2, label: chartText(label) }] };
  return [line, { data, mark: text, encoding: { text: { field: "label" } } }];
}

/** The complex plane, to scale, with each unstable set shaded and outlined. */
export function stabilityChart(sets: readonly UnstableSet[], options: StabilityChartOptions = {}): Chart {
  const fitted = windowOf(sets);
  const { re = fitted[0], im = fitted[1], rays = [] } = options;
  const radius = 1.5 * Math.hypot(Math.max(-re[0], re[1]), Math.max(-im[0], im[1]));
  const names = sets.map(({ name }, index) =>
    chartText(name ?? (sets.length > 1 ? `unstable ${index + 1}` : "unstable")),
  );
  const colors = seriesColors(sets.length);
  const dataOf = (polygon: readonly Point[]): ChartSpec => ({
    values: polygon.map(([x, y]) => ({ x: Number(x.toPrecision(4)), y: Number(y.toPrecision(4)) })),
  });
  const layers = sets.flatMap((set, index) => {
    const polygon = polygonOf(set, radius, (re[1] - re[0]) / 120);
    const line = { type: "line", order: false, clip: true };
    const legend = {
      title: sets.some(({ name }) => name !== undefined) ? "unstable for" : null,
      symbolType: "square",
      symbolOpacity: 0.6,
      symbolStrokeWidth: 0,
    };
    const fill = { field: "name", type: "nominal", scale: { domain: names, range: colors }, legend };
    const shaded = dataOf(set.unstable === "outside" ? complementOf(polygon, radius) : polygon);
    return [
      {
        data: shaded,
        transform: [namedAs(names[index])],
        mark: { ...line, filled: true, fillOpacity: sets.length > 1 ? 0.14 : 0.25 },
        encoding: { fill },
      },
      { data: dataOf(polygon), mark: { ...line, stroke: colors[index], strokeWidth: 1.75, strokeJoin: "round" } },
    ];
  });
  const axes = [
    { x: re[0], x2: re[1], y: 0, y2: 0 },
    { x: 0, x2: 0, y: im[0], y2: im[1] },
  ];
  return new Chart({
    description: options.title ?? "the unstable set in the complex plane",
    ...heading(options.title, options.notes),
    ...trueSize(re, im, 320),
    encoding: {
      x: positionEncoding("x", { title: options.xTitle ?? "Re z", range: re }, re),
      y: positionEncoding("y", { title: options.yTitle ?? "Im z", range: im }, im),
    },
    layer: [
      {
        data: { values: axes },
        mark: { type: "rule", color: "#aaaaaa", clip: true },
        encoding: { x2: { field: "x2" }, y2: { field: "y2" } },
      },
      ...layers,
      ...rays.flatMap((ray) => rayLayers(ray, re, im)),
    ],
  });
}
