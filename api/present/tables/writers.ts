import { counted, escapeHtml, escapeMarkdown } from "../text.js";
import { type Layout, remarksOf } from "./layout.js";

/** The written cells. Past `limit` rows, the middle gives way to a row of dots and a note says so. */
function cellsOf(layout: Layout, limit: number): { cells: string[][]; notes: readonly string[] } {
  const { columns, rows, notes } = layout;
  const write = (row: object): string[] => columns.map((column) => column.text(row));
  if (rows.length <= limit) {
    const size = layout.size ?? (rows.length === 0 ? "No rows." : undefined);
    return { cells: rows.map(write), notes: size ? [size, ...notes] : notes };
  }
  const end = Math.floor(limit / 3);
  const cells = [...rows.slice(0, end).map(write), columns.map(() => "…"), ...rows.slice(-end).map(write)];
  const size = layout.size ?? `${counted(rows.length, "row")}, of which the first and last ${end} are shown.`;
  return { cells, notes: [size, ...notes] };
}

/** Pads each column to one width, numbers to the right. */
function aligned({ columns }: Layout, lines: readonly string[][]): string[][] {
  const widths = columns.map((_, index) => lines.reduce((widest, line) => Math.max(widest, line[index].length), 3));
  return lines.map((line) =>
    line.map((cell, index) => (columns[index].numeric ? cell.padStart(widths[index]) : cell.padEnd(widths[index]))),
  );
}

/** The table for a terminal. */
export function plainTable(layout: Layout, limit: number): string {
  const { cells, notes } = cellsOf(layout, limit);
  const lines = aligned(layout, [layout.columns.map((column) => column.title), ...cells]);
  const [header, ...body] = lines.map((line) => line.join("  ").trimEnd());
  const rule = "-".repeat(Math.min(120, lines[0].join("  ").length));
  const remarks = remarksOf({ ...layout, notes });
  return [layout.title, header, rule, ...body, ...remarks].filter((line) => line !== undefined).join("\n");
}

/** The whole table in GitHub's Markdown. */
export function markdownTable(layout: Layout): string {
  const { cells } = cellsOf(layout, Infinity);
  const titles = layout.columns.map((column) => column.title);
  const [header, ...body] = aligned(
    layout,
    [titles, ...cells].map((line) => line.map(escapeMarkdown)),
  );
  const rule = header.map(({ length }, index) => "-".repeat(length - 1) + (layout.columns[index].numeric ? ":" : "-"));
  const table = [header, rule, ...body].map((line) => `| ${line.join(" | ")} |`).join("\n");
  const remarks = remarksOf(layout);
  return `${[table, ...remarks.map(escapeMarkdown)].join("\n\n")}\n`;
}

/** The table for a notebook, which styles it further. The classes keep MathJax away from dollar signs in the text. */
export function htmlTable(layout: Layout, limit: number): string {
  const { cells, notes } = cellsOf(layout, limit);
  const row = (tag: string, line: readonly string[]): string => {
    const styled = line.map((cell, index) => {
      const style = layout.columns[index].numeric ? "text-align:right;white-space:nowrap" : "text-align:left";
      return `<${tag} style="${style}">${escapeHtml(cell)}</${tag}>`;
    });
    return `<tr>${styled.join("")}</tr>`;
  };
  const header = row(
    "th",
    layout.columns.map((column) => column.title),
  );
  const body = cells.map((line) => row("td", line)).join("");
  const warningStyle = "border-left:3px solid #e69f00;padding-left:8px";
  return [
    '<div class="fractime-table tex2jax_ignore mathjax_ignore">',
    layout.title ? `<p><strong>${escapeHtml(layout.title)}</strong></p>` : "",
    `<table cellpadding="6" style="margin-left:0;table-layout:auto"><thead>${header}</thead><tbody>${body}</tbody></table>`,
    ...notes.map((note) => `<p><small>${escapeHtml(note)}</small></p>`),
    ...layout.warnings.map(
      (warning) => `<p style="${warningStyle}"><strong>Warning:</strong> ${escapeHtml(warning)}</p>`,
    ),
    "</div>",
  ].join("");
}
