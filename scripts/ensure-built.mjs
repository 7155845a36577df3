// Installs and builds whatever is missing or stale. It uses only Node itself, since it runs first on a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { root } from "./build/files.mjs";

process.chdir(root);

function readJson(path) {
  return JSON.parse(readFileSync(path, "utf8"));
}

/** Cells load the library with require(), which takes ES modules from Node 20.19 and 22.12 on. */
function checkNode() {
  if (process.features.require_module) return;
  console.error(`fractime needs Node 20.19, 22.12 or later, but this is ${process.version}.`);
  process.exit(1);
}

/** Whether each package of the lock file is there in its version. npm writes its own record last. */
function isInstalled() {
  if (!existsSync("node_modules/.package-lock.json")) return false;
  const locked = Object.entries(readJson("package-lock.json").packages);
  return locked.every(([folder, { version, optional, devOptional }]) => {
    if (folder === "" || optional || devOptional) return true;
    return existsSync(`${folder}/package.json`) && readJson(`${folder}/package.json`).version === version;
  });
}

checkNode();
if (isInstalled()) {
  await import("./build.mjs");
} else {
  console.error("Installing the dependencies and building. This happens once.");
  // npm runs the build itself, as the `prepare` script.
  const { status } = spawnSync("npm install --include=dev --no-save", { shell: true, stdio: ["ignore", 2, 2] });
  process.exitCode = status ?? 1;
}
