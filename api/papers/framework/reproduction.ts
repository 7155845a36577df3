import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Table } from "../../present/table.js";
import { publishedChart } from "../../present/table-charts.js";
import { shortNumber } from "../../present/text.js";
import type { Job, Outcome } from "../../study/executors/executor.js";
import type { PaperDefinition, PaperParams, PublishedRow } from "./definition.js";

/** How a computed value relates to the published one. "FAILS" means that it misses a value that it should meet. */
export type Verdict = "agrees" | "near" | "differs" | "misprint" | "not published" | "not run" | "FAILS";

/** A published figure beside its recomputed value. The run's parameters are columns too. */
export type ReproducedRow = {
  readonly example: string;
  readonly table: string | null;
  readonly quantity: string;
  readonly published: number | null;
  readonly computed: number | null;
  /** computed/published − 1. */
  readonly deviation: number | null;
  readonly verdict: Verdict;
  readonly reason: string;
  /** The number under which the reason stands below the displayed table. */
  readonly note: number | null;
  readonly independent: number | null;
} & { readonly [parameter: string]: number | string | null };

/** One run of an example, for the rows that share it. */
export interface PaperJob extends Job {
  readonly kind: "paper";
  readonly key: string;
  readonly example: string;
  readonly params: PaperParams;
  readonly quantities: string[];
}

/** The rows to reproduce, each with the index of its job unless it is not run. */
export interface Selection {
  readonly rows: readonly { readonly row: PublishedRow; readonly job?: number; readonly note?: string }[];
  readonly jobs: readonly PaperJob[];
  readonly total: number;
}

const [INDEPENDENT_TOLERANCE, PUBLISHED_TOLERANCE, NEAR_TOLERANCE] = [0.01, 0.02, 0.1];

/** The paper's rows, from the package's datasets. */
function publishedRows(key: string): PublishedRow[] {
  const root = dirname(createRequire(import.meta.url).resolve("fractime/package.json"));
  const lines = readFileSync(join(root, "datasets", "published", `${key}.jsonl`), "utf8").split("\n");
  return lines
    .filter((line) => line.trim() !== "")
    .map((line) => ({ table: null, published: null, independent: null, ...JSON.parse(line) }));
}

export function selectRows(paper: PaperDefinition, isWanted: (row: PublishedRow) => boolean): Selection {
  const all = publishedRows(paper.key);
  const jobs: PaperJob[] = [];
  const indices = new Map<string, number>();
  const rows = all.filter(isWanted).map((row) => {
    const substitute = paper.substitute?.(row);
    if (substitute && !substitute.params) return { row, note: substitute.reason };
    const params = { ...row.params, ...substitute?.params };
    const name = JSON.stringify([row.example, Object.entries(params).sort()]);
    const job =
      indices.get(name) ??
      jobs.push({ kind: "paper", key: paper.key, example: row.example, params, quantities: [] }) - 1;
    indices.set(name, job);
    jobs[job].quantities.push(row.quantity);
    return { row, job, note: substitute?.reason };
  });
  return { rows, jobs, total: all.length };
}

/** Half a unit in the last printed digit, taking at least two digits to have been printed. */
function printedRounding(value: number): number {
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  return 0.5 * 10 ** (Number(exponent) - Math.max(1, mantissa.length - 2));
}

function judge(paper: PaperDefinition, row: PublishedRow, computed: number): { verdict: Verdict; reason?: string } {
  const { published, independent, status } = row;
  const isWithin = (target: number, share: number): boolean => Math.abs(computed - target) <= share * Math.abs(target);
  if (independent !== null && !isWithin(independent, INDEPENDENT_TOLERANCE)) {
    return { verdict: "FAILS", reason: `An independent computation gives ${independent}.` };
  }
  if (published === null) return { verdict: "not published", reason: "It agrees with an independent computation." };
  if (status === "misprint") return { verdict: "misprint", reason: paper.reason?.(row) };
  if (isWithin(published, PUBLISHED_TOLERANCE) || Math.abs(computed - published) <= printedRounding(published)) {
    return { verdict: "agrees" };
  }
  if (status === "match") return { verdict: "FAILS", reason: "The published value is known to be reproducible." };
  const confirmed = independent === null ? "" : "An independent computation gives the same as this one.";
  return {
    verdict: isWithin(published, NEAR_TOLERANCE) ? "near" : "differs",
    reason: paper.reason?.(row) ?? confirmed,
  };
}

const parameterText = (value: number): string => (Number.isInteger(value) ? String(value) : shortNumber(value, 4));

/** States the parameters that take one value and get no column, naming the examples if only some rows have them. */
function fixedValueNotes(rows: readonly ReproducedRow[], names: readonly string[]): string[] {
  const byScope = new Map<string, string[]>();
  for (const name of names) {
    const having = rows.filter((row) => row[name] !== undefined);
    const examples = [...new Set(having.map(({ example }) => example))];
    const scope = having.length === rows.length ? "Throughout" : `In ${examples.join(" and ")}`;
    byScope.set(scope, [...(byScope.get(scope) ?? []), `${name} = ${having[0][name]}`]);
  }
  return [...byScope].map(([scope, settings]) => `${scope}, ${settings.join(", ")}.`);
}

/** The table of published and computed values, from the outcome of each job. */
export function reproductionTable(
  paper: PaperDefinition,
  selection: Selection,
  outcomes: readonly Outcome[],
): Table<ReproducedRow> {
  const footnotes: string[] = [];
  const footnoteOf = (text: string): number => footnotes.indexOf(text) + 1 || footnotes.push(text);
  const rows = selection.rows.map(({ row, job, note }): ReproducedRow => {
    const { example, table, params, quantity, published, independent } = row;
    const outcome = job === undefined ? undefined : outcomes[job];
    const computed = outcome && "value" in outcome ? (outcome.value as Record<string, number>)[quantity] : null;
    const unfinished =
      outcome && "reason" in outcome ? ({ verdict: "FAILS", reason: outcome.reason } as const) : undefined;
    const { verdict, reason } =
      computed === null ? (unfinished ?? { verdict: "not run" as const, reason: "" }) : judge(paper, row, computed);
    const deviation = computed !== null && published ? computed / published - 1 : null;
    const reasons = [note, reason].filter(Boolean).join(" ");
    return {
      example,
      table,
      ...params,
      quantity,
      published,
      computed,
      deviation,
      verdict,
      reason: reasons,
      note: reasons ? footnoteOf(reasons) : null,
      independent,
    };
  });
  const names = [...new Set(selection.rows.flatMap(({ row }) => Object.keys(row.params)))];
  const valuesOf = (name: string): unknown[] => [
    ...new Set(rows.map((row) => row[name]).filter((value) => value !== undefined)),
  ];
  const fixed = names.filter((name) => valuesOf(name).length === 1);
  const varying = names.filter((name) => !fixed.includes(name)).map((key) => ({ key, format: parameterText }));
  // Many parameters would push the results off the page, so they then follow them.
  const fitsInFront = varying.reduce((width, { key }) => width + Math.max(5, key.length) + 2, 0) <= 44;
  const shown = `${rows.length} of ${selection.total} rows; { full: true } runs all of them.`;
  return new Table(rows, {
    title: `${paper.authors}${paper.year ? ` (${paper.year})` : ""}: ${paper.title}`,
    columns: [
      "example",
      "table",
      ...(fitsInFront ? varying : []),
      "quantity",
      { key: "published", format: "error" },
      { key: "computed", format: "error" },
      { key: "deviation", format: "percent" },
      "verdict",
      ...(footnotes.length > 0 ? ["note"] : []),
      ...(fitsInFront ? [] : varying),
    ],
    notes: [
      ...footnotes.map((text, index) => `Note ${index + 1}: ${text}`),
      ...fixedValueNotes(rows, fixed),
      ...(rows.length < selection.total ? [shown] : []),
      ...paper.notes,
    ],
    plot: (plotted) => publishedChart(plotted, { color: "verdict" }),
    displayChart: false,
  });
}
