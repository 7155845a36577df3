// Completion, hover text and the console's "is this input finished?". Jupyter counts positions in code points,
// and the compiler in UTF-16 units.
import type { DiagnosticWithLocation, QuickInfo, SymbolDisplayPart } from "@tslab/typescript-for-tslab";
import type { CompletionInfo } from "tslab/dist/converter.js";
import type { Executor } from "tslab/dist/executor.js";
import type { Content } from "../protocol/wire.js";
import { descendants, parse } from "./syntax.js";
import { isCompleteCode, ts } from "./tslab.js";

function toUnits(code: string, codePoints: number): number {
  return [...code].slice(0, codePoints).join("").length;
}

function toCodePoints(code: string, units: number): number {
  return [...code.slice(0, units)].length;
}

function findCompletions(executor: Executor, code: string, position: number): CompletionInfo {
  const literal = descendants(parse(code))
    .filter(ts.isStringLiteralLike)
    .find((node) => node.getStart() < position && position < node.end + (node.isUnterminated ? 1 : 0));
  try {
    const found = executor.complete(code, position);
    if (!literal) return found;
    const start = literal.getStart() + 1;
    const names = (found.original?.entries ?? []).map(({ name }) => name);
    return { start, end: position, candidates: names.filter((name) => name.startsWith(code.slice(start, position))) };
  } catch {
    // tslab gives the compiler no file system to complete the path of an import with.
    return { start: position, end: position, candidates: [] };
  }
}

/** The content of a complete_reply. */
export function complete(executor: Executor, code: string, cursor: number): Content {
  const { start, end, candidates } = findCompletions(executor, code, toUnits(code, cursor));
  // tslab lists the names that start as typed first, then those that only contain it.
  const starting = candidates.filter((name) => name.startsWith(code.slice(start, end)));
  const matches = [...new Set(starting.length > 0 ? starting : candidates)];
  const [cursor_start, cursor_end] = [toCodePoints(code, start), toCodePoints(code, end)];
  return { status: "ok", matches, cursor_start, cursor_end, metadata: {} };
}

function hoverText({ displayParts, documentation, tags = [] }: QuickInfo): string {
  const textOf = (parts: SymbolDisplayPart[] = []): string => parts.map(({ text }) => text).join("");
  const signature = textOf(displayParts)
    .replace(/^\(alias\) /, "")
    .replace(/\nimport \S+$/, "");
  const notes = tags.map(({ name, text }) => (name === "example" ? "Example:\n" : `@${name} `) + textOf(text));
  return [signature, textOf(documentation), ...notes].filter(Boolean).join("\n\n");
}

/** Describes the name at the cursor or, failing that, the function whose arguments are being typed. */
export function inspect(executor: Executor, code: string, cursor: number): Content {
  const position = toUnits(code, cursor);
  const call = descendants(parse(code))
    .filter(ts.isCallExpression)
    .findLast((node) => node.arguments.pos <= position && code.slice(node.end, position).trim() === "");
  const info = executor.inspect(code, position) ?? (call && executor.inspect(code, call.expression.end - 1));
  return { status: "ok", found: Boolean(info), data: info ? { "text/plain": hoverText(info) } : {}, metadata: {} };
}

/** The content of an is_complete_reply. */
export function isComplete(code: string): Content {
  const { parseDiagnostics } = parse(code) as unknown as { parseDiagnostics: DiagnosticWithLocation[] };
  if (parseDiagnostics.length === 0) return { status: "complete" };
  const { completed, indent = "" } = isCompleteCode(code);
  const endsInTemplate = String(parseDiagnostics[0].messageText).startsWith("Unterminated template");
  return !completed || endsInTemplate ? { status: "incomplete", indent } : { status: "invalid" };
}
