import { availableParallelism } from "node:os";
import { checkNumber, checkOptions } from "../../numerics/checks.js";
import { reasonOf } from "../failures.js";
import { type Executor, inLanes, type Job, packageEntry, type Run } from "./executor.js";

/** Options of {@link threads}. */
export interface ThreadsOptions {
  /** How many cases run at once. Default: one for each core. */
  readonly workers?: number;
}

/**
 * Runs cases on the cores of this machine. It is a sweep's default.
 * @example
 * await p.sweep({ alpha: [0.3, 0.6] }, { on: threads({ workers: 2 }) });
 */
export function threads(options: ThreadsOptions = {}): Executor {
  checkOptions("threads", options, ["workers"]);
  const { workers = availableParallelism() } = options;
  checkNumber("threads: workers", workers, { integer: true, min: 1, max: 1024 });

  async function run(jobs: readonly Job[], { signal, report }: Run): Promise<void> {
    const { Piscina } = await import("piscina");
    const size = Math.min(workers, jobs.length);
    // Flags of the calling process, such as --input-type, would stop a worker from loading a file.
    const pool = new Piscina({
      filename: packageEntry(),
      name: "runJob",
      minThreads: size,
      maxThreads: size,
      execArgv: [],
    });
    let broken: unknown;
    pool.on("error", (error) => {
      broken = error;
    });
    const destroy = (): Promise<void> => pool.destroy();
    signal.addEventListener("abort", destroy);
    let next = 0;
    await inLanes(size, async () => {
      while (next < jobs.length && !signal.aborted) {
        const index = next++;
        const outcome = await pool.run(jobs[index]).catch((error) => {
          return signal.aborted ? undefined : { reason: `Its thread died: ${reasonOf(broken ?? error)}` };
        });
        if (outcome !== undefined) report(index, outcome);
      }
    });
    signal.removeEventListener("abort", destroy);
    await destroy();
  }
  return Object.freeze({ name: "threads", run });
}
