import { checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import type { Table } from "../present/table.js";
import { counted } from "../present/text.js";
import type { ProblemDescription } from "../solve/description.js";
import { checkExecutor, type Executor, type Outcome } from "./executors/executor.js";
import { isInterrupt } from "./failures.js";
import { checkStudyOptions, pick, STUDY_OPTIONS, type StudyOptions } from "./options.js";
import { type OneOrMore, referenceSetting } from "./refinement/plan.js";
import { fingerprint } from "./saving/fingerprint.js";
import { isRecord } from "./saving/shapes.js";
import { combinations, type Lists, labelsOf, type Setting, type SettingValue, settingValues } from "./setting.js";
import type { Measure, Measured, SweepBase } from "./sweeping/case.js";
import { openCheckpoint } from "./sweeping/checkpoint.js";
import { place } from "./sweeping/placement.js";
import { type SweepRow, sweepTable } from "./sweeping/sweep-table.js";
import { checkKeys } from "./variation.js";

/** The values to combine, by name: named parameters, `alpha`, `T`, `steps`, `cells`, any option of a part, or parts. */
export type Grid = Readonly<Record<string, OneOrMore<SettingValue> | Float64Array>>;

/** Options of `sweep`, beside those of the solve and the norm. */
export interface SweepOptions extends StudyOptions {
  /** Where the cases run. Default: `threads()`, or the calling thread if something in the sweep cannot be sent. */
  readonly on?: Executor;
  /** Takes numbers from each solution. It can be sent if it uses no variable from outside itself. */
  readonly measure?: Measure;
  /** A file that records each finished case. Run again, the sweep does only the cases that it lacks. */
  readonly checkpoint?: string;
  /** Stops the sweep with an INTERRUPTED error, whose `partial` is the table so far. */
  readonly signal?: AbortSignal;
  /** A finer run of each case, such as `{ steps: 1024 }`, that stands in for the exact solution. */
  readonly reference?: Setting;
}

function listsOf(grid: Grid): Lists {
  if (isRecord(grid)) {
    const misplaced = ["on", "measure", "checkpoint"].find((key) => key in grid && !Array.isArray(grid[key]));
    if (misplaced === undefined) {
      const given = Object.entries(grid).filter(([, values]) => values !== undefined);
      return Object.fromEntries(given.map(([key, values]) => [key, settingValues(`sweep: ${key}`, values)]));
    }
    throw new FractimeError(
      "INVALID_ARGUMENT",
      `${misplaced} belongs in the second argument: sweep(grid, { ${misplaced} }).`,
    );
  }
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `sweep takes lists such as { alpha: [0.3, 0.6] }, but got ${quote(grid)}.`,
  );
}

function checkSweepOptions(options: SweepOptions): void {
  checkOptions("sweep", options, ["on", "measure", "checkpoint", "signal", "reference", ...STUDY_OPTIONS]);
  const rules = [
    ["measure", "a function such as (solution) => solution.at({ x: 0.5 })", typeof options.measure === "function"],
    ["checkpoint", "the path of a file", typeof options.checkpoint === "string" && options.checkpoint !== ""],
    ["signal", "an AbortSignal", options.signal instanceof AbortSignal],
  ] as const;
  for (const [name, allowed, holds] of rules) {
    if (options[name] === undefined || holds) continue;
    throw new FractimeError("INVALID_ARGUMENT", `sweep: ${name} must be ${allowed}, but is ${quote(options[name])}.`);
  }
}

/** What decides the results of all cases. Where they run and who watches does not. */
function studyDigest({ description, options, measure, reference }: SweepBase): string {
  return fingerprint({ description, options: { ...options, onProgress: undefined }, measure, reference });
}

/** Solves every combination of the grid's values, and returns one row for each. A failed case is a row with its reason. */
export async function sweep(
  description: ProblemDescription,
  grid: Grid,
  options: SweepOptions = {},
): Promise<Table<SweepRow>> {
  const lists = listsOf(grid);
  checkSweepOptions(options);
  checkKeys("sweep", description, lists);
  const fields = description.equation.fields.map((field) => field.name);
  checkStudyOptions("sweep", options, fields);
  const on = options.on === undefined ? undefined : checkExecutor("sweep: on", options.on);
  const reference =
    options.reference === undefined ? undefined : referenceSetting("sweep", description, options.reference, lists);
  const base: SweepBase = { description, options: pick(options, STUDY_OPTIONS), measure: options.measure, reference };
  const settings = combinations(lists);
  const placement = await place(base, settings, on);

  const checkpoint =
    options.checkpoint === undefined ? undefined : openCheckpoint(options.checkpoint, studyDigest(base));
  const outcomes = settings.map((setting): Outcome | undefined => {
    const value = checkpoint?.find(fingerprint(setting));
    return value && { value };
  });
  const pending = [...outcomes.keys()].filter((index) => outcomes[index] === undefined);
  const resumed = settings.length - pending.length;
  const notes = resumed > 0 ? [`${counted(resumed, "case")} came from the checkpoint.`] : [];
  if (placement.obstacle && pending.length > 0) {
    notes.push(`The cases ran in the calling thread: ${placement.obstacle}`);
  }
  if (placement.obstacle && resumed > 0) {
    notes.push(
      "A checkpoint knows a callback by its text alone. If a variable that it uses has changed, delete the file.",
    );
  }

  const onOutcome = (position: number, outcome: Outcome): void => {
    const setting = settings[pending[position]];
    outcomes[pending[position]] = outcome;
    // A failure is not recorded: its cause, such as a time limit, may be gone at the next attempt.
    if ("value" in outcome) checkpoint?.add(fingerprint(setting), labelsOf(setting), outcome.value as Measured);
  };
  const table = (): Table<SweepRow> => sweepTable(lists, settings, outcomes, notes);
  try {
    await placement.run(pending, { label: "sweep", signal: options.signal, checkpoint: options.checkpoint, onOutcome });
  } catch (cause) {
    if (!(cause instanceof FractimeError)) throw cause;
    const partial = table();
    const done = `${partial.rows.length} of ${counted(settings.length, "case")}`;
    const resume = checkpoint ? "Run it again to resume." : "The option checkpoint lets a sweep resume.";
    const message = `The sweep was interrupted after ${done}, whose rows are in this error's partial. ${resume}`;
    throw Object.assign(isInterrupt(cause) ? new FractimeError("INTERRUPTED", message) : cause, { partial });
  }
  return table();
}
