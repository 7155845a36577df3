import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { problem, slurm } from "../../api/index.js";
import { freePort, refusal, scratchFolder, stallsAtLargeAlpha, until } from "../study/support.js";

const root = scratchFolder();
const daemons: ChildProcess[] = [];
const heat = problem().caputo(0.5);

const run = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: "utf8" }).trim();
const queue = () => run("squeue", "--noheader", "--array", "--format=%T").split("\n").filter(Boolean);
const jobsNamed = (name: string) =>
  run("scontrol", "--oneliner", "show", "jobs")
    .split("\n")
    .filter((line) => line.includes(`JobName=${name} `));
const finishedIn = (checkpoint: string) =>
  existsSync(checkpoint) ? readFileSync(checkpoint, "utf8").trim().split("\n").length - 1 : 0;

function newFolder(name: string): string {
  mkdirSync(join(root, name));
  return join(root, name);
}

function start(program: string, ...args: string[]): void {
  daemons.push(spawn(`/usr/sbin/${program}`, args, { stdio: "ignore" }));
}

/** A cluster of one node with two cores, with its own key, ports and state. */
beforeAll(async () => {
  chmodSync(root, 0o755);
  const [key, socket, config] = ["munge.key", "munge.socket", "slurm.conf"].map((name) => join(root, name));
  const [host] = hostname().split(".");
  const { username } = userInfo();
  writeFileSync(key, randomBytes(128), { mode: 0o600 });
  writeFileSync(
    config,
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${socket}
StateSaveLocation=${newFolder("state")}
SlurmdSpoolDir=${newFolder("spool")}
SlurmctldPidFile=${root}/slurmctld.pid
SlurmdPidFile=${root}/slurmd.pid
SlurmctldLogFile=${root}/slurmctld.log
SlurmdLogFile=${root}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=short Nodes=${host} Default=YES State=UP
`,
  );
  process.env.SLURM_CONF = config;
  const files = ["pid", "log", "seed"].map((kind) => `--${kind}-file=${root}/munged.${kind}`);
  start("munged", "--foreground", "--force", `--key-file=${key}`, `--socket=${socket}`, ...files);
  await until(() => existsSync(socket));
  start("slurmctld", "-D");
  start("slurmd", "-D");
  await until(() => spawnSync("sinfo", ["--noheader", "--format=%t"], { encoding: "utf8" }).stdout.trim() === "idle");
});

afterAll(async () => {
  try {
    run("scancel", "--partition=short");
    await until(() => queue().length === 0);
  } finally {
    for (const daemon of daemons.reverse()) if (daemon.kill()) await once(daemon, "exit");
  }
});

test("one job array gives the numbers of local solves, and a failed case is a row", async () => {
  const folder = newFolder("plain");
  const grid = { alpha: [0.3, -1, 0.7], steps: [8, 16] };
  const measure = (solution) => ({ middle: solution.at({ x: 0.5 }) });
  const on = slurm({ partition: "short", time: "0:05:00", name: "plain", folder, tasks: 4, concurrent: 2 });
  const { rows } = await heat.sweep(grid, { on, measure });
  expect(rows).toEqual((await heat.sweep(grid, { measure })).rows);
  expect(rows.map((row) => row.reason !== undefined)).toEqual([false, false, true, true, false, false]);

  const tasks = jobsNamed("plain");
  expect(tasks).toHaveLength(4);
  expect(new Set(tasks.map((line) => /ArrayJobId=(\d+)/.exec(line)?.[1])).size).toBe(1);
  expect(tasks[0]).toContain("TimeLimit=00:05:00");
  expect(readdirSync(folder)).toEqual([]);
});

test("text with shell syntax stays text", async () => {
  const text = 'a\'b "c" $(touch made) `touch made`; touch made %j';
  const folder = newFolder(text);
  const node = join(folder, "node");
  symlinkSync(process.execPath, node);
  const { rows } = await heat.sweep({ steps: [4] }, { on: slurm({ name: text, folder, node }), measure: () => 1 });
  expect(rows[0].measure).toBe(1);
  expect(jobsNamed(text)).toHaveLength(1);
  expect(run("find", root, "-name", "made")).toBe("");
  expect(existsSync("made")).toBe(false);
});

test("what sbatch refuses is passed on, and a task that dies is a row with its output", async () => {
  const folder = newFolder("failing");
  const error = await refusal(() => heat.sweep({ steps: [4] }, { on: slurm({ partition: "absent", folder }) }));
  expect(error).toMatchObject({ code: "EXECUTOR_FAILED", message: expect.stringContaining("invalid partition") });
  const { rows } = await heat.sweep({ steps: [4] }, { on: slurm({ folder, node: join(folder, "no-node") }) });
  expect(rows[0].reason).toMatch(/ended without a result.*no-node/);
  expect(readdirSync(folder)).toEqual([]);
});

test("an interrupt cancels the array and keeps the finished rows", async () => {
  const checkpoint = join(root, "interrupted.jsonl");
  const stop = new AbortController();
  const on = slurm({ name: "stalls", folder: newFolder("interrupted") });
  const options = { on, checkpoint, signal: stop.signal, measure: stallsAtLargeAlpha };
  const interrupted = refusal(() => heat.sweep({ alpha: [0.5, 0.9], steps: [4, 8] }, options));
  await until(() => finishedIn(checkpoint) === 2 && queue().includes("RUNNING"));
  stop.abort();
  expect(await interrupted).toMatchObject({ code: "INTERRUPTED", partial: { rows: [{ alpha: 0.5 }, { alpha: 0.5 }] } });
  await until(() => queue().length === 0);
  expect(jobsNamed("stalls").filter((line) => line.includes("JobState=CANCELLED")).length).toBeGreaterThan(0);
});

/** Runs a sweep in a process of its own, and waits until its array is queued. */
async function submitFromScript(grid: object, options: string): Promise<ChildProcess> {
  const code = `import { problem, slurm } from "fractime";
    await problem().caputo(0.5).sweep(${JSON.stringify(grid)}, { ${options} });`;
  const script = spawn(process.execPath, ["--input-type=module", "--eval", code], { stdio: "ignore" });
  await until(() => queue().length > 0);
  return script;
}

test("Ctrl-C in a plain script cancels the array", async () => {
  const on = JSON.stringify({ name: "script", folder: newFolder("script") });
  const script = await submitFromScript({ alpha: [0.9] }, `on: slurm(${on}), measure: ${stallsAtLargeAlpha}`);
  script.kill("SIGINT");
  await once(script, "exit");
  await until(() => queue().length === 0);
  expect(jobsNamed("script")[0]).toContain("JobState=CANCELLED");
});

test("cases that finish after the submitter was killed are not run again", async () => {
  const [folder, checkpoint] = [newFolder("killed"), join(root, "killed.jsonl")];
  const grid = { steps: [4, 8, 16] };
  const held = JSON.stringify({ name: "killed", folder, args: ["--begin=now+2"] });
  const script = await submitFromScript(grid, `on: slurm(${held}), checkpoint: ${JSON.stringify(checkpoint)}`);
  script.kill("SIGKILL");
  await until(() => queue().length === 0);
  expect(finishedIn(checkpoint)).toBe(0);
  const { rows } = await heat.sweep(grid, { on: slurm({ name: "resumed", folder }), checkpoint });
  expect(rows).toEqual((await heat.sweep(grid)).rows);
  expect(jobsNamed("resumed")).toEqual([]);
  expect(finishedIn(checkpoint)).toBe(3);
});
