import { FractimeError } from "../../numerics/errors.js";
import type { ChartSpec } from "../chart.js";
import { isNumeric, numbersOf } from "../data/columns.js";
import { counted, distinguishingDigits, shortNumber, textOf } from "../text.js";
import { extentOf, isDrawable, numberLabels } from "./axes.js";
import { chartText, heading, SEQUENTIAL } from "./theme.js";

/** A column with the title that it gets in a chart. */
export interface TitledColumn {
  readonly title: string;
  readonly entries: readonly unknown[];
}

/** With more values than this on an axis, only every second, third, ... is drawn. */
const MOST_LEVELS = 60;

function levelsOf({ entries }: TitledColumn): { labels: string[]; all: number; of: string[] } {
  const numeric = isNumeric(entries);
  const distinct = [...new Set<number | string>(numeric ? numbersOf(entries) : entries.map(textOf))];
  if (numeric) distinct.sort((a, b) => Number(a) - Number(b));
  const label = (entry: unknown, digits: number): string =>
    typeof entry === "number" ? shortNumber(entry, digits) : chartText(textOf(entry));
  const digits = distinguishingDigits(distinct, label, [4, 8, 12]);
  const stride = Math.ceil(distinct.length / MOST_LEVELS);
  const labels = distinct.filter((_, index) => index % stride === 0).map((entry) => label(entry, digits));
  return { labels, all: distinct.length, of: entries.map((entry) => label(entry, digits)) };
}

/** A heat map of a value over two parameters, one tile for each pair, with the numbers on the tiles if they fit. */
export function gridMapSpec(x: TitledColumn, y: TitledColumn, value: TitledColumn, title?: string): ChartSpec {
  const [across, up] = [levelsOf(x), levelsOf(y)];
  const numbers = numbersOf(value.entries);
  const tiles = new Map<string, { x: string; y: string; value: number }>();
  const [shownX, shownY] = [new Set(across.labels), new Set(up.labels)];
  let hidden = 0;
  numbers.forEach((number, row) => {
    if (!isDrawable(number) || !shownX.has(across.of[row]) || !shownY.has(up.of[row])) return;
    const key = `${across.of[row]}\n${up.of[row]}`;
    if (tiles.has(key)) hidden++;
    tiles.set(key, { x: across.of[row], y: up.of[row], value: Number(number.toPrecision(6)) });
  });
  const extent = extentOf([[...tiles.values()].map((tile) => tile.value)]);
  if (!extent) throw new FractimeError("MISSING_DATA", `The column "${value.title}" has no finite number to draw.`);

  const [least, largest] = extent;
  const log = least > 0 && largest / least > 300;
  const middle = log ? Math.sqrt(least) * Math.sqrt(largest) : (least + largest) / 2;
  const isPlain = !log && Math.max(-least, largest) >= 0.1 && Math.max(-least, largest) < 1000;
  const width = Math.min(480, Math.max(200, 64 * across.labels.length));
  const height = Math.min(320, Math.max(120, 40 * up.labels.length));
  const position = (field: string, column: TitledColumn, domain: string[]): ChartSpec => ({
    field,
    type: "ordinal",
    title: chartText(column.title),
    scale: { domain },
    axis: { labelAngle: 0, labelOverlap: true, labelSeparation: 6, ticks: false, domain: false, labelPadding: 5 },
  });
  const color = {
    field: "value",
    type: "quantitative",
    scale: { type: log ? "log" : "linear", range: SEQUENTIAL, interpolate: "rgb", nice: false, zero: false },
    legend: {
      title: chartText(value.title),
      gradientLength: height - 20,
      ...(log ? { format: "~e" } : numberLabels(extent)),
    },
  };
  const text = { field: "value", type: "quantitative", format: isPlain ? ".2f" : ".1e" };
  const ink = { condition: { test: { field: "value", gte: middle }, value: "black" }, value: "white" };
  const labelsFit = width / across.labels.length >= (isPlain ? 32 : 46) && height / up.labels.length >= 14;
  const notes = [
    ...(hidden > 0 ? [`Several rows share a tile: the last is drawn, and ${counted(hidden, "row")} hidden.`] : []),
    ...(Math.max(across.all, up.all) > MOST_LEVELS ? [`Thinned from ${across.all} × ${up.all} tiles.`] : []),
  ];
  return {
    description: title ?? `${value.title} over ${x.title} and ${y.title}`,
    ...heading(title, notes),
    width,
    height,
    data: { values: [...tiles.values()] },
    encoding: { x: position("x", x, across.labels), y: position("y", y, [...up.labels].reverse()) },
    layer: [
      { mark: { type: "rect", tooltip: { content: "data" } }, encoding: { color } },
      ...(labelsFit ? [{ mark: { type: "text", fontSize: 11 }, encoding: { text, color: ink } }] : []),
    ],
  };
}
