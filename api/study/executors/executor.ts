import { createRequire } from "node:module";
import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { host } from "../../numerics/progress.js";
import { isInterrupt } from "../failures.js";
import { unwrapNumbers } from "../saving/lossless.js";

/** A piece of work as plain JSON. `runJob` picks its handler by `kind`, wherever the job arrives. */
export interface Job {
  readonly kind: string;
}

/** How a job ended: with a value, or with the reason why it has none. */
export type Outcome = { readonly value: unknown } | { readonly reason: string };

/** What an executor is given beside the jobs. */
export interface Run {
  /** When it aborts, the executor stops its work, cleans up and returns. */
  readonly signal: AbortSignal;
  /** Takes the outcome of jobs[index], as soon as it is known. It does not throw. */
  report(index: number, outcome: Outcome): void;
  /** The checkpoint's path, if there is one. Work that outlives this process may be kept beside it. */
  readonly checkpoint?: string;
}

/** A place where jobs run: `threads()`, `slurm({ ... })` or `jupyter({ ... })`. */
export interface Executor {
  readonly name: string;
  /** Has `runJob` called on each job, and reports each outcome. It rejects only if it cannot go on at all. */
  run(jobs: readonly Job[], run: Run): Promise<void>;
}

/** Options of {@link runJobs}. */
export interface RunOptions {
  /** The title of the progress bar. */
  readonly label?: string;
  /** Stops the run with an INTERRUPTED error. */
  readonly signal?: AbortSignal;
  /** Called as each job ends. If it throws, the run stops with that error. */
  readonly onOutcome?: (index: number, outcome: Outcome) => void;
  readonly checkpoint?: string;
}

/** The built package, which workers and batch scripts load for its `runJob`. */
export function packageEntry(): string {
  return createRequire(import.meta.url).resolve("fractime");
}

/** Returns the value if it is an executor. `threads` may stand bare, as a scheme does. */
export function checkExecutor(name: string, value: unknown): Executor {
  const executor = (typeof value === "function" && value.name === "threads" ? value() : value) as Executor | undefined;
  if (typeof executor?.run === "function") return executor;
  const allowed = "threads(), slurm({ ... }) or jupyter({ url })";
  throw new FractimeError("INVALID_ARGUMENT", `${name} must be ${allowed}, but is ${quote(value)}.`);
}

/** Runs `count` tasks under a progress bar, until they are done, the user interrupts or `onOutcome` throws. */
export async function supervise(
  count: number,
  work: (run: Run) => Promise<void>,
  options: RunOptions,
): Promise<Outcome[]> {
  const stop = new AbortController();
  const outcomes: Outcome[] = new Array(count).fill(undefined);
  let finished = 0;
  const interrupt = (): void => stop.abort(new FractimeError("INTERRUPTED", "Interrupted."));
  const signals = [options.signal, host().signal()];
  for (const signal of signals) signal?.addEventListener("abort", interrupt);
  if (signals.some((signal) => signal?.aborted)) interrupt();

  const bar = host().progress(options.label ?? "Running");
  const report = (index: number, outcome: Outcome): void => {
    if (outcomes[index] !== undefined) return;
    outcomes[index] = outcome;
    try {
      options.onOutcome?.(index, outcome);
      bar.update(++finished / count);
    } catch (error) {
      stop.abort(error);
    }
  };
  try {
    if (count > 0 && !stop.signal.aborted) await work({ signal: stop.signal, report, checkpoint: options.checkpoint });
  } catch (error) {
    if (isInterrupt(error)) interrupt();
    else stop.abort(error);
  } finally {
    for (const signal of signals) signal?.removeEventListener("abort", interrupt);
    bar.close();
  }
  stop.signal.throwIfAborted();
  for (let index = 0; index < count; index++) report(index, { reason: "The executor gave no result for it." });
  return outcomes;
}

/**
 * Runs jobs on an executor, with progress and interrupts, and returns their outcomes in order.
 * @example
 * const [outcome] = await runJobs([{ kind: "case", problem: p.toJSON(), setting: {}, options: {} }], threads());
 */
export async function runJobs<Work extends Job>(
  jobs: readonly Work[],
  on: Executor,
  options: RunOptions = {},
): Promise<Outcome[]> {
  const executor = checkExecutor("on", on);
  const work = async (run: Run): Promise<void> => {
    // Outside a notebook Ctrl-C would end this process at once, and leave jobs running on the cluster or server.
    const keyboard = new AbortController();
    const interrupt = (): void => keyboard.abort(new FractimeError("INTERRUPTED", "Interrupted."));
    if (host().signal() === undefined) process.once("SIGINT", interrupt);
    try {
      await executor.run(jobs, {
        ...run,
        signal: AbortSignal.any([run.signal, keyboard.signal]),
        report: (index, outcome) => run.report(index, unwrapNumbers(outcome) as Outcome),
      });
    } finally {
      process.off("SIGINT", interrupt);
      keyboard.signal.throwIfAborted();
    }
  };
  return supervise(jobs.length, work, options);
}

/** Calls `lane` several times at once, and waits for all of them even if one fails, so that each cleans up. */
export async function inLanes(count: number, lane: () => Promise<void>): Promise<void> {
  const lanes = await Promise.allSettled(Array.from({ length: count }, lane));
  const failed = lanes.find((ended) => ended.status === "rejected");
  if (failed) throw failed.reason;
}
