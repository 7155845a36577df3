import type { Chart } from "../../present/chart.js";
import { plot } from "../../present/charts/plot.js";
import { keysOf } from "../../present/data/columns.js";
import { Table } from "../../present/table.js";
import { convergenceChart, heatmapChart } from "../../present/table-charts.js";
import { counted } from "../../present/text.js";
import type { Outcome } from "../executors/executor.js";
import { growth, observedOrder } from "../refinement/observed-order.js";
import type { StudyRow } from "../row.js";
import { type Lists, labelsOf, type Setting } from "../setting.js";
import type { Measured } from "./case.js";

/** A row of `sweep`: the case's values from the grid and what `measure` returned, by name. */
export type SweepRow = StudyRow & {
  /** Present if there is an exact solution or a reference. */
  readonly error?: number;
  /** With several `steps` (or else `cells` or `refine`): the observed order from the case with the previous value. */
  readonly order?: number | null;
  /** The warnings of the case's solve, if there were any. */
  readonly warning?: string;
};

function refinedKey(lists: Lists): string | undefined {
  return ["steps", "stepSize", "cells", "refine"].find((key) => lists[key]?.length > 1);
}

/** Rows are in the order of `combinations`, so the case with the previous resolution is a fixed stride back. */
function withOrders(lists: Lists, rows: readonly (SweepRow | undefined)[]): readonly (SweepRow | undefined)[] {
  const key = refinedKey(lists);
  if (key === undefined) return rows;
  const keys = Object.keys(lists);
  const stride = keys.slice(keys.indexOf(key) + 1).reduce((product, later) => product * lists[later].length, 1);
  return rows.map((row, index) => {
    if (row?.error === undefined || "order" in row) return row;
    const previous = Math.floor(index / stride) % lists[key].length > 0 ? rows[index - stride] : undefined;
    const order =
      previous && observedOrder(previous.error, row.error, growth(key, Number(previous[key]), Number(row[key])));
    const { error, ...rest } = row;
    return {
      ...Object.fromEntries(keys.map((name) => [name, row[name]])),
      error,
      order: order ?? null,
      ...rest,
    } as SweepRow;
  });
}

function sweepChart(lists: Lists, all: readonly SweepRow[]): Chart {
  const rows = all.filter((row) => row.reason === undefined);
  const varied = Object.keys(lists).filter((key) => lists[key].length > 1);
  const refined = refinedKey(lists);
  const others = varied.filter((key) => key !== refined);
  const results = keysOf(rows).filter((key) => !(key in lists) && rows.some((row) => typeof row[key] === "number"));
  if (refined && results.includes("order")) {
    if (others.length !== 2) return convergenceChart(rows, { x: refined, color: others });
    const last = lists[refined][lists[refined].length - 1];
    const finest = rows.filter((row) => row[refined] === last);
    return heatmapChart(finest, {
      x: others[0],
      y: others[1],
      value: "order",
      title: `Observed order at ${refined} = ${last}`,
    });
  }
  const y = results.find((key) => key !== "error") ?? results[0];
  const [x = Object.keys(lists)[0], ...color] = [...varied].sort(
    (left, right) => lists[right].length - lists[left].length,
  );
  return plot(rows, { x, y, color, logY: y === "error" ? true : undefined });
}

/** The table of those cases that have an outcome. */
export function sweepTable(
  lists: Lists,
  settings: readonly Setting[],
  outcomes: readonly (Outcome | undefined)[],
  notes: readonly string[],
): Table<SweepRow> {
  const warnings = new Set<string>();
  const all = outcomes.map((outcome, index): SweepRow | undefined => {
    if (outcome === undefined) return undefined;
    if ("reason" in outcome) return { ...labelsOf(settings[index]), reason: outcome.reason } as SweepRow;
    const values = outcome.value as Measured;
    if (typeof values.warning === "string") warnings.add('Some solves gave a warning: see the column "warning".');
    return { ...labelsOf(settings[index]), ...values } as SweepRow;
  });
  const rows = withOrders(lists, all).filter((row) => row !== undefined);
  const failed = rows.filter((row) => row.reason !== undefined).length;
  if (failed > 0) warnings.add(`${failed} of ${counted(rows.length, "case")} failed: see the column "reason".`);
  const isRemark = (key: string): boolean => key === "warning" || key === "reason";
  const keys = keysOf(rows);
  const hasResults = keys.some((key) => !(key in lists) && !isRemark(key));
  const hint = "There is no exact solution, so no error. Take numbers from each solve with the option measure.";
  return new Table(rows, {
    columns: [...keys.filter((key) => !isRemark(key)), ...keys.filter(isRemark)],
    notes: hasResults || failed === rows.length ? notes : [...notes, hint],
    warnings: [...warnings],
    plot: hasResults ? (drawn) => sweepChart(lists, drawn) : undefined,
  });
}
