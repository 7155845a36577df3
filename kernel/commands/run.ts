import { existsSync, mkdirSync, statSync } from "node:fs";
import { constants } from "node:os";
import { basename, dirname, extname, resolve } from "node:path";
import { parseArgs } from "node:util";
import { writeWhole } from "../../api/index.js";
import { executeNotebook } from "../runner/execute.js";
import { type Notebook, type Output, readNotebook, serializeNotebook, textOf } from "../runner/notebook.js";
import { positiveOption, refuse } from "./usage.js";

const options = {
  output: { type: "string", short: "o", multiple: true },
  "in-place": { type: "boolean" },
  "allow-errors": { type: "boolean" },
  "no-execute": { type: "boolean" },
  timeout: { type: "string" },
} as const;

function printOutputs(outputs: Output[]): void {
  for (const output of outputs) {
    if (output.output_type === "stream") {
      process[output.name === "stderr" ? "stderr" : "stdout"].write(textOf(output.text));
    } else if (output.output_type === "error") console.error(output.traceback.join("\n"));
    else console.log(textOf(output.data["text/plain"] ?? ""));
  }
}

/** Checked before the run, which may be long. */
function checkTarget(path: string): void {
  if (![".ipynb", ".html"].includes(extname(path))) refuse(`The output must end in .ipynb or .html, but is "${path}".`);
  if (existsSync(path) && statSync(path).isDirectory()) refuse(`The output "${path}" is a folder.`);
  mkdirSync(dirname(path), { recursive: true });
}

function checkLanguage(path: string, notebook: Notebook): void {
  const language = notebook.metadata.kernelspec?.language ?? "typescript";
  if (!/^(type|java)script$/i.test(language)) refuse(`"${path}" is written in ${language}; fractime runs TypeScript.`);
}

async function save(notebook: Notebook, source: string, target: string): Promise<void> {
  if (extname(target) === ".html") {
    const { renderPage } = await import("../runner/page.js");
    writeWhole(target, renderPage(notebook, basename(source, ".ipynb"), dirname(source)));
  } else {
    writeWhole(target, serializeNotebook(notebook));
  }
  console.error(`Wrote ${target}`);
}

/** `fractime run`: executes notebooks. Nothing is written for one that fails. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals: sources } = parseArgs({ args, options, allowPositionals: true });
  const { output: outputs = [], "allow-errors": allowErrors } = values;
  const timeout = positiveOption("timeout", values.timeout);
  if (sources.length === 0) refuse("Name a notebook, as in: fractime run in.ipynb --output out.html");
  if (sources.length > 1 && outputs.length > 0) refuse("--output takes one notebook. For several, use --in-place.");
  const notebooks = sources.map(readNotebook);
  outputs.forEach(checkTarget);
  // An orderly exit lets the runner end its kernel.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }

  for (const [index, source] of sources.entries()) {
    const targets = values["in-place"] ? [...outputs, source] : outputs;
    let notebook = notebooks[index];
    if (!values["no-execute"]) {
      checkLanguage(source, notebook);
      const onOutputs = targets.length === 0 ? printOutputs : undefined;
      const settings = { folder: dirname(resolve(source)), allowErrors, timeout, onOutputs };
      notebook = await executeNotebook(notebook, settings).catch((error: Error) => {
        throw new Error(`${source}: ${error.message}`, { cause: error });
      });
    }
    for (const target of targets) await save(notebook, source, target);
  }
}
