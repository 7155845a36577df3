import type { SolveOptions } from "../../solve/description.js";

/** Options of `fit`. Column names match in any case. */
export interface FitOptions extends Pick<SolveOptions, "tolerance" | "history" | "historyTolerance"> {
  /** The named parameters to fit, `"alpha"` among them if it names the order. Their present values are the start. */
  readonly vary: string | readonly string[];
  /** The column of times. Default: `"t"` or `"time"`, else the first of two columns. */
  readonly t?: string;
  /** The column of values, or one for each measured field: `{ S: "healthy", I: "ill" }`. Default: the fields' names. */
  readonly u?: string | Readonly<Record<string, string>>;
  /** The column of positions, or one position for all rows. Default: the column `"x"`. */
  readonly x?: string | number;
  readonly y?: string | number;
  readonly z?: string | number;
  /** Such as `{ k: [0, Infinity] }`. An order stays in its valid range without being told. */
  readonly bounds?: Readonly<Record<string, readonly number[]>>;
  /** A weight w for each row, or the column that holds them. The fit minimises Σ w r², so w = 1/σ². */
  readonly weights?: string | ArrayLike<number>;
  /** r = measured − model (default), or ln(measured) − ln(model) for data that span decades. */
  readonly residuals?: "linear" | "log";
  /** Default 100. */
  readonly maxIterations?: number;
}
