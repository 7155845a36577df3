import type { KernelMessage } from "@jupyterlab/services";
import { FractimeError } from "../../api/index.js";
import { kernelspec, languageInfo } from "../identity.js";
import { LocalKernel } from "./local-kernel.js";
import { type Cell, type MimeData, type Notebook, type Output, textOf } from "./notebook.js";

export interface RunOptions {
  /** The working folder of the cells. */
  folder: string;
  allowErrors?: boolean;
  /** The most seconds that one cell may take. */
  timeout?: number;
  /** Receives the outputs of each cell as it ends. */
  onOutputs?: (outputs: Output[]) => void;
}

/** Builds the outputs of cells from the kernel's broadcasts. An update may concern a display of an earlier cell. */
class OutputCollector {
  private readonly displays = new Map<string, { data: MimeData }[]>();

  add(outputs: Output[], { header, content }: KernelMessage.IIOPubMessage): void {
    const { transient, ...fields } = content as { transient?: { display_id?: string } };
    const output = { output_type: header.msg_type, ...fields } as Output;
    const previous = outputs.at(-1);
    const namesakes = this.displays.get(transient?.display_id ?? "") ?? [];
    if (header.msg_type === "clear_output") {
      outputs.length = 0;
    } else if (header.msg_type === "update_display_data") {
      for (const display of namesakes) Object.assign(display, fields);
    } else if (output.output_type === "stream" && previous?.output_type === "stream" && previous.name === output.name) {
      previous.text = textOf(previous.text) + textOf(output.text);
    } else if (["stream", "display_data", "execute_result", "error"].includes(header.msg_type)) {
      outputs.push(output);
      if (transient?.display_id && "data" in output) this.displays.set(transient.display_id, [...namesakes, output]);
    }
  }
}

/** Leaves out finished progress bars. */
function withoutEmptyDisplays(outputs: Output[]): Output[] {
  return outputs.filter((output) => !("data" in output) || Object.keys(output.data).length > 0);
}

async function withinSeconds<Result>(seconds: number | undefined, work: Promise<Result>): Promise<Result> {
  if (seconds === undefined) return work;
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, 1000 * seconds, new Error(`It ran for more than the timeout of ${seconds} s.`));
  });
  return Promise.race([work, overdue]).finally(() => clearTimeout(timer));
}

async function runCell(
  kernel: LocalKernel,
  collector: OutputCollector,
  cell: Cell,
  options: RunOptions,
): Promise<void> {
  const outputs: Output[] = [];
  const future = kernel.client.requestExecute({ code: textOf(cell.source), allow_stdin: false });
  future.onIOPub = (message): void => collector.add(outputs, message);
  const { content } = await withinSeconds(options.timeout, kernel.whileAlive(future.done));
  cell.execution_count = content.execution_count;
  cell.outputs = withoutEmptyDisplays(outputs);
  const mayFail = options.allowErrors || cell.metadata.tags?.includes("raises-exception");
  options.onOutputs?.(cell.outputs.filter((output) => mayFail || output.output_type !== "error"));
  if (content.status === "error" && !mayFail) throw new Error(content.traceback.join("\n"));
}

/** Runs the cells of a notebook in a new kernel, and returns the notebook with their outputs. */
export async function executeNotebook(original: Notebook, options: RunOptions): Promise<Notebook> {
  const notebook = structuredClone(original);
  notebook.metadata = { ...notebook.metadata, kernelspec, language_info: languageInfo };
  const collector = new OutputCollector();
  const kernel = await LocalKernel.start(options.folder);
  try {
    for (const [index, cell] of notebook.cells.entries()) {
      if (cell.cell_type !== "code" || cell.metadata.tags?.includes("skip-execution")) continue;
      // Jupyter's timestamps of an earlier run would now be false.
      delete cell.metadata.execution;
      Object.assign(cell, { execution_count: null, outputs: [] });
      const [firstLine] = textOf(cell.source).trim().split("\n");
      if (!firstLine) continue;
      await runCell(kernel, collector, cell, options).catch((cause: Error) => {
        const message = `Cell ${index + 1} failed (${firstLine.slice(0, 60)}):\n${cause.message}`;
        throw new FractimeError("EXECUTOR_FAILED", message, { cause });
      });
    }
    return notebook;
  } finally {
    await kernel.stop();
  }
}
