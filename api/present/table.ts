import { checkChoice, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { writeWhole } from "../numerics/files.js";
import { Chart, htmlImage } from "./chart.js";
import { checkLooks, PLOT_OPTIONS, type PlotOptions, plot } from "./charts/plot.js";
import { headed } from "./charts/theme.js";
import { cellOf, keysOf } from "./data/columns.js";
import { csvOf } from "./data/csv.js";
import { type DataFrame, frameOf } from "./data/frame.js";
import type { Displayable, MimeBundle } from "./display.js";
import { type LatexOptions, latexTable } from "./tables/latex.js";
import { type Column, FORMATS, type Layout, layColumns } from "./tables/layout.js";
import { htmlTable, markdownTable, plainTable } from "./tables/writers.js";
import { endingOf, escapeHtml, htmlPage, INSPECT } from "./text.js";

/** What a table has beside its rows. */
export interface TableOptions<Row> {
  readonly title?: string;
  /** The columns to show, in order. Default: every key of the rows. CSV and DataFrame add the other keys after them. */
  readonly columns?: readonly (string | Column)[];
  readonly warnings?: readonly string[];
  /** Remarks in small print below the table. */
  readonly notes?: readonly string[];
  /** The chart that `plot()` gives when no columns are chosen. */
  readonly plot?: (rows: readonly Row[]) => Chart;
  /** Whether that chart is displayed below the table. Default true. */
  readonly displayChart?: boolean;
  /** The defaults of `toLatex()`. */
  readonly latex?: LatexOptions;
}

/** A longer table is displayed without its middle. */
const DISPLAYED_ROWS = 60;

/**
 * Rows of results, as `convergence`, `compare`, `sweep` and `reproduce` return them. It shows itself when it ends a cell.
 * @example
 * const table = new Table([{ steps: 8, error: 1.2e-3 }, { steps: 16, error: 3.1e-4 }], { title: "My scheme" });
 * table.save("errors.tex");
 */
export class Table<Row extends object = Record<string, unknown>> implements Displayable {
  /** Plain objects, with every digit. */
  readonly rows: Row[];
  /** The heading above the table. */
  readonly title: string | undefined;
  /** What may make the numbers misleading. */
  readonly warnings: readonly string[];
  /** Remarks in small print below the table. */
  readonly notes: readonly string[];
  private readonly columns: readonly Column[];
  private readonly options: TableOptions<never>;

  constructor(rows: readonly Row[], options: TableOptions<Row> = {}) {
    if (!Array.isArray(rows)) {
      throw new FractimeError("INVALID_ARGUMENT", `Table takes an array of rows, but got ${quote(rows)}.`);
    }
    checkOptions("Table", options, ["title", "columns", "warnings", "notes", "plot", "displayChart", "latex"]);
    const keys = keysOf(rows);
    this.rows = [...rows];
    this.title = options.title;
    this.warnings = [...(options.warnings ?? [])];
    this.notes = [...(options.notes ?? [])];
    this.columns = (options.columns ?? keys).map((column) => (typeof column === "string" ? { key: column } : column));
    this.options = options as TableOptions<never>;
    for (const { key, format } of this.columns) {
      if (typeof format === "string") checkChoice(`Table: the format of ${quote(key)}`, format, Object.keys(FORMATS));
    }
  }

  /**
   * The rows as a Danfo DataFrame, in float64. A missing number is NaN.
   * @example
   * table.toDataFrame().sortValues("error");
   */
  toDataFrame(): DataFrame {
    return frameOf(new Map(this.allKeys().map((key) => [key, this.rows.map((row) => cellOf(row, key))])));
  }

  /**
   * The chart that suits the table, or one of the columns that you choose.
   * @example
   * table.plot({ x: "seconds", y: "error", color: "scheme", logX: true, logY: true });
   */
  plot(options: PlotOptions = {}): Chart {
    const own = this.options.plot as TableOptions<Row>["plot"];
    const isChosen = Object.keys(options ?? { x: null }).some((name) => name !== "title");
    if (!own || isChosen) {
      const y = options?.kind !== "heatmap" && this.allKeys().includes("error") ? "error" : undefined;
      checkOptions("plot", options, PLOT_OPTIONS);
      return plot(this.rows, { y, ...options });
    }
    checkLooks(options);
    const chart = own(this.rows);
    return options.title ? new Chart(headed(chart.spec, options.title)) : chart;
  }

  /**
   * A booktabs table. A study of several parameter values gets an error and an order column for each.
   * @example
   * table.toLatex({ group: "alpha", caption: "Errors of the L1 scheme", label: "tab:l1" });
   */
  toLatex(options: LatexOptions = {}): string {
    checkOptions("toLatex", options, ["group", "by", "values", "caption", "label"]);
    const defaults = options.group === undefined && options.by === undefined ? this.options.latex : {};
    return latexTable(this.layout(), { ...defaults, ...options });
  }

  /**
   * Every row in GitHub's Markdown, with the notes and warnings below.
   * @example
   * console.log(table.toMarkdown());
   */
  toMarkdown(): string {
    return markdownTable(this.layout());
  }

  /**
   * Every row as CSV, with every digit.
   * @example
   * console.log(table.toCSV());
   */
  toCSV(): string {
    const keys = this.allKeys();
    return csvOf(
      keys,
      this.rows.map((row) => keys.map((key) => cellOf(row, key))),
    );
  }

  /** The rows, so that `JSON.stringify(table)` gives them. */
  toJSON(): Row[] {
    return this.rows;
  }

  /**
   * Aligned text. A table longer than `rows` (default 60; Infinity for all) loses its middle.
   * @example
   * console.log(table.toString({ rows: Infinity }));
   */
  toString(options: { readonly rows?: number } = {}): string {
    return plainTable(this.layout(), Math.max(3, options.rows ?? DISPLAYED_ROWS));
  }

  /**
   * Writes every row in the format that the path's ending names: .csv, .tex, .md, .html, .json or .txt.
   * @example
   * table.save("errors.csv");
   */
  save(path: string): void {
    const writers = {
      ".csv": (): string => this.toCSV(),
      ".tex": (): string => this.toLatex(),
      ".md": (): string => this.toMarkdown(),
      ".html": (): string => htmlPage(this.title ?? "Table", htmlTable(this.layout(), Infinity)),
      ".json": (): string => `${JSON.stringify(this.rows, null, 1)}\n`,
      ".txt": (): string => `${this.toString({ rows: Infinity })}\n`,
    };
    writeWhole(path, writers[endingOf("save", path, Object.keys(writers) as (keyof typeof writers)[])]());
  }

  /** HTML and plain text. The chart is a picture inside the HTML, since a front end shows one media type only. */
  async toMimeBundle(): Promise<MimeBundle> {
    const html = htmlTable(this.layout(), DISPLAYED_ROWS) + (await this.picture());
    return { "text/plain": this.toString(), "text/html": html };
  }

  [INSPECT](): string {
    return this.toString();
  }

  private layout(): Layout {
    const { title, rows, warnings, notes } = this;
    return { title, rows, warnings, notes, columns: layColumns(this.columns, rows) };
  }

  private allKeys(): string[] {
    return [...new Set([...this.columns.map((column) => column.key), ...keysOf(this.rows)])];
  }

  private async picture(): Promise<string> {
    if (!this.options.plot || this.options.displayChart === false || this.rows.length < 2) return "";
    try {
      return await htmlImage(this.plot());
    } catch (error) {
      // Rows that cannot be drawn, as when every case failed, must still be shown.
      if (!(error instanceof FractimeError)) throw error;
      return `<p><small>No chart: ${escapeHtml(error.message)}</small></p>`;
    }
  }
}
