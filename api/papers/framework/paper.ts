import { checkChoice, checkNumber, checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { withProgress } from "../../numerics/progress.js";
import type { Displayable, MimeBundle } from "../../present/display.js";
import type { Table } from "../../present/table.js";
import { escapeMarkdown, INSPECT } from "../../present/text.js";
import type { Problem } from "../../problem/problem.js";
import { type Executor, type Outcome, runJobs } from "../../study/executors/executor.js";
import { isInterrupt, reasonOf } from "../../study/failures.js";
import type { ExampleDefinition, PaperDefinition, PaperParams, PublishedRow } from "./definition.js";
import { type PaperJob, type ReproducedRow, reproductionTable, type Selection, selectRows } from "./reproduction.js";

/** Which rows to reproduce. */
export interface ReproduceOptions {
  /** Every row, instead of a selection that takes seconds. Some papers then take many minutes. */
  readonly full?: boolean;
  /** Only the rows of this table. */
  readonly table?: string | number;
}

/** One example of a paper. Parameters that are left out take the `defaults`. */
export class Example {
  readonly #definition: ExampleDefinition;

  /** @internal */
  constructor(
    readonly id: string,
    definition: ExampleDefinition,
  ) {
    this.#definition = definition;
  }

  /** The equation, in a few words. */
  get title(): string {
    return this.#definition.title;
  }

  /** Every parameter with its default; `undefined` where that follows from the others. */
  get defaults(): PaperParams {
    return { ...this.#definition.defaults };
  }

  /**
   * The example as an ordinary problem, to change and explore.
   * @example
   * paper("alikhanov-linearized").example("ex1").problem({ alpha: 0.6 }).scheme(l1).solve();
   */
  problem(params: PaperParams = {}): Problem {
    const problem = this.#definition.problem?.(this.#complete(params));
    if (problem) return problem;
    throw new FractimeError("INVALID_ARGUMENT", `${this.id} (${this.title}) solves no equation. Use its measure().`);
  }

  /**
   * The quantities that the paper tabulates, or only the named ones.
   * @example
   * paper("alikhanov-linearized").example("ex1").measure({ alpha: 0.4, steps: 10, cells: 10 }).L2final;
   */
  measure(params: PaperParams = {}, names?: readonly string[]): Record<string, number> {
    const quantities = this.#definition.quantities(this.#complete(params));
    const wanted =
      names?.map((name) => checkChoice("The quantity", name, Object.keys(quantities))) ?? Object.keys(quantities);
    return Object.fromEntries(wanted.map((name) => [name, quantities[name]()]));
  }

  [INSPECT](): string {
    return `${this.id}: ${this.title}\nParameters: ${Object.keys(this.defaults).join(", ")}`;
  }

  #complete(params: PaperParams): PaperParams {
    const { defaults, choices } = this.#definition;
    checkOptions(this.id, params, Object.keys(defaults));
    const given = Object.entries(params).filter(([, value]) => value !== undefined && value !== null);
    for (const [name, value] of given) {
      if (choices?.[name]) checkChoice(`${this.id}: ${name}`, value, choices[name]);
      else if (typeof defaults[name] !== "string") checkNumber(`${this.id}: ${name}`, value);
    }
    return { ...defaults, ...Object.fromEntries(given) };
  }
}

/** A paper whose examples and tables can be recomputed. */
export class Paper implements Displayable {
  readonly key: string;
  readonly title: string;
  readonly authors: string;
  readonly year?: number;
  /** The equation and the method, in one sentence. */
  readonly summary: string;
  /** Conventions that the tables need but the paper does not state, and tables that cannot be reproduced. */
  readonly notes: readonly string[];
  /** The ids of its examples. */
  readonly examples: readonly string[];
  readonly #definition: PaperDefinition;

  /** @internal */
  constructor(definition: PaperDefinition) {
    this.#definition = definition;
    this.key = definition.key;
    this.title = definition.title;
    this.authors = definition.authors;
    this.year = definition.year;
    this.summary = definition.summary;
    this.notes = [...definition.notes];
    this.examples = Object.keys(definition.examples);
  }

  /**
   * One of the `examples`.
   * @example
   * paper("fokker-planck").example("ex1").defaults;
   */
  example(id: string): Example {
    return new Example(id, this.#definition.examples[checkChoice(`The example of ${this.key}`, id, this.examples)]);
  }

  /**
   * Recomputes the paper's tables, with published and computed values side by side.
   * @example
   * paper("alikhanov-linearized").reproduce();
   */
  reproduce(options: ReproduceOptions = {}): Table<ReproducedRow> {
    const selection = this.#select(options);
    const outcomes = withProgress(`Reproducing ${this.key}`, (bar) =>
      selection.jobs.map((job, index) => {
        bar.update(index / selection.jobs.length);
        return this.#outcome(job);
      }),
    );
    return reproductionTable(this.#definition, selection, outcomes);
  }

  /**
   * The same on threads, a Jupyter server or Slurm.
   * @example
   * await paper("fast-dg").reproduceOn(threads(), { full: true });
   */
  async reproduceOn(executor: Executor, options: ReproduceOptions = {}): Promise<Table<ReproducedRow>> {
    const selection = this.#select(options);
    const outcomes = await runJobs(selection.jobs, executor, { label: `Reproducing ${this.key}` });
    return reproductionTable(this.#definition, selection, outcomes);
  }

  /** The citation. */
  toString(): string {
    return `${this.authors}${this.year ? ` (${this.year})` : ""}, "${this.title}"`;
  }

  async toMimeBundle(): Promise<MimeBundle> {
    const examples = this.examples.map((id) => `${id}: ${this.example(id).title}`);
    const listed = examples.map((line) => `- ${escapeMarkdown(line)}`).join("\n");
    return {
      "text/plain": [this.toString(), this.summary, ...examples].join("\n"),
      "text/markdown": [`**${escapeMarkdown(this.toString())}**`, escapeMarkdown(this.summary), listed].join("\n\n"),
    };
  }

  [INSPECT](): string {
    return `${this.key}: ${this}`;
  }

  #select(options: ReproduceOptions): Selection {
    checkOptions("reproduce", options, ["full", "table"]);
    const { full, table } = options;
    const isInTable = (row: PublishedRow): boolean => table === undefined || row.table === String(table);
    const selection = selectRows(this.#definition, (row) => isInTable(row) && (full || this.#definition.isQuick(row)));
    if (selection.rows.length > 0) return selection;
    const advice = full ? "Leave table out to see which there are." : "Add full: true, or leave table out.";
    throw new FractimeError(
      "UNKNOWN_NAME",
      `${this.key} has no ${full ? "" : "quick "}rows for table ${quote(table)}. ${advice}`,
    );
  }

  #outcome({ example, params, quantities }: PaperJob): Outcome {
    try {
      return { value: this.example(example).measure(params, quantities) };
    } catch (error) {
      if (isInterrupt(error)) throw error;
      return { reason: reasonOf(error) };
    }
  }
}
