import type { ChartSpec } from "../chart.js";
import { oneLine, wrap } from "../text.js";
import type { Rgb } from "./png.js";

/** Okabe and Ito's colours, which colour-blind readers can tell apart, without the yellow that white swallows. */
const DISTINCT = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/** Stops of the viridis scale, for magnitudes. */
export const SEQUENTIAL: readonly string[] =
  "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725".split(" ");

/** Blue to red, for signed values. Its middle is grey, so that zero differs from the white of a hole. */
export const DIVERGING: readonly string[] = "#08407f #3b86c0 #a3c9e2 #ebebeb #f3b490 #d1603d #8a1a12".split(" ");

/** The colour of reference lines and their labels. */
export const GUIDE_COLOR = "#666666";

/** The size of a chart's plotting area. */
export const WIDTH = 440;
export const HEIGHT = 270;

/** The look that all charts share. */
export const THEME: ChartSpec = {
  background: "white",
  padding: 8,
  aria: false,
  view: { stroke: "#bbbbbb" },
  title: {
    anchor: "start",
    fontSize: 13,
    fontWeight: "normal",
    subtitleFontSize: 11,
    subtitleColor: "#555555",
    offset: 10,
  },
  axis: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal", titlePadding: 8, gridColor: "#ececec" },
  legend: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal", labelLimit: 0, titleLimit: 0 },
};

/** The colour at a fraction of the way along evenly spaced stops. */
export function blend(stops: readonly string[], fraction: number): Rgb {
  const place = fraction * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  const channel = (offset: number): number => {
    const [from, to] = [below, below + 1].map((stop) => Number.parseInt(stops[stop].slice(offset, offset + 2), 16));
    return Math.round(from + (to - from) * (place - below));
  };
  return [channel(1), channel(3), channel(5)];
}

/** A colour for each series: distinct ones, or steps along viridis where the series have an order or are many. */
export function seriesColors(count: number, ordered: boolean = false): string[] {
  if (count === 1 || (!ordered && count <= DISTINCT.length)) return DISTINCT.slice(0, count);
  return Array.from({ length: count }, (_, index) => `rgb(${blend(SEQUENTIAL, (0.88 * index) / (count - 1))})`);
}

/** A title or label on one line. Vega fails on names such as "constructor" that every object has, but not with a space. */
export function chartText(text: string): string {
  return text in Object.prototype ? `${text} ` : oneLine(text);
}

/** The `title` property of a specification, with notes in small print below it. Long lines are wrapped. */
export function heading(title: string | undefined, notes: readonly string[] = []): ChartSpec {
  const lines = notes.flatMap((note) => wrap(note, 88));
  if (title) {
    return {
      title: {
        text: title.length > 72 ? wrap(title, 72) : chartText(title),
        ...(lines.length > 0 && { subtitle: lines }),
      },
    };
  }
  return lines.length > 0 ? { title: { text: lines, fontSize: 11, color: "#555555" } } : {};
}

/** The specification under a new title and notes. The small print that it had stays, below them. */
export function headed(spec: ChartSpec, title: string | undefined, notes: readonly string[] = []): ChartSpec {
  if (!title && notes.length === 0) return spec;
  const old = spec.title as { text?: string | string[]; subtitle?: string[]; fontSize?: number } | undefined;
  const smallPrint = [(old?.fontSize === undefined ? old?.subtitle : old.text) ?? []].flat();
  return { ...spec, ...heading(title, [...notes, ...smallPrint]) };
}

/** A transform that gives every row of a layer the field `name`, for its legend, without storing it in each. */
export function namedAs(name: string): ChartSpec {
  return { calculate: JSON.stringify(name), as: "name" };
}
