import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const manifestPath = createRequire(import.meta.url).resolve("fractime/package.json");

/** The folder of the fractime package that this kernel belongs to. */
export const packageRoot: string = dirname(manifestPath);

export const version: string = JSON.parse(readFileSync(manifestPath, "utf8")).version;

/** What a notebook records about its kernel. */
export const kernelspec = { display_name: "fractime (TypeScript)", language: "typescript", name: "fractime" };

/** The command that starts a kernel. */
export function kernelCommand(connectionFile: string): string[] {
  return [process.execPath, join(packageRoot, "dist", "kernel", "main.js"), connectionFile];
}

/** How front ends highlight and save cells. The version is that of the compiler in tslab. */
export const languageInfo = {
  // JupyterLab reads `mode`; the classic notebook reads `name` and `typescript`.
  codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
  file_extension: ".ts",
  mimetype: "text/typescript",
  name: "typescript",
  version: "5.0.4",
};

/** The version of Jupyter's messaging protocol. */
export const PROTOCOL_VERSION = "5.3";

/** The content of a kernel_info_reply. */
export const kernelInfo = {
  status: "ok",
  protocol_version: PROTOCOL_VERSION,
  implementation: "fractime",
  implementation_version: version,
  language_info: languageInfo,
  banner: `fractime ${version}: time-fractional differential equations in TypeScript`,
  help_links: [],
};
