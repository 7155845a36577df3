import { checkNumber, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { writeWhole } from "../numerics/files.js";
import { encodePng, quantize } from "./charts/png.js";
import { rasterize, renderSvg } from "./charts/render.js";
import { THEME } from "./charts/theme.js";
import { papa } from "./data/csv.js";
import type { Displayable, MimeBundle } from "./display.js";
import { endingOf, escapeHtml, htmlPage, INSPECT, oneLine } from "./text.js";

/** A Vega-Lite specification, or a part of one, as plain JSON. */
export interface ChartSpec {
  readonly [property: string]: unknown;
}

/** Version 5 is the newest that JupyterLab and VS Code draw. */
const MEDIA_TYPE = "application/vnd.vegalite.v5+json";
const SCHEMA = "https://vega.github.io/schema/vega-lite/v5.json";

/** The stored picture is shown pixel for pixel, so it is only a little larger than the live chart. */
const DISPLAY_SCALE = 1.25;

/**
 * A Vega-Lite chart. It shows itself when it ends a cell. To restyle one, wrap a changed `spec` in a new Chart.
 * @example
 * const chart = problem().caputo(0.5).solve().plot();
 * await new Chart({ ...chart.spec, width: 300 }).save("figure.svg");
 */
export class Chart implements Displayable {
  /** The plain Vega-Lite 5 specification, data included. */
  readonly spec: ChartSpec;

  constructor(spec: ChartSpec) {
    if (typeof spec !== "object" || spec === null || Array.isArray(spec)) {
      throw new FractimeError("INVALID_ARGUMENT", `Chart takes a Vega-Lite specification, but got ${quote(spec)}.`);
    }
    this.spec = { $schema: SCHEMA, config: structuredClone(THEME), ...spec };
  }

  /**
   * The chart as SVG text. It needs no browser.
   * @example
   * const svg = await solution.plot().toSVG();
   */
  toSVG(): Promise<string> {
    return renderSvg(this.spec);
  }

  /**
   * The chart as a PNG file's bytes, `scale` (default 2) times its size on screen.
   * @example
   * const bytes = await solution.plot().toPNG({ scale: 4 });
   */
  async toPNG(options: { readonly scale?: number } = {}): Promise<Uint8Array> {
    checkOptions("toPNG", options, ["scale"]);
    const scale = checkNumber("toPNG: scale", options.scale ?? 2, { min: 0.1, max: 16 });
    return rasterize(await this.toSVG(), scale).asPng();
  }

  /**
   * Writes the chart in the format that the path's ending names: .svg, .png, .html (self-contained) or .vl.json.
   * @example
   * await solution.plot().save("figure.png", { scale: 4 });
   */
  async save(path: string, options: { readonly scale?: number } = {}): Promise<void> {
    const ending = endingOf("save", path, [".svg", ".png", ".html", ".vl.json", ".json"]);
    checkOptions(`save to ${ending}`, options, ending === ".png" ? ["scale"] : []);
    if (ending === ".png") writeWhole(path, await this.toPNG(options));
    else if (ending === ".svg") writeWhole(path, await this.toSVG());
    else if (ending === ".html") writeWhole(path, await this.#toPage());
    else writeWhole(path, `${JSON.stringify(this.spec)}\n`);
  }

  /** The live chart, and a picture for viewers that run no scripts. */
  async toMimeBundle(): Promise<MimeBundle> {
    const image = rasterize(await this.toSVG(), DISPLAY_SCALE);
    const png = encodePng(quantize(image.pixels, image.width, image.height));
    const live = JSON.parse(JSON.stringify(this.spec, (key, value) => (key === "data" ? compact(value) : value)));
    return { "text/plain": this.toString(), [MEDIA_TYPE]: live, "image/png": png.toString("base64") };
  }

  /** The specification, so that `JSON.stringify(chart)` is valid Vega-Lite. */
  toJSON(): ChartSpec {
    return this.spec;
  }

  /** One line on what it shows, and how to save it. */
  toString(): string {
    const { description } = this.spec;
    const subject = typeof description === "string" ? ` of ${oneLine(description)}` : "";
    return `Chart${subject}. To see it outside a notebook: await chart.save("figure.svg")`;
  }

  [INSPECT](): string {
    return this.toString();
  }

  async #toPage(): Promise<string> {
    const json = JSON.stringify(this.spec).replaceAll("<", "\\u003c");
    const body = `${await this.toSVG()}\n<script type="${MEDIA_TYPE}">${json}</script>`;
    return htmlPage(String(this.spec.description ?? "Chart"), body);
  }
}

/** A chart as an HTML element that holds its own picture. */
export async function htmlImage(chart: Chart): Promise<string> {
  const png = (await chart.toMimeBundle())["image/png"];
  return `<img alt="${escapeHtml(String(chart.spec.description ?? "Chart"))}" src="data:image/png;base64,${png}">`;
}

/** Long inline data as CSV. A stored notebook gives each JSON value a line, which makes rows five times as large. */
function compact(data: { values?: unknown; format?: unknown } | null): unknown {
  const rows = data?.values;
  if (!Array.isArray(rows) || rows.length < 100 || data?.format) return data;
  const fields = Object.keys(rows[0] ?? {});
  const holds = (field: string, type: string): boolean =>
    rows.every((row) => row?.[field] === null || typeof row?.[field] === type);
  const numeric = fields.filter((field) => holds(field, "number"));
  const isFlat = fields.every((field) => /^\w+$/.test(field) && (numeric.includes(field) || holds(field, "string")));
  if (!isFlat || fields.length < 2 || rows.some((row) => Object.keys(row).length !== fields.length)) return data;
  const parse = Object.fromEntries(numeric.map((field) => [field, "number"]));
  return { ...data, values: papa().unparse(rows, { newline: "\n" }), format: { type: "csv", parse } };
}
