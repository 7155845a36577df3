import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { vi } from "vitest";
import { cli, outputOf } from "../kernel/support.js";

/** Debian's own, which sees the python3-* packages. */
export const python = "/usr/bin/python3";

/** Registers the kernel in a Jupyter of its own under `folder`, and returns the environment that selects it. */
export function privateJupyter(folder, command = cli) {
  const env = {
    ...process.env,
    JUPYTER_DATA_DIR: join(folder, ".jupyter-data"),
    JUPYTER_CONFIG_DIR: join(folder, ".jupyter-config"),
    JUPYTER_RUNTIME_DIR: join(folder, ".jupyter-runtime"),
  };
  outputOf(process.execPath, [command, "install"], { env });
  return env;
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts Debian's jupyter-server or jupyter-notebook on loopback, serving `folder`. */
export async function startServer(module: "jupyter_server" | "notebook", folder) {
  const [port, token] = [await freePort(), randomUUID()];
  const args = ["-m", module, "--no-browser", "--allow-root", "--ip=127.0.0.1", `--port=${port}`, "--port-retries=0"];
  const env = { ...privateJupyter(folder), JUPYTER_TOKEN: token };
  const server = spawn(python, args, { cwd: folder, env, stdio: "ignore" });
  const exited = once(server, "exit");
  const url = `http://127.0.0.1:${port}`;
  const stop = async () => {
    server.kill("SIGTERM");
    await exited;
  };
  await vi
    .waitFor(() => fetch(`${url}/api`), { timeout: 60_000, interval: 250 })
    .catch(async (error) => {
      await stop();
      throw error;
    });
  return { url, token, stop };
}
