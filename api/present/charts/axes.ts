import type { ChartSpec } from "../chart.js";
import { shortNumber } from "../text.js";
import { chartText } from "./theme.js";

/** The least and the largest value. */
export type Extent = readonly [number, number];

/** One axis of a chart. */
export interface Axis {
  readonly title: string;
  readonly log?: boolean;
  /** The ends of the axis. By default it fits the data. */
  readonly range?: Extent;
  /** Where to put the ticks, in place of round numbers. */
  readonly ticks?: readonly number[];
  /** Names for the positions 0, 1, 2, ..., which make this an axis of categories. */
  readonly categories?: readonly string[];
}

/** Whether a value has a place on an axis. Beyond 1e300 the arithmetic of scales overflows. */
export function isDrawable(value: number, log: boolean = false): boolean {
  return Math.abs(value) < 1e300 && (!log || value > 1e-300);
}

/** The extent of the drawable values, or undefined if there is none. */
export function extentOf(lists: readonly ArrayLike<number>[], log: boolean = false): Extent | undefined {
  let [least, largest] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      if (!isDrawable(list[i], log)) continue;
      least = Math.min(least, list[i]);
      largest = Math.max(largest, list[i]);
    }
  }
  return least <= largest ? [least, largest] : undefined;
}

/** Rounds to the digits that a picture of this extent can show, with one to spare. */
export function rounder([least, largest]: Extent, log: boolean = false): (value: number) => number {
  const resolution = log ? 1 / Math.log(largest / least) : Math.max(-least, largest) / (largest - least);
  const digits = Math.min(17, 4 + Math.max(0, Math.ceil(Math.log10(resolution) || 0)));
  return (value) => Number(value.toPrecision(digits));
}

/** The `format` and `labelExpr` that keep the labels of a linear scale short at any magnitude. */
export function numberLabels([least, largest]: Extent): ChartSpec {
  const size = Math.max(-least, largest);
  if (size === 0 || (size >= 2e-3 && size < 1e6)) return {};
  return { format: "~e", labelExpr: "datum.value === 0 ? '0' : replace(datum.label, '+', '')" };
}

function powerOfTen(exponent: number): string {
  const raised = [...String(exponent)].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]));
  return `10${raised.join("")}`;
}

function labeledTicks(values: readonly number[], labels: readonly string[]): ChartSpec {
  return { values, labelExpr: `${JSON.stringify(labels)}[indexof(${JSON.stringify(values)}, datum.value)]` };
}

/** At most nine powers of ten; over less than two decades, also their doubles and fivefolds. */
function logTicks([least, largest]: Extent): ChartSpec {
  const first = Math.ceil(Math.log10(least) - 1e-9);
  const last = Math.floor(Math.log10(largest) + 1e-9);
  if (last - first >= 2) {
    const stride = [1, 2, 3, 4, 5, 10, 20, 50, 100].find((step) => (last - first) / step < 9) ?? 100;
    const exponents = Array.from({ length: last - first + 1 }, (_, i) => first + i).filter((e) => e % stride === 0);
    return labeledTicks(
      exponents.map((exponent) => Number(`1e${exponent}`)),
      exponents.map(powerOfTen),
    );
  }
  const values = [first - 1, first, first + 1]
    .flatMap((exponent) => [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`)))
    .filter((value) => value >= least && value <= largest);
  const label = (value: number): string => (least < 1e-3 ? value.toExponential() : shortNumber(value));
  return labeledTicks(values, values.map(label));
}

/** A log axis leaves a margin around the data, and spans a factor of six at least so that it has two ticks. */
export function logRange({ range, ticks }: Axis, [least, largest]: Extent): Extent {
  if (range) return range;
  const decades = Math.log10(largest) - Math.log10(least);
  const margin = 10 ** Math.min(7, Math.max(0.04 * decades, ticks ? 0.02 : (0.8 - decades) / 2));
  return [least / margin, largest * margin];
}

/** The Vega-Lite encoding of a position. `padding` is the room, in pixels, around the data on a linear axis. */
export function positionEncoding(field: string, axis: Axis, extent: Extent, padding: number = 0): ChartSpec {
  const base = { field, type: "quantitative", title: chartText(axis.title) };
  if (axis.categories) {
    const ticks = labeledTicks([...axis.categories.keys()], axis.categories.map(chartText));
    const scale = { domain: [-0.5, axis.categories.length - 0.5], nice: false, zero: false };
    const isCrowded = field === "x" && axis.categories.join("  ").length > 60;
    return { ...base, scale, axis: { ...ticks, labelLimit: 0, ...(isCrowded && { labelAngle: -30 }) } };
  }
  const given =
    axis.ticks &&
    labeledTicks(
      axis.ticks,
      axis.ticks.map((tick) => shortNumber(tick, 6)),
    );
  if (axis.log) {
    const domain = logRange(axis, extent);
    return {
      ...base,
      scale: { type: "log", domain, nice: false },
      axis: { ...(given ?? logTicks(domain)), labelFlush: false },
    };
  }
  const isFlat = extent[1] - extent[0] <= 1e-14 * Math.abs(extent[1]);
  const room = Math.abs(extent[1]) / 10 || 1;
  const domain = axis.range ?? (isFlat ? [extent[0] - room, extent[1] + room] : undefined);
  const scale = domain ? { domain, nice: false, zero: false } : { zero: false, nice: false, padding };
  return { ...base, scale, axis: given ?? { tickCount: 6, labelFlush: false, ...numberLabels(domain ?? extent) } };
}
