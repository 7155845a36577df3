import type { Executor } from "tslab/dist/executor.js";
import { type MimeBundle, setHost } from "../../api/index.js";
import { Progress } from "../progress.js";
import { Evaluator } from "./evaluator.js";
import type { Interrupts } from "./interrupts.js";
import { mountLibrary } from "./mount.js";
import { CellOutput, type Publish, render } from "./output.js";
import { onTslabDisplay } from "./tslab.js";

/** How long interrupted asynchronous work has to fail by itself, with its partial results, before the cell ends. */
const GRACE_MILLISECONDS = 1000;

/** The types and hover text of the names that the kernel adds to the API. */
const KERNEL_NAMES = `
/**
 * Shows values as if each had ended a cell. Await it to see them before the rest of a long cell runs.
 * @example
 * display(solution.plot(), solution.errors());
 */
function display(...values: unknown[]): Promise<void> { return Promise.resolve(); }
/** The error of the last cell that failed. Its \`partial\` holds what a solve or sweep had finished. */
let lastError: (FractimeError & { partial?: any }) | undefined;
`;

/** The state of a notebook: its variables, with the whole API among them, and the output of its latest cell. */
export class Session {
  output: CellOutput = new CellOutput(() => {});
  private progress = new Progress(this.output);

  private constructor(
    private readonly evaluator: Evaluator,
    private readonly interrupts: Interrupts,
  ) {}

  static async start(interrupts: Interrupts): Promise<Session> {
    mountLibrary(process.cwd());
    const session = new Session(new Evaluator(interrupts), interrupts);
    await session.fillScope();
    setHost({
      progress: (label) => session.progress.open(label),
      interruptible: (work) => {
        interrupts.throwIfInterrupted();
        return interrupts.guard(work);
      },
      signal: () => interrupts.signal,
    });
    onTslabDisplay((content, isUpdate) =>
      session.output.add(isUpdate ? "update_display_data" : "display_data", content),
    );
    return session;
  }

  get executor(): Executor {
    return this.evaluator.executor;
  }

  /** Runs a cell, publishing its output on the way, and returns how its last value looks. */
  async run(code: string, publish: Publish): Promise<MimeBundle | undefined> {
    this.progress.reset();
    this.output = new CellOutput(publish);
    this.progress = new Progress(this.output);
    this.interrupts.renew();
    try {
      const value = await this.untilInterrupted(() => this.evaluator.evaluate(code));
      await this.untilInterrupted(() => this.output.settle());
      return value === undefined ? undefined : await this.untilInterrupted(() => render(value));
    } catch (error) {
      this.executor.locals.lastError = error;
      await this.untilInterrupted(() => this.output.settle()).catch(() => {});
      throw error;
    } finally {
      this.progress.reset();
      this.output.close();
    }
  }

  /** Completion inside an import lists what the module exports, types included. */
  private async fillScope(): Promise<void> {
    const { original } = this.executor.complete('import {  } from "fractime";', "import { ".length);
    const names = (original?.entries ?? []).filter(({ kind }) => kind !== "keyword").map(({ name }) => name);
    await this.evaluator.evaluate(`import { ${names.join(", ")} } from "fractime";${KERNEL_NAMES}`);
    this.executor.locals.display = (...values: unknown[]): Promise<void> => this.output.display(values);
  }

  /** Waits for work, but after an interrupt only for the time of grace. */
  private async untilInterrupted<Result>(work: () => Promise<Result>): Promise<Result> {
    const { signal } = this.interrupts;
    let timer: NodeJS.Timeout | undefined;
    let startGrace = (): void => {};
    const abandoned = new Promise<never>((_, reject) => {
      startGrace = (): void => {
        timer = setTimeout(() => {
          // The executor stops waiting and the evaluator tidies up, all before the next turn of the event loop.
          this.executor.interrupt();
          reject(signal.reason);
        }, GRACE_MILLISECONDS);
      };
    });
    if (signal.aborted) startGrace();
    else signal.addEventListener("abort", startGrace);
    try {
      return await Promise.race([work(), abandoned]);
    } finally {
      signal.removeEventListener("abort", startGrace);
      clearTimeout(timer);
    }
  }
}
