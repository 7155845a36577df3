import { checkNumber, checkOptions } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { reasonOf } from "../failures.js";
import { type Executor, inLanes, type Job, type Outcome, type Run } from "./executor.js";
import { type RemoteKernel, startKernel } from "./remote-kernel.js";

/** Options of {@link jupyter}. */
export interface JupyterOptions {
  /** The server's base address, such as `"http://localhost:8888"`. A `?token=` in it is used as the token. */
  readonly url: string;
  /** It reaches no output, error or checkpoint. */
  readonly token?: string;
  /** How many kernels to start. Default 2. */
  readonly kernels?: number;
  /** The name under which the fractime kernel is installed on the server. Default `"fractime"`. */
  readonly kernelName?: string;
}

/** A case may be what kills its kernel, so it is not tried without end. */
const ATTEMPTS = 2;

/** Splits an address from its secrets. No message quotes the address as it was given. */
function readAddress(url: unknown): { baseUrl: string; token: string } {
  const address = typeof url === "string" && URL.canParse(url) ? new URL(url) : undefined;
  if (address === undefined || !/^https?:$/.test(address.protocol) || address.username || address.password) {
    const allowed = 'an http or https address without a user name or password, such as "http://localhost:8888"';
    throw new FractimeError("INVALID_ARGUMENT", `jupyter: url must be ${allowed}.`);
  }
  const path = address.pathname.replace(/\/(lab|tree)\/?$/, "/");
  return { baseUrl: address.origin + path, token: address.searchParams.get("token") ?? "" };
}

function adviceOn(error: unknown, kernelName: string): string {
  const status = (error as { response?: { status?: number } }).response?.status;
  if (status === undefined) return "Check the url, and that the server is running.";
  if (status === 401 || status === 403) return "Check the token.";
  return `Check the url, and that "fractime install" has registered the kernel "${kernelName}" there.`;
}

/**
 * Runs cases in fractime kernels that it starts on a Jupyter server or gateway, and shuts down afterwards.
 * A case whose kernel dies is tried once more in a new kernel.
 * @example
 * await p.sweep({ alpha: [0.3, 0.6] }, { on: jupyter({ url, token: process.env.JUPYTER_TOKEN, kernels: 4 }) });
 */
export function jupyter(options: JupyterOptions): Executor {
  if (typeof options === "string") throw new FractimeError("INVALID_ARGUMENT", "jupyter takes { url }, not bare text.");
  checkOptions("jupyter", options, ["url", "token", "kernels", "kernelName"]);
  const { baseUrl, token: tokenInUrl } = readAddress(options.url);
  const { token = tokenInUrl, kernels = 2, kernelName = "fractime" } = options;
  checkNumber("jupyter: kernels", kernels, { integer: true, min: 1, max: 1024 });
  if (typeof token !== "string" || !/^[\x20-\x7e]*$/.test(token)) {
    throw new FractimeError("INVALID_ARGUMENT", "jupyter: token must be one line of ASCII text.");
  }
  const redact = (text: string): string =>
    token === "" ? text : text.replaceAll(token, "***").replaceAll(encodeURIComponent(token), "***");

  async function run(jobs: readonly Job[], { signal, report }: Run): Promise<void> {
    const { ServerConnection } = await import("@jupyterlab/services");
    const defaults = ServerConnection.makeSettings({ baseUrl, token });
    // In a header the token stays out of the logs of the server and of proxies, which record each address.
    class AuthorizedSocket extends defaults.WebSocket {
      constructor(url: string | URL, protocols?: string | string[]) {
        super(
          ...([url, protocols, { headers: token ? { Authorization: `token ${token}` } : {} }] as unknown as [string]),
        );
      }
    }
    const settings = { ...defaults, appendToken: false, WebSocket: AuthorizedSocket as typeof defaults.WebSocket };
    const queue = jobs.map((_, index) => ({ index, attempts: 0 }));
    let startFailure: unknown;

    await inLanes(Math.min(kernels, jobs.length), async () => {
      let kernel: RemoteKernel | undefined;
      while (queue.length > 0 && !signal.aborted) {
        try {
          kernel ??= await startKernel(kernelName, settings, signal);
        } catch (error) {
          startFailure = error;
          return;
        }
        const task = queue.shift();
        if (task === undefined) break;
        try {
          const outcome: Outcome = await kernel.run(jobs[task.index]);
          report(task.index, "reason" in outcome ? { reason: redact(outcome.reason) } : outcome);
        } catch {
          await kernel.shutDown();
          kernel = undefined;
          if (signal.aborted || ++task.attempts < ATTEMPTS) queue.unshift(task);
          else {
            report(task.index, { reason: `Its kernel died or lost its connection, on each of ${ATTEMPTS} attempts.` });
          }
        }
      }
      await kernel?.shutDown();
    });
    if (queue.length === 0 || signal.aborted) return;
    // The error is not kept as a cause: it holds the request, and so the token.
    const failure = `cannot start a kernel at ${baseUrl} (${reasonOf(startFailure)})`;
    throw new FractimeError("EXECUTOR_FAILED", redact(`jupyter: ${failure}. ${adviceOn(startFailure, kernelName)}`));
  }
  return Object.freeze({ name: "jupyter", run });
}
