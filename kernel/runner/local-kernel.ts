import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { KernelConnection, type KernelMessage, ServerConnection } from "@jupyterlab/services";
import { FractimeError } from "../../api/index.js";
import { kernelCommand, kernelspec } from "../identity.js";
import { type Connection, createMessage } from "../protocol/wire.js";
import { Bridge } from "./bridge.js";

const LOOPBACK = "127.0.0.1";
const SHUTDOWN_MILLISECONDS = 2000;

async function newConnection(): Promise<Connection> {
  const servers = Array.from({ length: 5 }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  const [shell_port, iopub_port, stdin_port, control_port, hb_port] = ports;
  const signing = { key: randomBytes(32).toString("hex"), signature_scheme: "hmac-sha256" };
  return { transport: "tcp", ip: LOOPBACK, ...signing, shell_port, iopub_port, stdin_port, control_port, hb_port };
}

function connect(connection: Connection): KernelConnection {
  const WebSocket = Bridge.bind(null, connection) as unknown as ServerConnection.ISettings["WebSocket"];
  const serverSettings = ServerConnection.makeSettings({ WebSocket });
  const model = { id: randomUUID(), name: kernelspec.name };
  // The client announces each connection on console.debug, which in Node is the standard output.
  const { debug } = console;
  console.debug = (): void => {};
  try {
    return new KernelConnection({ model, serverSettings, handleComms: false });
  } finally {
    console.debug = debug;
  }
}

/** A kernel in a child process, and a client of @jupyterlab/services that is connected to it. */
export class LocalKernel {
  readonly client: KernelConnection;
  readonly process: ChildProcess;
  private readonly exited: Promise<string>;
  private readonly secrets = mkdtempSync(join(tmpdir(), "fractime-"));

  private constructor(
    readonly connection: Connection,
    folder: string,
  ) {
    const connectionFile = join(this.secrets, "connection.json");
    writeFileSync(connectionFile, JSON.stringify(connection), { mode: 0o600 });
    const [command, ...parameters] = kernelCommand(connectionFile);
    const env = { ...process.env, JPY_PARENT_PID: String(process.pid) };
    // In a process group of its own, the kernel can be ended together with whatever its cells start.
    const detached = process.platform !== "win32";
    this.process = spawn(command, parameters, { cwd: folder, env, detached, stdio: ["ignore", "inherit", "inherit"] });
    this.exited = once(this.process, "exit").then(([code, signal]) => signal ?? `exit code ${code}`, String);
    process.on("exit", this.release);
    this.client = connect(connection);
  }

  /** Starts a kernel that works in the given folder. */
  static async start(folder: string): Promise<LocalKernel> {
    const kernel = new LocalKernel(await newConnection(), folder);
    try {
      await kernel.whileAlive(kernel.client.info);
      return kernel;
    } catch (error) {
      await kernel.stop();
      throw error;
    } finally {
      rmSync(kernel.secrets, { recursive: true, force: true });
    }
  }

  /** Waits for a reply, which a dead kernel would never send. */
  whileAlive<Result>(reply: Promise<Result>): Promise<Result> {
    const death = this.exited.then((reason): never => {
      throw new FractimeError("EXECUTOR_FAILED", `The kernel died (${reason}).`);
    });
    return Promise.race([reply, death]);
  }

  /** Asks for an interrupt as Jupyter does, and resolves when the kernel has the request. */
  async interrupt(): Promise<void> {
    await this.control("interrupt_request", {});
  }

  private control(type: string, content: Record<string, unknown>): Promise<unknown> {
    const request = { ...createMessage(type, content), channel: "control" };
    return this.client.sendControlMessage(request as KernelMessage.IControlMessage).done.catch(() => {});
  }

  async stop(): Promise<void> {
    void this.control("shutdown_request", { restart: false });
    await Promise.race([this.exited, sleep(SHUTDOWN_MILLISECONDS, undefined, { ref: false })]);
    this.client.dispose();
    this.release();
    await this.exited;
  }

  private readonly release = (): void => {
    process.off("exit", this.release);
    rmSync(this.secrets, { recursive: true, force: true });
    try {
      if (this.process.pid) process.kill(-this.process.pid, "SIGKILL");
    } catch {
      // The group is empty already, or this system has no groups.
      this.process.kill("SIGKILL");
    }
  };
}
