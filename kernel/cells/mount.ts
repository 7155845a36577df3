import Module, { createRequire } from "node:module";
import { dirname, posix } from "node:path";
import { packageRoot } from "../identity.js";
import { ts } from "./tslab.js";

type ResolveFilename = (request: string, ...rest: unknown[]) => string;

const require = createRequire(import.meta.url);

/** Makes the compiler see fractime and Node's types in `<folder>/node_modules`, whatever is really there. */
function mountTypes(folder: string): void {
  const modules = posix.join(folder.replaceAll("\\", "/"), "node_modules");
  const library = `${modules}/fractime`;
  const typeRoot = `${modules}/@types`;
  const mounts = [
    [library, packageRoot],
    [`${typeRoot}/node`, dirname(require.resolve("@types/node/package.json"))],
  ];
  const isWithin = (path: string, parent: string): boolean => `${path}/`.startsWith(`${parent}/`);
  const locate = (path: string): string => {
    const mount = mounts.find(([apparent]) => isWithin(path, apparent));
    return mount ? mount[1] + path.slice(mount[0].length) : path;
  };

  const real = { ...ts.sys } as Required<typeof ts.sys>;
  const unwatched = { close: (): void => {} };
  Object.assign(ts.sys, {
    readFile: (path, encoding) => {
      const text = real.readFile(locate(path), encoding);
      // tslab stops at ES2022, which lacks `findLast`.
      return path === `${library}/dist/api/index.d.ts` ? `/// <reference lib="es2023" />\n${text}` : text;
    },
    fileExists: (path) => real.fileExists(locate(path)),
    directoryExists: (path) => path === typeRoot || real.directoryExists(locate(path)),
    // Under its apparent path, the compiler can name a type of the library as import("fractime/...").
    realpath: (path) => (isWithin(path, library) ? path : real.realpath(locate(path))),
    // Other packages' global types are left out: they slow the start, and an import still finds its own.
    getDirectories: (path) =>
      path.endsWith("/@types") ? (path === typeRoot ? ["node"] : []) : real.getDirectories(path),
    // Only the user's own modules are watched. Watching folders would walk every node_modules above the notebook.
    watchFile: (path, ...rest) => (path.includes("/node_modules/") ? unwatched : real.watchFile(path, ...rest)),
    watchDirectory: () => unwatched,
  } satisfies Partial<typeof ts.sys>);
}

/** Makes `require("fractime")` give the instance that the kernel itself has loaded. */
function mountCode(): void {
  const entry = require.resolve("fractime");
  const loader = Module as unknown as { _resolveFilename: ResolveFilename };
  const resolve = loader._resolveFilename.bind(Module);
  loader._resolveFilename = (request, ...rest) => (request === "fractime" ? entry : resolve(request, ...rest));
}

/** Lets a notebook in any folder import fractime, with its types. */
export function mountLibrary(folder: string): void {
  mountTypes(folder);
  mountCode();
}
