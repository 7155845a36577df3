import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { cli, execute, fractime, temporaryFolder, writeNotebook } from "../kernel/support.js";

const folder = temporaryFolder();
const inFolder = (name) => join(folder, name);
const read = (path) => readFileSync(path, "utf8");

test.each([
  ['throw new Error("boom")', /Cell 1 failed.*Error: boom/s],
  ["process.exit(3)", /kernel died \(exit code 3\)/],
  ["for (;;);", /timeout of 3 s/],
])("a run that fails on %s leaves the notebook as it was", (code, message) => {
  const path = writeNotebook(inFolder("bad.ipynb"), [code]);
  const before = read(path);
  const { status, stderr } = fractime(["run", path, "--in-place", "--timeout", code.startsWith("for") ? "3" : "100"]);
  expect([status, stderr, read(path)]).toEqual([1, expect.stringMatching(message), before]);
});

test.each(["SIGINT", "SIGKILL"] as const)(
  "after %s to the runner, no kernel or connection file is left",
  async (signal) => {
    const TMPDIR = inFolder(signal);
    mkdirSync(TMPDIR);
    const path = writeNotebook(inFolder("endless.ipynb"), ["process.pid", "for (;;);"]);
    const runner = spawn(process.execPath, [cli, "run", path], { env: { TMPDIR } });
    const pid = String(Number.parseInt(String(await once(runner.stdout, "data")), 10));
    const commandOfKernel = () => execute("ps", ["-o", "args=", "-p", pid]).stdout;
    expect(commandOfKernel()).toContain("main.js");
    runner.kill(signal);
    await vi.waitFor(() => expect(commandOfKernel()).not.toContain("main.js"), { timeout: 30_000, interval: 200 });
    expect(readdirSync(TMPDIR)).toEqual([]);
  },
);
