import { renameSync, rmSync, writeFileSync } from "node:fs";
import { FractimeError } from "./errors.js";

/**
 * Writes a file whole or not at all: the content goes to a neighbouring file, which then takes the name.
 * @example
 * writeWhole("errors.tex", table.toLatex());
 */
export function writeWhole(path: string, content: string | Uint8Array): void {
  const draft = `${path}.${process.pid}.part`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (cause) {
    const code = (cause as NodeJS.ErrnoException).code;
    if (code !== "ENOTDIR") rmSync(draft, { force: true });
    const reason = code === "ENOENT" ? "its folder does not exist" : (cause as Error).message;
    throw new FractimeError("INVALID_FILE", `Cannot write "${path}": ${reason}.`, { cause });
  }
}
