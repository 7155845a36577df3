// The kernel process. Jupyter starts it with the path of a connection file.
import { readFileSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { Worker } from "node:worker_threads";
import { describeError } from "./cells/errors.js";
import { Interrupts } from "./cells/interrupts.js";
import type { Session } from "./cells/session.js";
import type { Shell } from "./protocol/shell.js";

const CLOSING_MILLISECONDS = 500;

const writeToLog = process.stderr.write.bind(process.stderr);

function fail(error: unknown): never {
  writeToLog(`The fractime kernel stopped. ${describeError(error).traceback.join("\n")}\n`);
  process.exit(1);
}

/** Sends what is written to a standard stream to the latest cell. */
function redirect(name: "stdout" | "stderr", session: Session): void {
  const decoder = new StringDecoder();
  process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    session.output.write(name, typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk)));
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

/** Loads the compiler, which takes a second or two. */
async function openShell(interrupts: Interrupts, sockets: Worker): Promise<Shell> {
  const [{ Session }, { Shell }] = await Promise.all([import("./cells/session.js"), import("./protocol/shell.js")]);
  const session = await Session.start(interrupts);
  redirect("stdout", session);
  redirect("stderr", session);
  process.on("uncaughtException", (error) => {
    session.output.write("stderr", `Uncaught ${describeError(error).traceback.join("\n")}\n`);
  });
  return new Shell(session, (outgoing) => sockets.postMessage(outgoing));
}

const interrupts = new Interrupts();
const workerData = {
  connection: JSON.parse(readFileSync(process.argv[2], "utf8")),
  undelivered: interrupts.undelivered,
};
const sockets = new Worker(new URL("./protocol/sockets.js", import.meta.url), { workerData });
const shell = openShell(interrupts, sockets).catch(fail);
sockets.on("message", async (request) => (await shell).receive(request));
sockets.on("error", fail);
sockets.on("exit", () => {
  interrupts.interrupt();
  process.exit(0);
});
// When a cell calls process.exit, zeromq would abort the process if its thread were stopped with sockets open.
process.on("exit", () => {
  if (sockets.threadId < 0) return;
  sockets.postMessage("close");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, CLOSING_MILLISECONDS);
});
