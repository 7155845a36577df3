import { createHash } from "node:crypto";
import { isPart } from "../setting.js";
import { isRecord } from "./shapes.js";

function canonical(_key: string, value: unknown): unknown {
  if (isPart(value)) return [value.kind, value.name, value.options];
  if (typeof value === "function") return ["function", String(value)];
  if (typeof value === "number" && !Number.isFinite(value)) return ["number", String(value)];
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)));
}

/** A short digest that ignores the order of keys. Parts count by name and options, callbacks by their source text. */
export function fingerprint(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value, canonical)).digest("hex").slice(0, 32);
}
