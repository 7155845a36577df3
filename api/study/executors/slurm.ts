import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { userInfo } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { FractimeError } from "../../numerics/errors.js";
import { writeWhole } from "../../numerics/files.js";
import { reasonOf } from "../failures.js";
import { fingerprint } from "../saving/fingerprint.js";
import { type Executor, type Job, packageEntry, type Run } from "./executor.js";
import { type SlurmOptions, sbatchArguments } from "./slurm-options.js";

/** What an array task runs, in the job's folder. All that a user wrote reaches it as JSON, never through a shell. */
const TASK = `import { readFileSync } from "node:fs";
const read = (name) => JSON.parse(readFileSync(name, "utf8"));
const { entry, names } = read(process.env.SLURM_ARRAY_TASK_ID + ".task");
const { runJob, writeWhole } = await import(entry);
for (const name of names) writeWhole(name + ".result", JSON.stringify(await runJob(read(name + ".job"))));
`;
const POLL_MILLISECONDS = { first: 250, longest: 10_000 };
/** Polls after the array has left the queue, since a network file system may show the last results late. */
const GRACE_POLLS = 3;
/** Failures of squeue in a row after which the controller counts as lost. */
const MOST_FAILED_POLLS = 30;

async function command(program: string, args: readonly string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, args)).stdout.trim();
  } catch (cause) {
    const { code, stderr } = cause as { code?: string; stderr?: string };
    const missing = "it is not on the PATH. Run this on a login node of the cluster, or use threads().";
    const reason = code === "ENOENT" ? missing : stderr?.trim() || reasonOf(cause);
    throw new FractimeError("EXECUTOR_FAILED", `slurm: ${program} failed: ${reason}`, { cause });
  }
}

/** The arrays of this user that work in the folder and are pending or running. */
async function arraysIn(folder: string): Promise<string[]> {
  const queue = await command("squeue", ["--noheader", `--user=${userInfo().uid}`, "--format=%F %k"]);
  const ours = queue.split("\n").filter((line) => line.endsWith(` ${mark(folder)}`));
  return [...new Set(ours.map((line) => line.split(" ")[0]))];
}

/** The comment by which the folder's array is found in the queue, also by a later process. */
function mark(folder: string): string {
  return `fractime-${fingerprint(folder)}`;
}

function makeFolder(parent: string, checkpoint: string | undefined): string {
  try {
    if (resolve(parent).includes("\\")) throw new Error("Slurm cannot write into a folder whose path has a backslash");
    if (checkpoint === undefined) return mkdtempSync(resolve(parent, "fractime-slurm-"));
    const folder = resolve(parent, `fractime-slurm-${fingerprint(resolve(checkpoint)).slice(0, 12)}`);
    if (!existsSync(folder)) mkdirSync(folder, { mode: 0o700 });
    return folder;
  } catch (cause) {
    const advice = "Set folder to one that exists and that the compute nodes see";
    throw new FractimeError("EXECUTOR_FAILED", `slurm: ${reasonOf(cause)}. ${advice}.`, { cause });
  }
}

/** Writes the files from which task i of the array learns its share of the jobs. */
function writeTasks(folder: string, jobs: ReadonlyMap<string, Job>, tasks: number, node: string): void {
  const entry = pathToFileURL(packageEntry()).href;
  const names = [...jobs.keys()];
  for (const [name, job] of jobs) writeWhole(join(folder, `${name}.job`), JSON.stringify(job));
  for (let task = 0; task < tasks; task++) {
    const share = names.filter((_, position) => position % tasks === task);
    writeWhole(join(folder, `${task}.task`), JSON.stringify({ entry, names: share }));
  }
  writeWhole(join(folder, "task.mjs"), TASK);
  writeWhole(join(folder, "task.sh"), `#!/bin/sh\nexec '${node.replaceAll("'", "'\\''")}' task.mjs\n`);
}

/** Polls, ever more rarely, until `collect` has every result, the array has ended or the signal aborts. */
async function watch(folder: string, collect: () => boolean, signal: AbortSignal): Promise<void> {
  let pause = POLL_MILLISECONDS.first;
  let emptyPolls = 0;
  let failedPolls = 0;
  while (!collect() && !signal.aborted && emptyPolls < GRACE_POLLS) {
    try {
      emptyPolls = (await arraysIn(folder)).length > 0 ? 0 : emptyPolls + 1;
      failedPolls = 0;
    } catch (error) {
      if (++failedPolls >= MOST_FAILED_POLLS) throw error;
    }
    await sleep(pause, undefined, { signal }).catch(() => undefined);
    pause = Math.min(1.1 * pause, POLL_MILLISECONDS.longest);
  }
}

function lostReason(folder: string, array: string, task: number): string {
  const log = join(folder, `${task}.log`);
  const output = existsSync(log) ? readFileSync(log, "utf8").trim().slice(-500) : "";
  const guess = "It was cancelled or killed, or its node does not see the folder.";
  return `Slurm task ${array}_${task} ended without a result. ${output ? `Its output ends: ${output}` : guess}`;
}

/**
 * Runs cases as one job array on a Slurm cluster, and cancels the array on an interrupt. The compute nodes must see
 * Node, this package and `folder` at the same paths. With a checkpoint, cases that finish after the submitting
 * process was killed are picked up when the sweep is run again.
 * @example
 * await p.sweep({ alpha: [0.3, 0.6] }, { on: slurm({ partition: "short", time: "0:30:00" }) });
 */
export function slurm(options: SlurmOptions = {}): Executor {
  const flags = sbatchArguments(options);
  const { concurrent, tasks: mostTasks = 1000, folder: parent = ".", node = process.execPath } = options;

  async function run(jobs: readonly Job[], { signal, report, checkpoint }: Run): Promise<void> {
    const folder = makeFolder(parent, checkpoint);
    const names = jobs.map(fingerprint);
    const waiting = new Set(jobs.keys());
    const collect = (): boolean => {
      const files = new Set(readdirSync(folder));
      for (const index of waiting) {
        if (!files.has(`${names[index]}.result`)) continue;
        report(index, JSON.parse(readFileSync(join(folder, `${names[index]}.result`), "utf8")));
        waiting.delete(index);
      }
      return waiting.size === 0;
    };
    let array: string | undefined;
    try {
      if (existsSync(join(folder, "task.sh"))) {
        collect();
        const orphans = await arraysIn(folder);
        if (orphans.length > 0) await command("scancel", orphans);
      }
      if (collect()) return;
      const byName = new Map([...waiting].map((index) => [names[index], jobs[index]]));
      const tasks = Math.min(byName.size, mostTasks);
      writeTasks(folder, byName, tasks, node);
      const range = `--array=0-${tasks - 1}${concurrent ? `%${concurrent}` : ""}`;
      // Slurm expands % anywhere in the path of the output.
      const output = `--output=${join(folder.replaceAll("%", "%%"), "%a.log")}`;
      const place = [`--chdir=${folder}`, output, `--comment=${mark(folder)}`, join(folder, "task.sh")];
      [array] = (await command("sbatch", [...flags, "--parsable", range, ...place])).split(";");
      await watch(folder, collect, signal);
      if (signal.aborted) return;
      const order = [...byName.keys()];
      for (const index of waiting) {
        report(index, { reason: lostReason(folder, array, order.indexOf(names[index]) % tasks) });
      }
    } finally {
      if (array !== undefined && waiting.size > 0) await command("scancel", ["--quiet", array]);
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    }
  }
  return Object.freeze({ name: "slurm", run });
}
