// The kernel's sockets live on this thread, so that output, heartbeats and control requests flow while a cell computes.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Publisher, Reply, Router } from "zeromq";
import { kernelInfo } from "../identity.js";
import { addressOf, type Connection, type Content, createMessage, decode, type Envelope, encode } from "./wire.js";

/** What the main thread asks this one to send, in answer to a request. */
export interface Outgoing {
  channel: "shell" | "control" | "iopub";
  type: string;
  content: Content;
  route: Uint8Array[];
  parent: Envelope["message"]["header"];
}

/** Text written within this time travels as one message, which keeps a chatty cell under Jupyter's rate limit. */
const STREAM_MILLISECONDS = 40;
const PARENT_CHECK_MILLISECONDS = 500;
const REPEAT_MILLISECONDS = 250;

const { connection, undelivered }: { connection: Connection; undelivered: Int32Array } = workerData;
const mainThread = parentPort as MessagePort;
// With no high-water mark nothing is dropped, and with no timeout a send never waits behind another.
const options = { sendHighWaterMark: 0, sendTimeout: 0, linger: 500 };
const sockets = {
  iopub: new Publisher(options),
  shell: new Router(options),
  control: new Router(options),
  stdin: new Router(options),
  hb: new Reply(options),
};
let heldStream: Outgoing | undefined;

function transmit({ channel, type, content, route, parent }: Outgoing): void {
  if (sockets[channel].closed) return;
  const message = createMessage(type, content, parent);
  void sockets[channel].send(encode(connection, { route: channel === "iopub" ? [Buffer.from(type)] : route, message }));
}

function releaseStream(): void {
  if (heldStream) transmit(heldStream);
  heldStream = undefined;
}

function send(outgoing: Outgoing): void {
  const { type, content, parent } = outgoing;
  if (type === "stream" && heldStream?.parent.msg_id === parent.msg_id && heldStream.content.name === content.name) {
    heldStream.content.text += content.text as string;
    return;
  }
  releaseStream();
  if (type === "stream") {
    heldStream = outgoing;
    setTimeout(releaseStream, STREAM_MILLISECONDS);
  } else {
    transmit(outgoing);
  }
}

/** Node drops a SIGINT that comes just as a guarded script starts, so it is repeated until the main thread has taken it. */
function interruptCell(): void {
  const signal = (): void => {
    if (Atomics.load(undelivered, 0) === 0) return;
    process.kill(process.pid, "SIGINT");
    setTimeout(signal, REPEAT_MILLISECONDS).unref();
  };
  Atomics.store(undelivered, 0, 1);
  signal();
}

/** Ends this thread, and with it the process. */
function close(): void {
  releaseStream();
  for (const socket of Object.values(sockets)) socket.close();
  mainThread.close();
}

/** Answers the requests that must not wait for a cell. Returns false for any other. */
function answerAtOnce(channel: "shell" | "control", { route, message }: Envelope): boolean {
  const replies: Record<string, Content | undefined> = {
    shutdown_request: { status: "ok", restart: message.content.restart === true },
    interrupt_request: { status: "ok" },
    kernel_info_request: channel === "control" ? kernelInfo : undefined,
  };
  const parent = message.header;
  const content = replies[parent.msg_type];
  if (!content) return false;
  send({ channel: "iopub", type: "status", content: { execution_state: "busy" }, route, parent });
  send({ channel, type: parent.msg_type.replace(/request$/, "reply"), content, route, parent });
  send({ channel: "iopub", type: "status", content: { execution_state: "idle" }, route, parent });
  if (parent.msg_type === "shutdown_request") close();
  if (parent.msg_type !== "kernel_info_request") interruptCell();
  return true;
}

async function listen(channel: "shell" | "control"): Promise<void> {
  for await (const frames of sockets[channel]) {
    const request = decode(connection, frames);
    if (request && !answerAtOnce(channel, request) && channel === "shell") mainThread.postMessage(request);
  }
}

async function echoHeartbeats(): Promise<void> {
  for await (const frames of sockets.hb) await sockets.hb.send(frames);
}

/** A launcher that sets JPY_PARENT_PID wants the kernel to end with it, even in a cell that never yields. */
function endWithParent(): void {
  const parent = process.ppid;
  let orphaned = false;
  setInterval(() => {
    if (process.ppid === parent) return;
    if (orphaned) process.kill(process.pid, "SIGKILL");
    orphaned = true;
    interruptCell();
  }, PARENT_CHECK_MILLISECONDS).unref();
}

async function serve(): Promise<void> {
  if (process.env.JPY_PARENT_PID) endWithParent();
  for (const channel of ["iopub", "shell", "control", "stdin", "hb"] as const) {
    await sockets[channel].bind(addressOf(connection, channel));
  }
  mainThread.on("message", (order: Outgoing | "close") => (order === "close" ? close() : send(order)));
  await Promise.all([listen("shell"), listen("control"), echoHeartbeats()]);
}

void serve();
