import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { outputOf, root, temporaryFolder, writeNotebook } from "../kernel/support.js";
import { privateJupyter, python } from "./jupyter-support.js";
import { snippetsOf } from "./snippets.js";

const scratch = temporaryFolder();
const clone = join(scratch, "clone");
// What `npm run` says about this project must not reach the npm of another.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^NODE_ENV$/.test(name)),
);

/** E_{1/2}(-π²), the model problem at x = 1/2 and t = 1. */
const MODEL_VALUE = 0.0568753387;
const MODEL = "problem().caputo(0.5).mesh(graded).scheme(alikhanov).solve()";

const TYPED_PROGRAM = `import { alikhanov, graded, problem } from "fractime";
const solution = ${MODEL};
export const rows: number = solution.toDataFrame().shape[0];
// @ts-expect-error
solution.toDataFrame().shape.noSuchMethod();
// @ts-expect-error
problem().noSuchTerm();
`;

/** A repository that holds the working tree as it would be committed. */
beforeAll(() => {
  const files = outputOf("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: root });
  for (const file of files.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(clone, file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Snapshot"]]) {
    outputOf("git", args, { cwd: clone });
  }
});

test("npm start works on a fresh clone, and changes no tracked file", () => {
  const printed = outputOf("npm", ["start"], { cwd: clone, env });
  expect(printed).toMatch(/published.*computed/i);
  expect(readFileSync(/is at (.*\.html)/.exec(printed)[1], "utf8")).toMatch(/<table.*<img|<img.*<table/s);
  expect(outputOf("git", ["status", "--porcelain"], { cwd: clone })).toBe("");
});

const sources = {
  "npm pack": () => {
    outputOf(process.execPath, ["scripts/ensure-built.mjs"], { cwd: clone, env });
    return join(clone, outputOf("npm", ["pack", "--silent"], { cwd: clone, env }).trim());
  },
  "a git URL": () => `git+${pathToFileURL(clone)}`,
};

describe.each(Object.keys(sources))("installed from %s", (source) => {
  const cwd = join(scratch, source);
  const installed = join(cwd, "node_modules/fractime");
  const command = join(cwd, "node_modules/.bin/fractime");

  beforeAll(() => {
    mkdirSync(cwd);
    writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
    outputOf("npm", ["install", "--prefer-offline", "--no-audit", sources[source]()], { cwd, env });
  });

  test("the package has its licences, and no leftovers of the build", () => {
    expect(readdirSync(installed)).toEqual(expect.arrayContaining(["LICENSE", "README.md", "datasets", "notebooks"]));
    expect(readdirSync(join(installed, "dist")).sort()).toEqual(["THIRD-PARTY-NOTICES", "api", "kernel", "vendor"]);
  });

  test("the library solves, tabulates and draws in plain Node", () => {
    const program = `import { alikhanov, graded, problem } from "fractime";
      const solution = ${MODEL};
      console.log(JSON.stringify([solution.at({ x: 0.5 }), solution.toDataFrame().columns, await solution.plot().toSVG()]));`;
    writeFileSync(join(cwd, "plain.js"), program);
    const [value, columns, picture] = JSON.parse(outputOf(process.execPath, ["plain.js"], { cwd }));
    expect(value).toBeCloseTo(MODEL_VALUE, 3);
    expect(columns).toEqual(["t", "x", "u"]);
    expect(picture).toMatch(/^<svg/);
  });

  test.each([
    ["typescript", "nodenext", "nodenext"],
    ["@tslab/typescript-for-tslab", "esnext", "node"],
  ])("its declarations are sound and resolve in %s", (compiler, module, moduleResolution) => {
    writeFileSync(join(cwd, "typed.ts"), TYPED_PROGRAM);
    const checks = { strict: true, esModuleInterop: true, skipDefaultLibCheck: true, noEmit: true, types: [] };
    const compilerOptions = { ...checks, target: "es2022", module, moduleResolution };
    writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["typed.ts"] }));
    expect(outputOf(process.execPath, [join(root, "node_modules", compiler, "lib/tsc.js")], { cwd })).toBe("");
  });

  test("a cell of plain tslab imports it, with its types", () => {
    const program = `const node = require("tslab/dist/converter").createConverter();
      const executor = require("tslab/dist/executor").createExecutor(process.cwd(), { node, close: node.close }, { log: console.log, error: console.log });
      executor.execute('import { gamma } from "fractime"; gamma(5)').then(() => executor.execute('gamma("5")')).then(executor.close);`;
    expect(outputOf(process.execPath, ["--input-type=commonjs", "-e", program], { cwd })).toMatch(
      /^24\n.*not assignable/,
    );
  });

  test("the README's snippets run in its kernel", () => {
    const snippets = snippetsOf(join(installed, "README.md"));
    expect(snippets).not.toEqual([]);
    outputOf(command, ["run", writeNotebook(join(cwd, "readme.ipynb"), snippets), "--output", "readme.html"], { cwd });
    expect(readFileSync(join(cwd, "readme.html"), "utf8")).toContain("<img");
  });

  test("Jupyter finds its kernel, for a notebook in another folder", () => {
    const path = writeNotebook(join(scratch, "far.ipynb"), [`const solution = ${MODEL};`, "solution.at({ x: 0.5 })"]);
    const script = `import nbclient, nbformat, sys
notebook = nbclient.execute(nbformat.read(sys.argv[1], as_version=4), kernel_name="fractime")
print(notebook.cells[1].outputs[0].data["text/plain"])`;
    const printed = outputOf(python, ["-c", script, path], { cwd: scratch, env: privateJupyter(cwd, command) });
    expect(Number(printed)).toBeCloseTo(MODEL_VALUE, 3);
  });

  test("fractime reproduce recomputes a paper", () => {
    expect(outputOf(command, ["reproduce", "alikhanov-linearized"], { cwd })).toMatch(/published.*computed/i);
  });
});
