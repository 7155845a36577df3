// scripts/vendor/<name>.mjs writes dist/vendor/<name>.cjs. If that holds code of other packages, the script also
// writes esbuild's metafile to <name>.meta.json, from which their licences are collected.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { bundledInputs } from "./code.mjs";
import { filesUnder, fingerprint, isCurrent, markCurrent } from "./files.mjs";

function metafileOf(name) {
  const path = `dist/vendor/${name}.meta.json`;
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : { outputs: {} };
}

/** The script, the folders of api/ in which it names a file, and the lock file, which stands for node_modules. */
function sourcesOf(name) {
  const script = `scripts/vendor/${name}.mjs`;
  const folders = readFileSync(script, "utf8").match(/\bapi\/[\w/-]+\//g) ?? [];
  return [script, ...folders.flatMap((folder) => filesUnder(folder, ".ts")), "package-lock.json"];
}

/** Runs the vendor scripts whose sources have changed, and returns the files that their bundles contain. */
export function buildVendors() {
  const scripts = filesUnder("scripts/vendor", ".mjs").filter((path) => dirname(path) === "scripts/vendor");
  const names = scripts.map((path) => basename(path, ".mjs"));
  const failed = [];
  for (const name of names) {
    const built = existsSync(`dist/vendor/${name}.cjs`);
    if (built && isCurrent(`vendor-${name}`, fingerprint(sourcesOf(name)))) continue;
    const { status } = spawnSync(process.execPath, [`scripts/vendor/${name}.mjs`], { stdio: ["ignore", 2, 2] });
    if (status === 0) markCurrent(`vendor-${name}`, fingerprint(sourcesOf(name)));
    else failed.push(`scripts/vendor/${name}.mjs`);
  }
  if (failed.length > 0) throw new Error(`Failed: ${failed.join(", ")}.`);
  return names.flatMap((name) => bundledInputs(metafileOf(name)));
}
