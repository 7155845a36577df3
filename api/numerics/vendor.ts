import { createRequire } from "node:module";

/** Loads a library that the build bundled into dist/vendor. It is synchronous, so that it can wait until first use. */
export function loadVendor<Exports>(name: string): Exports {
  return createRequire(import.meta.url)(`#vendor/${name}`) as Exports;
}
