// Notebook files, in version 4 of nbformat.
import { readFileSync } from "node:fs";
import { FractimeError } from "../../api/index.js";

/** Text that a file may hold whole or as a list of lines. */
export type Multiline = string | string[];

export type MimeData = Record<string, unknown>;

export type Output =
  | { output_type: "stream"; name: string; text: Multiline }
  | { output_type: "display_data"; data: MimeData; metadata: object }
  | { output_type: "execute_result"; data: MimeData; metadata: object; execution_count: number | null }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

export interface Cell {
  cell_type: string;
  id?: string;
  source: Multiline;
  metadata: { tags?: string[]; execution?: unknown };
  attachments?: Record<string, MimeData>;
  execution_count?: number | null;
  outputs?: Output[];
}

export interface Notebook {
  cells: Cell[];
  metadata: { kernelspec?: { language?: string }; language_info?: object };
  nbformat: number;
  nbformat_minor: number;
}

/** {@link Multiline} text as one string. */
export function textOf(text: unknown): string {
  return Array.isArray(text) ? text.join("") : String(text);
}

function isCell(cell: Partial<Cell> | null): boolean {
  const hasSource = [cell?.source].flat().every((line) => typeof line === "string");
  return hasSource && ["code", "markdown", "raw"].includes(String(cell?.cell_type));
}

/** Fills in what the format requires and a notebook written by hand tends to lack. */
function completed(notebook: Notebook): Notebook {
  const nbformat_minor = notebook.nbformat_minor ?? 5;
  const taken = new Set(notebook.cells.map(({ id }) => id));
  let serial = 0;
  const cells = notebook.cells.map((cell) => {
    do serial++;
    while (taken.has(`cell-${serial}`));
    const id = nbformat_minor >= 5 ? { id: `cell-${serial}` } : {};
    const results = cell.cell_type === "code" ? { execution_count: null, outputs: [] } : {};
    return { ...id, ...results, ...cell, metadata: cell.metadata ?? {} };
  });
  return { ...notebook, cells, metadata: notebook.metadata ?? {}, nbformat_minor };
}

/** Reads and checks a notebook file. */
export function readNotebook(path: string): Notebook {
  const refuse = (reason: string): never => {
    throw new FractimeError("INVALID_FILE", `Cannot read the notebook "${path}": ${reason}.`);
  };
  let notebook: Notebook;
  try {
    notebook = JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return refuse(code === "ENOENT" ? "there is no such file" : code ? message : `it is not JSON (${message})`);
  }
  if (notebook?.nbformat !== 4 || !Array.isArray(notebook.cells)) refuse("it is not a notebook in nbformat 4");
  const broken = notebook.cells.findIndex((cell) => !isCell(cell));
  if (broken >= 0) refuse(`cell ${broken + 1} needs a cell_type (code, markdown or raw) and a source`);
  return completed(notebook);
}

/** The text of a notebook file, with sorted keys and sources split in lines as Jupyter writes them. */
export function serializeNotebook(notebook: Notebook): string {
  const sorted = <Fields extends object>(fields: Fields): Fields =>
    Object.fromEntries(Object.entries(fields).sort(([left], [right]) => (left < right ? -1 : 1))) as Fields;
  const cells = notebook.cells.map((cell) => {
    const source = textOf(cell.source).match(/[^\n]*\n|[^\n]+/g) ?? [];
    return sorted({ ...cell, source, outputs: cell.outputs?.map(sorted) });
  });
  return `${JSON.stringify(sorted({ ...notebook, cells }), null, 1)}\n`;
}
