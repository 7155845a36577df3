// tslab's internal modules, which is why its version is pinned. They are required rather than imported,
// since an import would first scan the compiler's nine megabytes for the names that it exports.
import { createRequire } from "node:module";

const requireFromTslab: NodeJS.Require = createRequire(createRequire(import.meta.url).resolve("tslab"));

/** The compiler that tslab embeds. */
export const ts: typeof import("@tslab/typescript-for-tslab") = requireFromTslab("@tslab/typescript-for-tslab");

export const { createConverter, isCompleteCode }: typeof import("tslab/dist/converter.js") =
  requireFromTslab("./converter.js");

export const { createExecutor }: typeof import("tslab/dist/executor.js") = requireFromTslab("./executor.js");

/** Routes the output of `import { display } from "tslab"`. */
export function onTslabDisplay(show: (content: Record<string, unknown>, isUpdate: boolean) => void): void {
  requireFromTslab("./jupyter.js").lastWriteDisplayData = show;
}
