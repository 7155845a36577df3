import { quote } from "./numerics/checks.js";
import type { PaperJob } from "./papers/framework/reproduction.js";
import { paper } from "./papers/index.js";
import type { Job, Outcome } from "./study/executors/executor.js";
import { isInterrupt, reasonOf } from "./study/failures.js";
import { wrapNumbers } from "./study/saving/lossless.js";
import { type CaseJob, runCaseJob } from "./study/sweeping/case.js";

/** The handler of each kind of job. It returns plain data. */
const HANDLERS: Readonly<Record<string, (job: never) => unknown>> = {
  case: (job: CaseJob) => runCaseJob(job),
  paper: ({ key, example, params, quantities }: PaperJob) => paper(key).example(example).measure(params, quantities),
};

/**
 * Runs one job here. It is what worker threads, Slurm tasks and remote kernels call, and what an executor of your own
 * must call. A failure is returned as a reason. A job may carry a measure's code, so run only jobs that you trust.
 * @example
 * const here: Executor = { name: "here", run: async (jobs, { report }) => jobs.forEach((job, i) => report(i, runJob(job))) };
 */
export function runJob(job: Job): Outcome {
  if (!Object.hasOwn(HANDLERS, job?.kind)) {
    return { reason: `This fractime knows no job of kind ${quote(job?.kind)}. Install the same version everywhere.` };
  }
  try {
    return { value: wrapNumbers(HANDLERS[job.kind](job as never)) };
  } catch (error) {
    if (isInterrupt(error)) throw error;
    return { reason: reasonOf(error) };
  }
}
