import { inspect, types } from "node:util";
import type { Diagnostic } from "tslab/dist/converter.js";

/** An error as Jupyter carries it. Front ends show only the traceback, so that starts with the message. */
export interface ErrorDescription {
  ename: string;
  evalue: string;
  traceback: string[];
}

const MAX_FRAMES = 8;
const kernelFrame = /\bnode:|[\\/]tslab[\\/]|[\\/]dist[\\/]kernel[\\/]|\(<anonymous>\)/;

/** A cell that does not compile. Each complaint is followed by the line that it is about. */
export class CompileError extends Error {
  override readonly name: string = "TypeScriptError";

  constructor(code: string, diagnostics: Diagnostic[]) {
    const complaints = new Map<string, Diagnostic[]>();
    for (const diagnostic of diagnostics) {
      const place = `${diagnostic.start.offset}-${diagnostic.end.offset}`;
      complaints.set(place, [...(complaints.get(place) ?? []), diagnostic]);
    }
    super([...complaints.values()].map((chain) => explain(code, chain)).join("\n"));
  }
}

function explain(code: string, chain: Diagnostic[]): string {
  const message = [...new Set(chain.map(({ messageText }) => messageText))].join("\n  ");
  const { fileName, start, end } = chain[0];
  if (fileName) return `${message}\n  at ${fileName}:${start.line + 1}:${start.character + 1}`;
  const line = code.split(/\r?\n/)[start.line];
  if (line === undefined) return message;
  const label = `  line ${start.line + 1}: `;
  const width = Math.max(1, Math.min(end.offset - start.offset, line.length - start.character));
  return `${message}\n${label}${line}\n${" ".repeat(label.length + start.character)}${"^".repeat(width)}`;
}

/** The calls that led to an error. A cell's frames lose their positions, which refer to its compiled form. */
function framesOf(error: Error): string[] {
  const frames = String(error.stack)
    .split("\n")
    .filter((line) => /^\s+at /.test(line) && !kernelFrame.test(line) && !/^\s+at evalmachine/.test(line));
  return frames.slice(0, MAX_FRAMES).map((line) => line.replace(/\(evalmachine.*\)/, "(in a cell)"));
}

/** Whatever a cell threw, with a stack only if the message may not be enough. */
export function describeError(error: unknown): ErrorDescription {
  if (!types.isNativeError(error) && !(error instanceof Error)) {
    const evalue = typeof error === "string" ? error : inspect(error);
    return { ename: "Error", evalue, traceback: [`Error: ${evalue}`] };
  }
  const [ename, evalue] = [String(error.name), String(error.message)];
  const traceback = [`${ename}: ${evalue}`];
  const explainsItself = error instanceof CompileError || ename === "FractimeError";
  if (!explainsItself) traceback.push(...framesOf(error));
  if ("partial" in error && error.partial) traceback.push("What was finished is in lastError.partial.");
  return { ename, evalue, traceback };
}
