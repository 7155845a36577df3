import { checkNumber, checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";

/** Options of `slurm`. What is left out is the cluster's default. */
export interface SlurmOptions {
  readonly partition?: string;
  /** The limit for each array task: minutes, or text such as `"2:00:00"`. */
  readonly time?: string | number;
  /** The memory for each task: megabytes, or text such as `"4G"`. */
  readonly memory?: string | number;
  readonly account?: string;
  readonly qos?: string;
  /** The job's name in the queue. Default `"fractime"`. */
  readonly name?: string;
  /** The most tasks that run at once. */
  readonly concurrent?: number;
  /** The largest size of the array; further cases share its tasks. Default 1000, within Slurm's default limit. */
  readonly tasks?: number;
  /** A folder that the compute nodes see too, for job files and results. Default: the working folder. */
  readonly folder?: string;
  /** The path of Node on the compute nodes. Default: that of this process. */
  readonly node?: string;
  /** Further arguments of sbatch, such as `["--constraint=avx2"]`. No shell reads them. */
  readonly args?: readonly string[];
}

const FLAGS = { partition: "partition", time: "time", memory: "mem", account: "account", qos: "qos", name: "job-name" };

function checkText(name: string, value: unknown): void {
  if (typeof value === "string" && value !== "" && !/\p{Cc}/u.test(value)) return;
  throw new FractimeError("INVALID_ARGUMENT", `slurm: ${name} must be one line of text, but is ${quote(value)}.`);
}

/** Checks the options, and returns those that sbatch takes as its arguments. */
export function sbatchArguments(options: SlurmOptions): string[] {
  checkOptions("slurm", options, [...Object.keys(FLAGS), "concurrent", "tasks", "folder", "node", "args"]);
  const { concurrent, tasks, args = [], ...texts } = options;
  if (concurrent !== undefined) checkNumber("slurm: concurrent", concurrent, { integer: true, min: 1 });
  if (tasks !== undefined) checkNumber("slurm: tasks", tasks, { integer: true, min: 1 });
  if (!Array.isArray(args) || !args.every((argument) => typeof argument === "string" && argument.startsWith("--"))) {
    const allowed = 'a list of long options such as ["--constraint=avx2"]';
    throw new FractimeError("INVALID_ARGUMENT", `slurm: args must be ${allowed}, but is ${quote(args)}.`);
  }
  const flags = ["--job-name=fractime"];
  for (const [name, value] of Object.entries(texts)) {
    if (value === undefined) continue;
    const isAmount = typeof value === "number" && (name === "time" || name === "memory");
    if (isAmount) checkNumber(`slurm: ${name}`, value, { integer: true, min: 1 });
    else checkText(name, value);
    if (name in FLAGS) flags.push(`--${FLAGS[name as keyof typeof FLAGS]}=${value}`);
  }
  return [...flags, ...args];
}
