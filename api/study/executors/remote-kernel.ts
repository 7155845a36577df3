import { setTimeout as sleep } from "node:timers/promises";
import type { Kernel, KernelMessage, ServerConnection } from "@jupyterlab/services";
import type { Job, Outcome } from "./executor.js";

/** One kernel on a Jupyter server. */
export interface RemoteKernel {
  /** Rejects if the kernel dies, the connection is lost or the signal aborts. */
  run(job: Job): Promise<Outcome>;
  shutDown(): Promise<void>;
}

const RESULT_MARK = "fractime-outcome:";

/** The job is a JSON text inside a string literal, so nothing in it is read as code. */
function cellFor(job: Job): string {
  const literal = JSON.stringify(JSON.stringify(job)).replace(/[\u2028\u2029]/g, (separator) => {
    return `\\u${separator.charCodeAt(0).toString(16)}`;
  });
  return `console.log("\\n${RESULT_MARK}" + JSON.stringify(await runJob(JSON.parse(${literal}))));`;
}

async function execute(kernel: Kernel.IKernelConnection, job: Job): Promise<Outcome> {
  const future = kernel.requestExecute({ code: cellFor(job), store_history: false, allow_stdin: false });
  let printed = "";
  future.onIOPub = ({ header, content }: KernelMessage.IIOPubMessage): void => {
    if (header.msg_type === "stream") printed += (content as KernelMessage.IStreamMsg["content"]).text;
  };
  const { content } = await future.done;
  const line = printed.split("\n").findLast((text) => text.startsWith(RESULT_MARK));
  if (line !== undefined) return JSON.parse(line.slice(RESULT_MARK.length));
  const detail = content.status === "error" ? `${content.ename}: ${content.evalue}` : printed.slice(-500);
  return { reason: `The kernel "${kernel.name}" gave no result. ${detail}`.trim() };
}

/** The client announces each socket through console.debug, which in Node is the notebook's output. */
function quietly<Result>(work: () => Result): Result {
  const { debug } = console;
  console.debug = (): void => {};
  try {
    return work();
  } finally {
    console.debug = debug;
  }
}

/** Starts a kernel and connects to it. */
export async function startKernel(
  name: string,
  serverSettings: ServerConnection.ISettings,
  signal: AbortSignal,
): Promise<RemoteKernel> {
  const { KernelAPI, KernelConnection } = await import("@jupyterlab/services");
  const model = await KernelAPI.startNew({ name }, serverSettings);
  const kernel = quietly(() => new KernelConnection({ model, serverSettings, handleComms: false }));
  // After a kernel's death the client reconnects unasked, and disposing of it then is a rejection that nobody can catch.
  kernel.reconnect = async (): Promise<void> => {};
  let stop = (): void => {};
  const lost = new Promise<never>((_, reject) => {
    stop = (): void => reject(new Error("the kernel died or the connection to it was lost"));
  });
  lost.catch(() => undefined);
  signal.addEventListener("abort", stop);
  if (signal.aborted) stop();
  kernel.statusChanged.connect((_, status) => {
    if (status === "dead" || status === "restarting" || status === "autorestarting") stop();
  });
  // A reply that is sent while the socket is down never arrives, so a reconnection counts as a loss too.
  kernel.connectionStatusChanged.connect((_, status) => {
    if (status !== "connected") stop();
  });
  return {
    run: (job) => Promise.race([lost, execute(kernel, job)]),
    shutDown: async (): Promise<void> => {
      signal.removeEventListener("abort", stop);
      kernel.dispose();
      await repeatOnServerError(() => KernelAPI.shutdownKernel(model.id, serverSettings));
    },
  };
}

const [SHUTDOWN_ATTEMPTS, SHUTDOWN_PAUSE_MILLISECONDS] = [10, 500];

/** While jupyter-server is restarting a dead kernel, it answers a request to remove that kernel with status 500. */
async function repeatOnServerError(request: () => Promise<void>): Promise<void> {
  for (let attempt = 0; attempt < SHUTDOWN_ATTEMPTS; attempt++) {
    try {
      return await request();
    } catch (error) {
      if ((error as { response?: { status?: number } }).response?.status !== 500) return;
      await sleep(SHUTDOWN_PAUSE_MILLISECONDS);
    }
  }
}
