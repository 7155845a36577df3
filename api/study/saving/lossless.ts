import { isRecord } from "./shapes.js";

function mapLeaves(value: unknown, convert: (item: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(convert);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item)]));
}

/** JSON turns NaN and ±Infinity into null and −0 into 0. This wraps them, so that a result travels unchanged. */
export function wrapNumbers(value: unknown): unknown {
  if (Object.is(value, -0)) return { $number: "-0" };
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  return mapLeaves(value, wrapNumbers);
}

/** The inverse of {@link wrapNumbers}. */
export function unwrapNumbers(value: unknown): unknown {
  return isRecord(value) && typeof value.$number === "string" ? Number(value.$number) : mapLeaves(value, unwrapNumbers);
}
