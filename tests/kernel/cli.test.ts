import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fractime, root, temporaryFolder, writeNotebook } from "./support.js";

const folder = temporaryFolder();
const inFolder = (name) => join(folder, name);
const read = (path) => readFileSync(path, "utf8");

test("--version and --help", () => {
  expect(fractime(["--version"]).stdout.trim()).toBe(JSON.parse(read(join(root, "package.json"))).version);
  expect(fractime(["run", "--help"]).stdout).toMatch(/fractime install.*fractime run.*fractime reproduce/s);
});

test.each([
  [["walk"], /no command "walk"/],
  [["run", "absent.ipynb"], /"absent.ipynb": there is no such file/],
  [["run", "one.ipynb", "--output", "out.pdf"], /must end in .ipynb or .html/],
  [["run", "one.ipynb", "--timeout", "soon"], /--timeout must be a number/],
  [["install", "--everywhere"], /Unknown option '--everywhere'/],
])("refuses %j", (args, message) => {
  writeNotebook(inFolder("one.ipynb"), ["1"]);
  const { status, stderr } = fractime(args, { cwd: folder });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("install needs no other program", () => {
  expect(fractime(["install"], { env: { PATH: "", JUPYTER_DATA_DIR: folder } }).status).toBe(0);
  const { argv, language } = JSON.parse(read(inFolder("kernels/fractime/kernel.json")));
  expect([existsSync(argv[1]), argv[2], language]).toEqual([true, "{connection_file}", "typescript"]);
});

test("run stores outputs with nothing of this machine or hour, and writes a page", () => {
  const expected = { cell_type: "code", source: "throw 1", metadata: { tags: ["raises-exception"], execution: {} } };
  const path = writeNotebook(inFolder("good.ipynb"), [
    { cell_type: "markdown", source: "$x^2$" },
    expected,
    "gamma(5)",
  ]);
  const { status } = fractime(["run", path, "--in-place", "-o", inFolder("new/good.html")], { env: { PATH: "" } });
  expect(status).toBe(0);
  const { cells, metadata } = JSON.parse(read(path));
  expect(metadata.kernelspec.name).toBe("fractime");
  expect(cells[1].metadata).toEqual({ tags: ["raises-exception"] });
  expect(cells[2].outputs).toEqual([
    { output_type: "execute_result", execution_count: 2, data: { "text/plain": "24" }, metadata: {} },
  ]);
  expect(read(path)).not.toContain(root);
  expect(read(inFolder("new/good.html"))).toMatch(/<math.*gamma\(5\).*>24</s);
});
