import type { ChartSpec } from "../chart.js";
import { type Axis, type Extent, extentOf, isDrawable, numberLabels, positionEncoding, rounder } from "./axes.js";
import { encodePng } from "./png.js";
import { blend, chartText, DIVERGING, SEQUENTIAL } from "./theme.js";

/** Values at the centres of equal pixels, by rows from the top. NaN marks a pixel outside the domain. */
export interface Raster {
  readonly columns: number;
  readonly rows: number;
  readonly values: Float64Array;
}

/** The place of a raster in a chart. */
export interface MapFrame {
  readonly x: Axis & { readonly range: Extent };
  readonly y: Axis & { readonly range: Extent };
  readonly width: number;
  readonly height: number;
}

/** How values turn into colours. */
export interface ColorScale {
  readonly domain: Extent;
  readonly stops: readonly string[];
}

const SHADES = 64;
/** Pixels on screen for each tile that carries a number. */
const TILE = 22;

/** The coordinate at a fraction of the way along an axis. */
export function along({ range: [from, to], log }: MapFrame["x"], fraction: number): number {
  return log ? from * (to / from) ** fraction : from + (to - from) * fraction;
}

/** One scale for all the rasters. It diverges from zero if both signs matter. */
export function colorScaleOf(rasters: readonly Raster[], signed: boolean): ColorScale {
  const [least, largest] = extentOf(rasters.map(({ values }) => values)) ?? [0, 0];
  const size = Math.max(-least, largest);
  if (signed || Math.min(-least, largest) > 0.1 * size) return { domain: [-size || -1, size || 1], stops: DIVERGING };
  // A constant, give or take rounding, gets one colour and not a picture of its noise.
  const room = largest - least <= 1e-12 * size ? size / 10 || 1 : 0;
  const nearlyZero = least > 0 && least < 0.02 * largest;
  return { domain: [nearlyZero ? 0 : least - room, largest + room], stops: SEQUENTIAL };
}

function imageUrl({ columns, rows, values }: Raster, { domain: [least, largest], stops }: ColorScale): string {
  const shadeOf = (value: number): number =>
    isDrawable(value) ? 1 + Math.round(((SHADES - 1) * (value - least)) / (largest - least)) : 0;
  const shades = Array.from({ length: SHADES }, (_, shade) => blend(stops, shade / (SHADES - 1)));
  const pixels = Uint8Array.from(values, shadeOf);
  const png = encodePng({
    width: columns,
    height: rows,
    pixels,
    palette: [[255, 255, 255], ...shades],
    transparent: true,
  });
  return `data:image/png;base64,${png.toString("base64")}`;
}

/**
 * A heat map of a function of two variables. The colours are one embedded image, which is a tenth of the size of a
 * mark for each pixel and draws at once. Unseen tiles over it hold a sample of the numbers, for tooltips and the legend.
 */
export function fieldMapSpec(raster: Raster, frame: MapFrame, scale: ColorScale, legend?: string): ChartSpec {
  const { x, y, width, height } = frame;
  const [roundX, roundY, roundValue] = [rounder(x.range, x.log), rounder(y.range, y.log), rounder(scale.domain)];
  const [across, down] = [Math.ceil(width / TILE), Math.ceil(height / TILE)];
  const tiles = Array.from({ length: across * down }, (_, tile) => {
    const column = Math.floor((((tile % across) + 0.5) / across) * raster.columns);
    const row = Math.floor(((Math.floor(tile / across) + 0.5) / down) * raster.rows);
    return {
      x: roundX(along(x, (column + 0.5) / raster.columns)),
      y: roundY(along(y, 1 - (row + 0.5) / raster.rows)),
      value: roundValue(raster.values[row * raster.columns + column]),
    };
  });
  const color = {
    field: "value",
    type: "quantitative",
    scale: { domain: scale.domain, range: scale.stops, interpolate: "rgb", nice: false, zero: false },
    legend:
      legend === undefined
        ? null
        : {
            title: chartText(legend),
            gradientLength: Math.max(80, height - 22),
            tickCount: 5,
            ...numberLabels(scale.domain),
          },
  };
  const position = (field: string, axis: MapFrame["x"], length: number): ChartSpec => {
    const encoding = positionEncoding(field, axis, axis.range);
    return {
      ...encoding,
      axis: { ...(encoding.axis as object), grid: false, tickCount: Math.max(2, Math.round(length / 60)) },
    };
  };
  const corners = { x: x.range[0], x2: x.range[1], y: y.range[0], y2: y.range[1] };
  return {
    width,
    height,
    data: { values: tiles.filter(({ value }) => isDrawable(value)) },
    encoding: { x: position("x", x, width), y: position("y", y, height) },
    layer: [
      {
        data: { values: [{ ...corners, url: imageUrl(raster, scale) }] },
        mark: { type: "image", aspect: false },
        encoding: { x2: { field: "x2" }, y2: { field: "y2" }, url: { field: "url", type: "nominal" } },
      },
      {
        mark: { type: "rect", width: TILE, height: TILE, opacity: 0, clip: true, tooltip: { content: "data" } },
        encoding: { color },
      },
    ],
  };
}

/** The size on screen of a region whose longer side gets `longer` pixels. It is to scale up to a ratio of 12. */
export function trueSize(x: Extent, y: Extent, longer: number): { width: number; height: number } {
  const ratio = Math.min(12, Math.max(1 / 12, (x[1] - x[0]) / (y[1] - y[0])));
  const width = ratio >= 1 ? longer * Math.min(1.45, Math.sqrt(ratio)) : longer * ratio;
  return { width: Math.round(width), height: Math.round(width / ratio) };
}
