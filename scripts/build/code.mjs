import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { filesUnder, removeOthers, writeIfChanged } from "./files.mjs";

const common = { platform: "node", format: "esm", target: "node20", charset: "utf8", write: false, logLevel: "silent" };

/** The source files of which something is left in the outputs of an esbuild metafile. */
export function bundledInputs(metafile) {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  return inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path);
}

function save(folder, { outputFiles }) {
  for (const { path, text } of outputFiles) writeIfChanged(path, text);
  const written = outputFiles.map(({ path }) => path);
  removeOthers(filesUnder(folder, ".js"), written);
}

/** One file for the whole library, since Node loads one large file faster than many small ones. */
export async function bundleLibrary() {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

  const result = await build({
    ...common,
    entryPoints: ["api/index.ts"],
    outdir: "dist/api",
    bundle: true,
    external: Object.keys(dependencies).filter((name) => name !== "fft.js"),
    metafile: true,
  });
  save("dist/api", result);
  return bundledInputs(result.metafile);
}

/** File by file, so that the kernel and its cells share the one instance of dist/api/index.js. */
export async function compileKernel() {
  const entryPoints = filesUnder("kernel", ".ts").filter((path) => !path.endsWith(".d.ts"));

  save("dist/kernel", await build({ ...common, entryPoints, outbase: "kernel", outdir: "dist/kernel" }));
}
