import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = process.env.FRACTIME_OUTSIDE_DATA ?? fileURLToPath(new URL("../../../shared/outside", import.meta.url));

/** The path of a third-party test file that the project does not ship, or undefined (with a notice) if it is absent. */
export function outsideFile(name) {
  const path = join(folder, name);
  if (existsSync(path)) return path;
  console.warn(`Skipped: the third-party file ${name} is not present. Set FRACTIME_OUTSIDE_DATA to its folder.`);
  return undefined;
}
