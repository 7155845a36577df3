import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fractime, outputOf, root, temporaryFolder, writeNotebook } from "../kernel/support.js";
import { python } from "./jupyter-support.js";
import { snippetsOf } from "./snippets.js";

const MAX_NOTEBOOK_BYTES = 500_000;
const VALIDATE = "import nbformat, sys; nbformat.validate(nbformat.read(sys.argv[1], as_version=4))";

const scratch = temporaryFolder();
const filesIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(ending) && !name.includes(".ipynb_checkpoints"))
    .map((name) => join(folder, name));
const outputsOf = (path) =>
  JSON.parse(readFileSync(path, "utf8"))
    .cells.filter((cell) => cell.cell_type === "code" && cell.source.length > 0)
    .map(({ execution_count, outputs }) => ({ execution_count, outputs }));
/** What kinds of thing each cell shows. The numbers themselves include timings. */
const shapeOf = (cells) =>
  cells.map(({ outputs }) => outputs.flatMap(({ data }) => (data ? [Object.keys(data).sort()] : [])));

describe.each(filesIn("notebooks", ".ipynb"))("%s", (name) => {
  const path = join(root, name);

  test("is valid, small and stored with its outputs", () => {
    outputOf(python, ["-c", VALIDATE, path]);
    expect(statSync(path).size).toBeLessThan(MAX_NOTEBOOK_BYTES);
    expect(readFileSync(path, "utf8")).not.toContain(root);
    const cells = outputsOf(path);
    expect(cells.map((cell) => cell.execution_count)).toEqual(cells.map((_, index) => index + 1));
    expect(cells.flatMap(({ outputs }) => outputs).filter(({ output_type }) => output_type === "error")).toEqual([]);
  });

  test("runs, and shows the kinds of output that it has stored", () => {
    const fresh = join(scratch, "fresh.ipynb");
    const { status, stderr } = fractime(["run", path, "--output", fresh]);
    expect(status, stderr).toBe(0);
    expect(shapeOf(outputsOf(fresh))).toEqual(shapeOf(outputsOf(path)));
  });
});

const pages = ["README.md", ...filesIn("docs", ".md")].filter((page) => snippetsOf(join(root, page)).length > 0);

test.each(pages)("the snippets of %s run as the cells of one notebook", (page) => {
  // A snippet may write files, and may read datasets/ as it would from the project's root.
  const folder = join(scratch, page);
  mkdirSync(folder, { recursive: true });
  symlinkSync(join(root, "datasets"), join(folder, "datasets"));
  const path = writeNotebook(join(folder, "snippets.ipynb"), snippetsOf(join(root, page)));
  const { status, stderr } = fractime(["run", path, "--in-place"]);
  expect(status, stderr).toBe(0);
});
