// `npm start`: runs the quickstart through the kernel, prints its last table and says where the page is.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./build/files.mjs";

const source = "notebooks/01-quickstart.ipynb";
const executed = join(root, "output", "01-quickstart.ipynb");
const page = join(root, "output", "01-quickstart.html");

console.log(`Running ${source} in the fractime kernel ...`);
const command = ["dist/kernel/cli.js", "run", source, "--output", executed, "--output", page];
const { status, stderr } = spawnSync(process.execPath, command, { cwd: root, encoding: "utf8" });
if (status !== 0) {
  console.error(stderr);
  process.exit(1);
}

const { cells } = JSON.parse(readFileSync(executed, "utf8"));
const reproduction = cells.findLast(({ outputs, source }) => outputs && source.join("").includes(".reproduce("));
console.log(`\n${reproduction.source.join("")}\n`);
for (const { data, text } of reproduction.outputs) console.log(data?.["text/plain"] ?? text);
console.log(`\nThe whole notebook, with its charts, is at ${page}`);
