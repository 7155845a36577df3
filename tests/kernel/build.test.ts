import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { execute, root, temporaryFolder } from "./support.js";

const folder = temporaryFolder();

test("importing the library loads no other package", () => {
  const bundle = readFileSync(join(root, "dist/api/index.js"), "utf8");
  const imported = [...bundle.matchAll(/^import [^;]*?"([^"]+)";$/gm)].map(([, name]) => name);
  expect(imported).toContain("node:module");
  expect(imported.filter((name) => !name.startsWith("node:"))).toEqual([]);
});

test("the notices name what is bundled", () => {
  const notices = readFileSync(join(root, "dist/THIRD-PARTY-NOTICES"), "utf8");
  for (const name of ["danfojs-node", "mathjs", "@tensorflow/tfjs-core", "@stdlib/math-base-special-gamma"]) {
    expect(notices).toContain(`\n${name} `);
  }
});

test("the linter refuses imports that point up or across the layers, and no others", () => {
  const refused = {
    "kernel/deep.ts": "../api/solve/solve.js",
    "api/papers/deep.ts": "../time/mesh.js",
    "api/study/up.ts": "../problem/problem.js",
    "api/time/nested/across.ts": "../../space/space.js",
    "api/numerics/barrel.ts": "../index.js",
  };
  const allowed = {
    "kernel/public.ts": "../api/index.js",
    "api/papers/public.ts": "../index.js",
    "api/solve/down.ts": "../time/mesh.js",
  };
  for (const [path, target] of Object.entries({ ...refused, ...allowed })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), `export * from "${target}";\n`);
  }
  copyFileSync(join(root, "biome.json"), join(folder, "biome.json"));
  const { stderr } = execute(join(root, "node_modules/.bin/biome"), ["lint", "--vcs-enabled=false", "--colors=off"], {
    cwd: folder,
  });
  const flagged = [...stderr.matchAll(/^(\S+\.ts):.* lint\/style\/noRestrictedImports/gm)].map(([, path]) => path);
  expect(flagged.sort()).toEqual(Object.keys(refused).sort());
});
