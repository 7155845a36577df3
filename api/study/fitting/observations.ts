import type { Place } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";
import { checkChoice, checkNumber, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { type Columns, findColumn, matchColumn } from "../../present/data/columns.js";
import { counted } from "../../present/text.js";
import { isRecord } from "../saving/shapes.js";
import type { FitOptions } from "./options.js";

/** One measured value. */
export interface Observation {
  readonly field: string;
  readonly t: number;
  readonly place: Place;
  readonly value: number;
  readonly weight: number;
}

/** The usable rows of the data, in their own order. */
export interface Observations {
  readonly points: readonly Observation[];
  /** The names of the columns, for the axes of a chart. */
  readonly titles: { readonly t: string; readonly u: string };
  readonly warnings: readonly string[];
}

/** A column as numbers, with NaN for an empty entry. Text that is no number is refused. */
function numericColumn(columns: Columns, name: string, option: string): number[] {
  return findColumn(columns, name, `fit: ${option}`).map((entry, row) => {
    if (typeof entry === "number") return entry;
    const text = String(entry ?? "").trim();
    if (text === "" || text === "NaN") return Number.NaN;
    if (typeof entry === "string" && !Number.isNaN(Number(text))) return Number(text);
    const fault = `the column ${quote(name)} must hold numbers, but row ${row + 1} has ${quote(entry)}`;
    throw new FractimeError("INVALID_ARGUMENT", `fit: ${fault}.`);
  });
}

function timeColumn(columns: Columns, { t, u }: FitOptions): string {
  const unclaimed = [...columns.keys()].filter((name) => typeof u !== "string" || name !== matchColumn(columns, u));
  return t ?? matchColumn(columns, "t") ?? matchColumn(columns, "time") ?? (columns.size === 2 ? unclaimed[0] : "t");
}

/** The column of each measured field. */
function valueColumns(
  columns: Columns,
  fields: readonly string[],
  time: string,
  { u }: FitOptions,
): [string, string][] {
  if (isRecord(u) && Object.keys(u).length > 0) {
    return Object.entries(u).map(([field, column]) => [checkChoice("fit: a field in u", field, fields), column]);
  }
  if (fields.length === 1) {
    const other = [...columns.keys()].find((name) => name !== matchColumn(columns, time));
    const byDefault = matchColumn(columns, fields[0]) ?? (columns.size === 2 ? other : undefined) ?? fields[0];
    return [[fields[0], (u as string | undefined) ?? byDefault]];
  }
  const named = fields.filter(
    (field) => matchColumn(columns, field) !== undefined && matchColumn(columns, field) !== time,
  );
  if (u === undefined && named.length > 0) return named.map((field) => [field, field]);
  if (typeof u === "string" && fields.includes("u")) return [["u", u]];
  const allowed = `the column of each measured field, such as { ${fields[0]}: "signal" }`;
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `fit: for a system, u must give ${allowed}. The fields are ${fields.join(", ")}.`,
  );
}

function positions(columns: Columns, dimension: number, count: number, options: FitOptions): [string, number[]][] {
  const stray = AXES.slice(dimension).find((axis) => options[axis] !== undefined);
  if (stray) {
    throw new FractimeError("INVALID_ARGUMENT", `fit: ${stray} is given, but the problem has no coordinate ${stray}.`);
  }
  return AXES.slice(0, dimension).map((axis) => {
    const given = options[axis];
    if (typeof given === "number") return [axis, new Array(count).fill(checkNumber(`fit: ${axis}`, given))];
    if (given !== undefined || matchColumn(columns, axis)) return [axis, numericColumn(columns, given ?? axis, axis)];
    const advice = `Name its column, as ${axis}: "position", or give one place for all rows, as ${axis}: 0.5`;
    throw new FractimeError("MISSING_DATA", `fit needs to know at which ${axis} each value was measured. ${advice}.`);
  });
}

function weightsOf(columns: Columns, count: number, { weights }: FitOptions): number[] {
  if (weights === undefined) return new Array(count).fill(1);
  const list = typeof weights === "string" ? numericColumn(columns, weights, "weights") : Array.from(weights ?? []);
  if (list.length !== count) {
    const allowed = `a column's name, or a list with one weight for each of the ${count} rows`;
    throw new FractimeError("INVALID_ARGUMENT", `fit: weights must be ${allowed}, but is ${quote(weights)}.`);
  }
  return list.map((weight, row) =>
    Number.isNaN(weight) ? weight : checkNumber(`fit: the weight of row ${row + 1}`, weight, { min: 0 }),
  );
}

/** Reads the data. Times may come in any order and repeat. Rows with gaps or before t = 0 are left out, with a warning. */
export function observationsOf(
  columns: Columns,
  fields: readonly string[],
  dimension: number,
  options: FitOptions,
): Observations {
  const time = timeColumn(columns, options);
  const times = numericColumn(columns, time, "t");
  const measured = valueColumns(columns, fields, time, options);
  const coordinates = positions(columns, dimension, times.length, options);
  const weights = weightsOf(columns, times.length, options);

  const points: Observation[] = [];
  const leftOut = { incomplete: 0, early: 0 };
  for (const [field, name] of measured) {
    for (const [row, value] of numericColumn(columns, name, "u").entries()) {
      const [t, weight] = [times[row], weights[row]];
      const place = Object.fromEntries(coordinates.map(([axis, column]) => [axis, column[row]]));
      if (![t, value, weight, ...Object.values(place)].every(Number.isFinite)) leftOut.incomplete++;
      else if (t < 0) leftOut.early++;
      else if (weight > 0) points.push({ field, t, place, value, weight });
    }
  }
  const unfit = options.residuals === "log" ? points.find((point) => point.value <= 0) : undefined;
  if (unfit) {
    const fault = `log residuals need positive data, but the value at t = ${unfit.t} is ${unfit.value}`;
    throw new FractimeError("NOT_POSITIVE", `fit: ${fault}. Drop such rows, or use residuals: "linear".`);
  }
  const warnings = [
    leftOut.incomplete > 0 && `Left out ${counted(leftOut.incomplete, "row")} with a missing, NaN or infinite entry.`,
    leftOut.early > 0 &&
      `Left out ${counted(leftOut.early, "row")} at negative times, since the problem starts at t = 0.`,
  ].filter((warning) => warning !== false);
  return { points, titles: { t: time, u: measured.map(([, name]) => name).join(", ") }, warnings };
}
