import { loadVendor } from "../../numerics/vendor.js";
import type { Chart } from "../chart.js";
import { type PlotOptions, plot } from "../charts/plot.js";
import { textOf } from "../text.js";
import { type Columns, isNumeric } from "./columns.js";
import type { DanfoFrame } from "./danfo.js";

/**
 * A Danfo.js DataFrame that holds float64 values, and whose `plot()` gives a {@link Chart}.
 * @example
 * problem().caputo(0.5).solve().toDataFrame().describe();
 */
export type DataFrame = {
  plot(options?: PlotOptions): Chart;
  /**
   * One plain object for each row. Its entries are typed as numbers; give `Row` if a column holds text.
   * @example
   * solution.errors().toRows().filter(({ t }) => t > 0.1);
   */
  toRows<Row = Record<string, number>>(): Row[];
} & DanfoFrame;

type FrameClass = new (rows: unknown[][], options: { columns: string[]; dtypes: string[] }) => DataFrame;

let frameClass: FrameClass | undefined;

/** Loads our private copy of Danfo, and adapts the base class that the frames returned by its methods share. */
function loadFrameClass(): FrameClass {
  const loaded = loadVendor<{ DataFrame: FrameClass }>("danfo").DataFrame;
  const base = Object.getPrototypeOf(loaded.prototype);
  base.plot = function (this: DataFrame, options?: PlotOptions): Chart {
    return plot(this, options);
  };
  base.toRows = function (this: DataFrame): object[] {
    const rows = this.values as unknown[][];
    return rows.map((row) => Object.fromEntries(this.columns.map((name, column) => [name, row[column]])));
  };
  // Danfo makes each column a property, so one named "shape" or "index" would break the frame. `column(name)` has it.
  const defineProperty = base.$setInternalColumnDataProperty;
  base.$setInternalColumnDataProperty = function (this: DataFrame, only?: string): void {
    for (const name of only === undefined ? this.columns : [only]) {
      if (!(name in this) && name !== "") defineProperty.call(this, name);
    }
  };
  return loaded;
}

/** Danfo's own inference takes 1e-13 for an integer. Its "float32" is only a label: the values stay float64. */
function typeOf(column: readonly unknown[]): string {
  if (column.length > 0 && column.every((entry) => typeof entry === "boolean")) return "boolean";
  const isEmpty = column.every((entry) => entry === null || entry === undefined);
  return isEmpty || isNumeric(column) ? "float32" : "string";
}

/** A real Danfo frame of the columns. A missing number becomes NaN, and other missing entries null. */
export function frameOf(columns: Columns): DataFrame {
  frameClass ??= loadFrameClass();
  const lists = [...columns.values()];
  const dtypes = lists.map(typeOf);
  const entry = (value: unknown, dtype: string): unknown => {
    if (value === null || value === undefined) return dtype === "float32" ? Number.NaN : null;
    return dtype === "string" ? textOf(value) : value;
  };
  const rows = (lists[0] ?? []).map((_, row) => lists.map((list, index) => entry(list[row], dtypes[index])));
  return new frameClass(rows, { columns: [...columns.keys()], dtypes });
}
