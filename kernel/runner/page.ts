import { readFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { escapeHtml } from "../html.js";
import { renderMarkdown } from "./markdown.js";
import { type Cell, type MimeData, type Notebook, type Output, textOf } from "./notebook.js";

const IMAGE_TYPES: Record<string, string> = {
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
};

/** Whatever HTML a cell holds, the page runs no script and fetches nothing. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'none'; base-uri 'none'";

const STYLE = `
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; font: 16px/1.55 system-ui, sans-serif; color: #1f2328; background: #fff; }
h1, h2, h3 { line-height: 1.25; margin: 1.6em 0 0.6em; }
a { color: #0b62b4; }
pre, code { font: 13px/1.45 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
pre { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; }
:not(pre) > code { padding: 0.1em 0.3em; border-radius: 3px; background: #f3f4f6; }
.input, .text pre { margin: 1rem 0 0.5rem; padding: 0.7rem 0.9rem; border-radius: 5px; background: #f3f4f6; }
.output { margin: 0.5rem 0 1rem; padding: 0 0.9rem; overflow-x: auto; font-size: 14px; }
.stderr, .error { padding: 0.5rem; background: #fdeeee; }
img { max-width: 100%; }
table { margin: 0.5rem 0; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; border-bottom: 1px solid #d8dce1; }
table:has(th:nth-child(11)) { font-size: 12px; }
table:has(th:nth-child(11)) :is(th, td) { padding: 0.2rem 0.35rem; }
.text th:not([align]) { text-align: left; }
blockquote { margin-left: 0; padding-left: 1rem; border-left: 3px solid #d8dce1; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", "DejaVu Math TeX Gyre", math; }
math[display="block"] { margin: 0.8rem 0; }
mtable[columnalign^="right left"] > mtr > mtd:nth-child(odd) { text-align: right; text-align: -webkit-right; }
mtable[columnalign^="right left"] > mtr > mtd:nth-child(even) { text-align: left; text-align: -webkit-left; }
`;

/** The first image in a bundle. A notebook holds SVG as text and the other types in base64. */
function imageUrl(data: MimeData): string | undefined {
  const type = Object.values(IMAGE_TYPES).find((candidate) => candidate in data);
  if (!type) return undefined;
  const text = textOf(data[type]);
  return `data:${type};base64,${type === "image/svg+xml" ? Buffer.from(text).toString("base64") : text.replace(/\s/g, "")}`;
}

function embedImage(address: string, cell: Cell, folder: string): string | undefined {
  if (address.startsWith("data:")) return address;
  if (address.startsWith("attachment:")) return imageUrl(cell.attachments?.[address.slice("attachment:".length)] ?? {});
  const type = IMAGE_TYPES[extname(address).toLowerCase()];
  try {
    return type && `data:${type};base64,${readFileSync(resolve(folder, decodeURI(address)), "base64")}`;
  } catch {
    return undefined;
  }
}

function preformatted(text: string, kind: string): string {
  return `<pre class="${escapeHtml(kind)}">${escapeHtml(stripVTControlCharacters(text))}</pre>`;
}

/** The static form that Jupyter would choose. */
function renderData(data: MimeData): string {
  if ("text/html" in data) return textOf(data["text/html"]);
  const marked = data["text/markdown"] ?? data["text/latex"];
  if (marked) return renderMarkdown(textOf(marked), (address) => (address.startsWith("data:") ? address : undefined));
  const plain = textOf(data["text/plain"] ?? "");
  const image = imageUrl(data);
  return image ? `<img src="${escapeHtml(image)}" alt="${escapeHtml(plain)}">` : preformatted(plain, "plain");
}

function renderOutput(output: Output): string {
  if (output.output_type === "stream") return preformatted(textOf(output.text), output.name);
  if (output.output_type === "error") return preformatted(output.traceback.join("\n"), "error");
  return renderData(output.data);
}

function renderCell(cell: Cell, folder: string): string {
  const source = textOf(cell.source);
  if (cell.cell_type === "markdown") {
    return `<section class="text">${renderMarkdown(source, (address) => embedImage(address, cell, folder))}</section>`;
  }
  if (source.trim() === "") return "";
  const outputs = (cell.outputs ?? []).map((output) => `<div class="output">${renderOutput(output)}</div>`);
  return `<section>${preformatted(source, "input")}${outputs.join("\n")}</section>`;
}

/** A notebook as one HTML page that needs no other file. Images are looked up from `folder`. */
export function renderPage(notebook: Notebook, name: string, folder: string): string {
  const prose = notebook.cells.filter((cell) => cell.cell_type === "markdown").map((cell) => textOf(cell.source));
  const title = /^# +(.+)/m.exec(prose.join("\n"))?.[1] ?? name;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
${notebook.cells.map((cell) => renderCell(cell, folder)).join("\n")}
</body>
</html>
`;
}
