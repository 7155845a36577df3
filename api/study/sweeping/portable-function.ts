import { runInThisContext } from "node:vm";

/** The language's own globals that mean the same in every thread and on every machine. */
const STANDARD_GLOBALS =
  `Array BigInt Boolean Date Error Float32Array Float64Array Infinity Int32Array JSON Map Math NaN Number
  Object RangeError Set String TypeError Uint8Array isFinite isNaN parseFloat parseInt undefined`.split(/\s+/);

/** Keywords that reach outside a function without naming a variable. */
const OUTWARD_KEYWORDS = ["this", "super", "import"];

/** A function's text as an expression; that of a method, `measure(s) { ... }`, needs an object around it. */
export type PortableSource = { readonly source: string } | { readonly obstacle: string };

async function analyze(source: string): Promise<PortableSource> {
  const [acorn, scopes] = await Promise.all([import("acorn"), import("eslint-scope")]);
  const keywords = new Set<string>();
  const program = acorn.parse(source, {
    ecmaVersion: "latest",
    ranges: true,
    onToken: ({ type }) => keywords.add(type.keyword ?? ""),
  });
  const manager = scopes.analyze(program as Parameters<typeof scopes.analyze>[0], { ecmaVersion: 2022 });
  const [outermost, ownName] = manager.scopes;
  const free = outermost.through.map((reference) => reference.identifier.name);
  // A function that names itself may read properties that were set on it from outside.
  const selfReferences = ownName.functionExpressionScope
    ? ownName.variables.filter((v) => v.references.length > 0)
    : [];
  const captured = new Set([
    ...free.filter((name) => !STANDARD_GLOBALS.includes(name)),
    ...selfReferences.map((variable) => variable.name),
    ...OUTWARD_KEYWORDS.filter((keyword) => keywords.has(keyword)),
  ]);
  if (captured.size === 0) return { source };
  // The notebook kernel compiles an earlier cell's variable `x` to `exports.x`.
  const names = [...captured].flatMap((name) => {
    const members = name === "exports" ? [...source.matchAll(/\bexports\.([\p{L}\w$]+)/gu)] : [];
    return members.length > 0 ? members.map((match) => match[1]) : [name];
  });
  return { obstacle: `uses ${[...new Set(names)].join(", ")} from outside itself` };
}

/** The source of a function if scope analysis shows that it captures nothing; otherwise what keeps it from travelling. */
export async function portableSource(callback: (...args: never[]) => unknown): Promise<PortableSource> {
  const text = Function.prototype.toString.call(callback);
  return analyze(`(${text})`)
    .catch(() => analyze(`Object.values({ ${text} })[0]`))
    .catch(() => ({ obstacle: "is a bound or built-in function, whose source cannot be read" }));
}

/** Rebuilds a function from {@link portableSource}. This runs the sender's code, as a batch script or a cell does. */
export function reviveFunction<Callback>(source: string): Callback {
  return runInThisContext(`"use strict"; ${source}`, { filename: "measure" });
}
