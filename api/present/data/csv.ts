import { createRequire } from "node:module";
import type * as Papa from "papaparse";
import { textOf } from "../text.js";

/** Papa Parse, loaded on first use. */
export function papa(): typeof Papa {
  return createRequire(import.meta.url)("papaparse");
}

/** CSV with every digit of each number. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvOf(header: readonly string[], rows: readonly (readonly unknown[])[]): string {
  const lines = [header, ...rows].map((row) => row.map((cell) => (typeof cell === "number" ? cell : textOf(cell))));
  return `${papa().unparse(lines, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}
