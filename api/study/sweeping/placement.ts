import { setImmediate as nextTurn } from "node:timers/promises";
import { FractimeError } from "../../numerics/errors.js";
import { host } from "../../numerics/progress.js";
import { type Executor, type Outcome, type Run, type RunOptions, runJobs, supervise } from "../executors/executor.js";
import { threads } from "../executors/threads.js";
import { isInterrupt, reasonOf } from "../failures.js";
import { toJSON } from "../serialize.js";
import type { Setting } from "../setting.js";
import { type CaseJob, runCase, type SweepBase, settingToJSON } from "./case.js";
import { portableSource } from "./portable-function.js";

/** Where the cases of a sweep run. */
export interface Placement {
  /** Why they stay in the calling thread, if they do. */
  readonly obstacle?: string;
  /** Runs the cases with these indices. `onOutcome` gets positions in that list. */
  run(indices: readonly number[], options: RunOptions): Promise<unknown>;
}

function inCallingThread(base: SweepBase, settings: readonly Setting[], obstacle: string): Placement {
  const attempt = (setting: Setting): Outcome => {
    try {
      return { value: host().interruptible(() => runCase(base, setting)) };
    } catch (error) {
      if (isInterrupt(error)) throw error;
      return { reason: reasonOf(error) };
    }
  };
  const runEach = async (indices: readonly number[], { signal, report }: Run): Promise<void> => {
    for (const [position, index] of indices.entries()) {
      // Timers and signals get their turn between cases.
      await nextTurn();
      if (signal.aborted) return;
      report(position, attempt(settings[index]));
    }
  };
  return { obstacle, run: (indices, options) => supervise(indices.length, (run) => runEach(indices, run), options) };
}

function jobsFor(base: SweepBase, settings: readonly Setting[]): CaseJob[] {
  if (base.options.onProgress) throw new FractimeError("NOT_SERIALIZABLE", "onProgress is a callback.");
  const problem = toJSON(base.description);
  const reference = base.reference && settingToJSON(base.reference);
  const { options } = base;
  return settings.map((setting) => ({ kind: "case", problem, setting: settingToJSON(setting), options, reference }));
}

function refusal(on: Executor, reason: string): FractimeError {
  const advice = "Without `on`, the sweep runs in the calling thread";
  return new FractimeError("NOT_SERIALIZABLE", `${on.name}() cannot take this sweep: ${reason} ${advice}.`);
}

/** Sends cases to the executor if they can travel. If not, they run in the calling thread, or the executor refuses. */
export async function place(base: SweepBase, settings: readonly Setting[], on?: Executor): Promise<Placement> {
  let jobs: CaseJob[];
  try {
    jobs = jobsFor(base, settings);
  } catch (error) {
    if (!(error instanceof FractimeError) || error.code !== "NOT_SERIALIZABLE") throw error;
    if (on !== undefined) throw refusal(on, error.message);
    return inCallingThread(base, settings, error.message);
  }
  const measure = base.measure && (await portableSource(base.measure));
  if (measure && "obstacle" in measure) {
    const obstacle = `measure ${measure.obstacle}. To be sent, it may use only its two arguments and the likes of Math.`;
    if (on !== undefined && on.name !== "threads") throw refusal(on, obstacle);
    return inCallingThread(base, settings, obstacle);
  }
  const jobAt = (index: number): CaseJob => ({ ...jobs[index], measure: measure?.source });
  return { run: (indices, options) => runJobs(indices.map(jobAt), on ?? threads(), options) };
}
