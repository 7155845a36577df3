import { setMaxListeners } from "node:events";
import { createRequire } from "node:module";
import { createContext, Script } from "node:vm";
import { FractimeError } from "../../api/index.js";
import { watchSigint } from "./sigint.js";

type Coroutine = Generator<unknown, unknown, unknown>;

/** Whether SIGINT has just stopped a script that ran with `breakOnSigint`. */
export function isTermination(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED";
}

/** A termination skips `finally` blocks, so it can leave a half-loaded module in Node's cache. */
function forgetUnfinishedModules(): void {
  const { cache } = createRequire(import.meta.url);
  for (const [path, module] of Object.entries(cache)) {
    if (module?.loaded === false) delete cache[path];
  }
}

/** Delivers an interrupt: synchronous code is terminated, and asynchronous work sees an aborted signal. */
export class Interrupts {
  /** Shared with the thread of the sockets: 1 from an interrupt request until its signal has arrived here. */
  readonly undelivered: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  private controller = new AbortController();
  private guarded = false;
  private readonly context = createContext({ work: undefined });
  private readonly caller = new Script("work()");
  private readonly takeSignal = watchSigint(() => this.interrupt());

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Forgets an earlier interrupt. Without one the signal stays, since work of earlier cells may still hold it. */
  renew(): void {
    this.takeSignal();
    if (this.signal.aborted) this.controller = new AbortController();
    setMaxListeners(0, this.signal);
  }

  /** Aborts the signal, and returns the error to report. */
  interrupt(): unknown {
    Atomics.store(this.undelivered, 0, 0);
    forgetUnfinishedModules();
    this.controller.abort(new FractimeError("INTERRUPTED", "Interrupted. The variables set so far are kept."));
    return this.signal.reason;
  }

  /** Throws if an interrupt has come since the cell began. */
  throwIfInterrupted(): void {
    this.takeSignal();
    this.signal.throwIfAborted();
  }

  /** Runs work that sets `breakOnSigint` itself, so that the calls inside it need not. */
  alreadyGuarded<Result>(work: () => Result): Result {
    this.guarded = true;
    try {
      return work();
    } finally {
      this.guarded = false;
    }
  }

  /** Runs synchronous work that SIGINT may terminate. */
  guard<Result>(work: () => Result): Result {
    if (this.guarded) return work();
    this.takeSignal();
    this.context.work = work;
    try {
      const options = { breakOnSigint: true, displayErrors: false };
      return this.alreadyGuarded(() => this.caller.runInContext(this.context, options));
    } catch (error) {
      throw isTermination(error) ? this.interrupt() : error;
    } finally {
      this.context.work = undefined;
    }
  }

  /** Runs an async function that was compiled to a generator, guarding each stretch between two awaits. */
  async drive(coroutine: Coroutine): Promise<unknown> {
    const { signal } = this;
    let step = this.guard(() => coroutine.next());
    while (!step.done) {
      const [outcome] = await Promise.allSettled([step.value]);
      this.takeSignal();
      if (outcome.status === "fulfilled") signal.throwIfAborted();
      step = this.guard(() =>
        outcome.status === "fulfilled" ? coroutine.next(outcome.value) : coroutine.throw(outcome.reason),
      );
    }
    return step.value;
  }
}
