import { join } from "node:path";
import { expect, test } from "vitest";
import { execute, fractime, outputOf, root, temporaryFolder, writeNotebook } from "../kernel/support.js";
import { privateJupyter, python } from "./jupyter-support.js";

const folder = temporaryFolder();
const env = privateJupyter(folder);

const VALIDATED_CELLS = `
import json, sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], as_version=4)
if sys.argv[2:] == ["execute"]:
    nbclient.NotebookClient(notebook, kernel_name="fractime", allow_errors=True).execute()
nbformat.validate(notebook)
print(json.dumps([cell.outputs for cell in notebook.cells]))`;

test("jupyter_kernel_test passes", () => {
  const { status, stderr } = execute(python, ["-B", join(root, "tests/integration/kernel_conformance.py")], { env });
  expect(status, stderr).toBe(0);
  expect(stderr.match(/\.\.\. ok$/gm)?.length, stderr).toBeGreaterThanOrEqual(9);
});

test("nbclient and fractime run give the same valid notebook", () => {
  const path = writeNotebook(join(folder, "both.ipynb"), [
    'const ode = problem().caputo(0.5).reaction("-u").initial(1); console.log("α"); display(ode)',
    "ode.solve().plot()",
    "ode.solve().toDataFrame()",
    "problem().caputo(-1).solve()",
  ]);
  const theirs = JSON.parse(outputOf(python, ["-c", VALIDATED_CELLS, path, "execute"], { env, cwd: folder }));
  expect(fractime(["run", path, "--in-place", "--allow-errors"]).status).toBe(0);
  const ours = JSON.parse(outputOf(python, ["-W", "error::FutureWarning", "-c", VALIDATED_CELLS, path], { env }));
  expect(ours).toEqual(theirs);
  expect(ours).toMatchObject([
    [{ text: "α\n" }, { output_type: "display_data" }],
    [{ data: { "image/png": expect.any(String) } }],
    [{ data: { "text/html": expect.stringContaining("<table") } }],
    [{ ename: "FractimeError" }],
  ]);
});
