import { createRequire } from "node:module";
import type * as Resvg from "@resvg/resvg-js";
import type { TopLevelSpec } from "vega-lite";
import { FractimeError } from "../../numerics/errors.js";

/** Without a canvas Vega takes every character for 0.8 em wide, which leaves gaps. These are near DejaVu Sans. */
function textWidth(item: { fontSize?: number; limit?: number }, text: unknown): number {
  let ems = 0;
  for (const character of String(text ?? "").trim()) {
    ems += /[ .,:;()ijlft'⁰¹²³⁴⁵⁶⁷⁸⁹⁻]/.test(character) ? 0.38 : /[A-Zmw=−+%]/.test(character) ? 0.82 : 0.63;
  }
  return ems * (item.fontSize ?? 11);
}

/** Draws a Vega-Lite specification as SVG text, with no browser. */
export async function renderSvg(spec: object): Promise<string> {
  const [vega, vegaLite] = await Promise.all([import("vega"), import("vega-lite")]);
  (vega as unknown as { textMetrics: { width: typeof textWidth } }).textMetrics.width = textWidth;
  try {
    // Vega marks the rows that it is given, so it gets a copy.
    const compiled = vegaLite.compile(structuredClone(spec) as TopLevelSpec).spec;
    const view = new vega.View(vega.parse(compiled), { renderer: "none" });
    const svg = await view.toSVG().finally(() => view.finalize());
    return svg.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
  } catch (cause) {
    throw new FractimeError("INVALID_ARGUMENT", `Vega-Lite cannot draw this chart: ${(cause as Error).message}`, {
      cause,
    });
  }
}

/** Turns SVG into pixels, with a bundled font so that the picture is the same on every machine. */
export function rasterize(svg: string, scale: number): ReturnType<Resvg.Resvg["render"]> {
  const require = createRequire(import.meta.url);
  const { Resvg: Renderer }: typeof Resvg = require("@resvg/resvg-js");
  const font = {
    loadSystemFonts: false,
    fontFiles: [require.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")],
    defaultFontFamily: "DejaVu Sans",
    sansSerifFamily: "DejaVu Sans",
  };
  return new Renderer(svg, { font, background: "white", fitTo: { mode: "zoom", value: scale } }).render();
}
