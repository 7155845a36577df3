import { setTimeout as sleep } from "node:timers/promises";
import { complete, inspect, isComplete } from "../cells/assistance.js";
import { describeError } from "../cells/errors.js";
import type { Publish } from "../cells/output.js";
import type { Session } from "../cells/session.js";
import { kernelInfo } from "../identity.js";
import type { Outgoing } from "./sockets.js";
import type { Content, Envelope } from "./wire.js";

/** How long a failed cell waits for the rest of a "Run all" to arrive, so that it can be cancelled. */
const ABORT_MILLISECONDS = 50;

/** Answers the requests of the shell channel, one at a time and in order. */
export class Shell {
  private readonly waiting: Envelope[] = [];
  private readonly aborted = new WeakSet<Envelope>();
  private executionCount = 0;

  constructor(
    private readonly session: Session,
    private readonly send: (outgoing: Outgoing) => void,
  ) {}

  async receive(request: Envelope): Promise<void> {
    if (this.waiting.push(request) > 1) return;
    while (this.waiting.length > 0) {
      await this.handle(this.waiting[0]);
      this.waiting.shift();
    }
  }

  private async handle(request: Envelope): Promise<void> {
    const { route } = request;
    const parent = request.message.header;
    const publish: Publish = (type, content) => this.send({ channel: "iopub", type, content, route, parent });
    publish("status", { execution_state: "busy" });
    const content = await this.answer(request, publish).catch((error) => ({
      status: "error",
      ...describeError(error),
    }));
    const type = parent.msg_type.replace(/request$/, "reply");
    if (content) this.send({ channel: "shell", type, content, route, parent });
    publish("status", { execution_state: "idle" });
  }

  private async answer(request: Envelope, publish: Publish): Promise<Content | undefined> {
    const { header, content } = request.message;
    const code = String(content.code ?? "");
    const cursor = Number(content.cursor_pos ?? code.length);
    switch (header.msg_type) {
      case "execute_request":
        if (this.aborted.has(request)) return { status: "aborted", execution_count: this.executionCount };
        return this.execute(code, content, publish);
      case "kernel_info_request":
        return kernelInfo;
      case "complete_request":
        return complete(this.session.executor, code, cursor);
      case "inspect_request":
        return inspect(this.session.executor, code, cursor);
      case "is_complete_request":
        return isComplete(code);
      case "history_request":
        return { status: "ok", history: [] };
      case "comm_info_request":
        return { status: "ok", comms: {} };
      case "comm_open":
        // The protocol's answer to a target that the kernel does not know.
        publish("comm_close", { comm_id: content.comm_id, data: {} });
        return undefined;
      default:
        return undefined;
    }
  }

  private async execute(code: string, options: Content, publish: Publish): Promise<Content> {
    const { silent = false, store_history = true, stop_on_error = true } = options;
    if (!silent && store_history) this.executionCount++;
    const execution_count = this.executionCount;
    const broadcast: Publish = silent ? () => {} : publish;
    broadcast("execute_input", { code, execution_count });
    try {
      const data = await this.session.run(code, broadcast);
      if (data) broadcast("execute_result", { execution_count, data, metadata: {} });
      const user_expressions = await this.evaluateAll(options.user_expressions ?? {}, broadcast);
      return { status: "ok", execution_count, payload: [], user_expressions };
    } catch (error) {
      const description = describeError(error);
      broadcast("error", { ...description });
      if (stop_on_error && !silent) {
        await sleep(ABORT_MILLISECONDS);
        for (const request of this.waiting) this.aborted.add(request);
      }
      return { status: "error", execution_count, ...description };
    }
  }

  private async evaluateAll(expressions: object, publish: Publish): Promise<Content> {
    const results: Content = {};
    for (const [name, expression] of Object.entries(expressions)) {
      results[name] = await this.session.run(`(${expression})`, publish).then(
        (data) => ({ status: "ok", data: data ?? { "text/plain": "undefined" }, metadata: {} }),
        (error) => ({ status: "error", ...describeError(error) }),
      );
    }
    return results;
  }
}
