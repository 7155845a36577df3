import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The files under a folder whose names end as given, sorted, with forward slashes. */
export function filesUnder(folder, ending) {
  if (!existsSync(folder)) return [];
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(ending));
  return names.map((name) => join(folder, name).replaceAll("\\", "/")).sort();
}

/** Replaces a file in one step, unless it already has this content. */
export function writeIfChanged(path, text) {
  if (existsSync(path) && readFileSync(path, "utf8") === text) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.part`;
  writeFileSync(draft, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(draft, path);
}

/** Removes what an earlier build made from sources that are gone. */
export function removeOthers(found, wanted) {
  const kept = new Set(wanted.map((path) => resolve(path)));
  for (const path of found) {
    if (!kept.has(resolve(path))) rmSync(path, { force: true });
  }
}

/** A hash of the names and contents of files. */
export function fingerprint(paths) {
  const hash = createHash("sha256");
  for (const path of paths) hash.update(path).update(existsSync(path) ? readFileSync(path) : "absent");
  return hash.digest("hex");
}

/** Whether a step last ran on inputs with this fingerprint. */
export function isCurrent(step, print) {
  const stamp = `dist/stamps/${step}`;
  return existsSync(stamp) && readFileSync(stamp, "utf8") === print;
}

export function markCurrent(step, print) {
  writeIfChanged(`dist/stamps/${step}`, print);
}
