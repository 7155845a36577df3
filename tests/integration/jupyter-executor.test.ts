import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { jupyter, problem } from "../../api/index.js";
import { freePort, refusal, scratchFolder, stallsAtLargeAlpha, until } from "../study/support.js";

const root = scratchFolder();
const token = "token-4f1c9d2e7b";
const heat = problem().caputo(0.5);
let server: ChildProcess;
let serverLog = "";
let url: string;

async function kernels(): Promise<{ execution_state: string }[]> {
  return (await fetch(`${url}/api/kernels`, { headers: { Authorization: `token ${token}` } })).json();
}

/** The processes of the kernels, which are the children of the test's own server. */
function kernelProcesses(): number[] {
  const children = readFileSync(`/proc/${server.pid}/task/${server.pid}/children`, "utf8");
  return children.split(" ").filter(Boolean).map(Number);
}

const finishedIn = (checkpoint: string) =>
  existsSync(checkpoint) ? readFileSync(checkpoint, "utf8").trim().split("\n").length - 1 : 0;

beforeAll(async () => {
  const folders = { JUPYTER_DATA_DIR: root, JUPYTER_CONFIG_DIR: root, JUPYTER_RUNTIME_DIR: join(root, "runtime") };
  const env = { ...process.env, ...folders, JUPYTER_TOKEN: token };
  execFileSync(process.execPath, ["dist/kernel/cli.js", "install"], { env });
  const port = await freePort();
  url = `http://127.0.0.1:${port}`;
  const options = ["--ip=127.0.0.1", `--port=${port}`, "--port-retries=0", "--allow-root", "--no-browser", "--debug"];
  server = spawn("jupyter-server", options, { env, cwd: root, stdio: ["ignore", "ignore", "pipe"] });
  server.stderr?.on("data", (chunk) => {
    serverLog += chunk;
  });
  await until(() => serverLog.includes("Use Control-C") && kernels().catch(() => false));
  serverLog = "";
});

afterAll(async () => {
  if (server?.kill()) await once(server, "exit");
});

test("remote kernels give the numbers of local solves, and the token shows nowhere", async () => {
  const printed = (["log", "debug", "info", "warn", "error"] as const).map((name) => vi.spyOn(console, name));
  const checkpoint = join(root, "plain.jsonl");
  const grid = { alpha: [0.3, -1, 0.7], steps: [8, 16] };
  const measure = (solution) => ({ middle: solution.at({ x: 0.5 }), text: '`"\\\n\u2028</script>', odd: -Infinity });
  const on = jupyter({ url: `${url}/lab?token=${token}`, kernels: 2 });
  const table = await heat.sweep(grid, { on, measure, checkpoint });
  expect(table.rows).toEqual((await heat.sweep(grid, { measure })).rows);
  expect(table.rows.filter((row) => row.reason)).toHaveLength(2);
  expect(await kernels()).toEqual([]);
  expect(printed.flatMap((spy) => spy.mock.calls)).toEqual([]);
  const outputs = [inspect(on, { showHidden: true }), String(table), readFileSync(checkpoint, "utf8"), serverLog];
  expect(outputs.filter((text) => text.includes(token))).toEqual([]);
  vi.restoreAllMocks();
});

test("a wrong token or kernel name is explained without the token", async () => {
  const wrong = await refusal(() => heat.sweep({ steps: [4] }, { on: jupyter({ url, token: "wrong-8a7b6c" }) }));
  expect(wrong).toMatchObject({ code: "EXECUTOR_FAILED", message: expect.stringContaining("Check the token") });
  expect(inspect(wrong, { depth: 9 })).not.toContain("wrong-8a7b6c");
  const absent = await refusal(() => heat.sweep({ steps: [4] }, { on: jupyter({ url, token, kernelName: "absent" }) }));
  expect(absent.message).toContain("fractime install");
  expect(inspect(absent, { depth: 9 })).not.toContain(token);
});

test("a case whose kernel dies is run again in a new one", async () => {
  const checkpoint = join(root, "dying.jsonl");
  const measure = (solution, { alpha }) => {
    for (const end = Date.now() + 3000; alpha === 0.6 && Date.now() < end; );
    return solution.at({ x: 0.5 });
  };
  const on = jupyter({ url, token, kernels: 1 });
  const running = heat.sweep({ alpha: [0.3, 0.6, 0.8] }, { on, measure, checkpoint });
  await until(() => finishedIn(checkpoint) === 1);
  const [victim] = kernelProcesses();
  process.kill(victim, "SIGKILL");
  const { rows } = await running;
  expect(rows.map((row) => row.measure)).toEqual(
    [0.3, 0.6, 0.8].map((a) => problem().caputo(a).solve().at({ x: 0.5 })),
  );
  expect(await kernels()).toEqual([]);
});

test("an interrupt shuts the kernels down and keeps the finished rows", async () => {
  const checkpoint = join(root, "interrupted.jsonl");
  const stop = new AbortController();
  const options = {
    on: jupyter({ url, token, kernels: 1 }),
    checkpoint,
    signal: stop.signal,
    measure: stallsAtLargeAlpha,
  };
  const interrupted = refusal(() => heat.sweep({ alpha: [0.5, 0.9, 0.7] }, options));
  await until(() => finishedIn(checkpoint) === 1);
  stop.abort();
  expect(await interrupted).toMatchObject({ code: "INTERRUPTED", partial: { rows: [{ alpha: 0.5 }] } });
  expect(await kernels()).toEqual([]);
});

test("a server that goes away ends the sweep with the finished rows", async () => {
  const checkpoint = join(root, "abandoned.jsonl");
  const options = { on: jupyter({ url, token, kernels: 1 }), checkpoint, measure: stallsAtLargeAlpha };
  const failed = refusal(() => heat.sweep({ alpha: [0.5, 0.9] }, options));
  await until(() => finishedIn(checkpoint) === 1);
  const orphans = kernelProcesses();
  server.kill("SIGKILL");
  for (const kernel of orphans) process.kill(kernel, "SIGKILL");
  expect(await failed).toMatchObject({ code: "EXECUTOR_FAILED", partial: { rows: [{ alpha: 0.5 }] } });
});
