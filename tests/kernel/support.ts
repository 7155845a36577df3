import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/kernel/cli.js");

/** An empty folder, far from any node_modules, that goes when the test file ends. Call it outside a test. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "fractime test ")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes a notebook. A string stands for a code cell. */
export function writeNotebook(path, cells) {
  const complete = cells.map((cell, index) => ({
    id: `cell${index}`,
    metadata: {},
    ...(typeof cell === "string" ? { cell_type: "code", source: cell, outputs: [], execution_count: null } : cell),
  }));
  writeFileSync(path, JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells: complete }));
  return path;
}

/** Runs a program to its end. */
export function execute(program, args, options = {}) {
  return spawnSync(program, args, { encoding: "utf8", timeout: 550_000, maxBuffer: 1e8, ...options });
}

/** The standard output of a program that must succeed. */
export function outputOf(program, args, options = {}) {
  const { status, stdout, stderr, error } = execute(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error ?? ""}\n${stdout}\n${stderr}`);
  return stdout;
}

export function fractime(args, options = {}) {
  return execute(process.execPath, [cli, ...args], options);
}

/** Sends a cell through a client of @jupyterlab/services, and gathers what comes back. */
export async function runCell(client, code, { onMessage = (_message) => {}, ...options } = {}) {
  const messages = [];
  const future = client.requestExecute({ code, ...options });
  future.onIOPub = ({ header, content }) => {
    messages.push({ type: header.msg_type, ...content });
    onMessage(messages.at(-1));
  };
  const { content: reply } = await future.done;
  const outputs = messages.filter(({ type }) => type !== "status" && type !== "execute_input");
  const data = outputs.find(({ type }) => type === "execute_result")?.data;
  return { reply, messages, outputs, data, text: data?.["text/plain"] };
}

/** A cell that solves for far longer than any test waits, in little memory. */
export const LONG_SOLVE =
  'problem().caputo(0.5).mesh(graded({ steps: 2e5 })).space(fem({ cells: 2e4 })).solve({ keep: "final" })';
