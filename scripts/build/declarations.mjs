import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import { filesUnder, fingerprint, isCurrent, markCurrent, removeOthers, writeIfChanged } from "./files.mjs";

const DANFO_TYPES = "dist/vendor/danfo-types/danfojs-node/src/index.js";

/** Users get Danfo inside this package, so its types must be found there too. */
function withOwnDanfo(path, text) {
  return text.replaceAll('"danfojs-node"', JSON.stringify(relative(dirname(path), DANFO_TYPES).replaceAll("\\", "/")));
}

/** Emits the declarations of the public API without checking types, which is the job of `npm run typecheck`. */
export async function emitDeclarations() {
  const sources = [...filesUnder("api", ".ts"), "tsconfig.json", "scripts/build/declarations.mjs"];
  const print = fingerprint(sources);
  if (existsSync("dist/api/index.d.ts") && isCurrent("declarations", print)) return;

  const { default: ts } = await import("typescript");
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd());
  const program = ts.createProgram(["api/index.ts"], { ...options, noCheck: true, emitDeclarationOnly: true });
  const written = [];
  const { diagnostics } = program.emit(undefined, (path, text) => {
    writeIfChanged(path, withOwnDanfo(path, text));
    written.push(path);
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  removeOthers(filesUnder("dist/api", ".d.ts"), written);
  markCurrent("declarations", print);
}
