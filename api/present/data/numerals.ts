/** The character before a number's fraction. */
export type DecimalMark = "." | ",";

const MISSING = /^(|[-–—?]|--|[+-]?nan|n\/?a|<na>|null|none|missing|#(n\/a|nv|div\/0!|value!|num!|ref!))$/i;
const INFINITE = /^([+-]?)(inf|infinity|∞)$/i;

/** Digits, perhaps in groups of three, then a fraction and an exponent, which Fortran writes with a D. */
const NUMERALS: Readonly<Record<DecimalMark, RegExp>> = {
  ".": /^([+-]?)(\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+)(?:\.(\d*))?(?:[ed]([+-]?\d+))?$/i,
  ",": /^([+-]?)(\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,(\d+))?(?:[ed]([+-]?\d+))?$/i,
};

/** Whether a cell says that it has no value. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** The number in a cell under the given convention, or undefined if it is none. */
export function parseNumber(cell: string, decimal: DecimalMark): number | undefined {
  // A spreadsheet keeps a number as text behind an apostrophe, or as ="1.5".
  const bare = cell.replace(/^'|^="(.*)"$/, "$1").replace(/[−–]/g, "-");
  const text = bare.replace(/[！-～]/g, (fullWidth) => fullWidth.normalize("NFKC"));
  const infinite = INFINITE.exec(text);
  if (infinite) return infinite[1] === "-" ? -Infinity : Infinity;
  const [, sign, whole = "", fraction = "", exponent = "0"] = NUMERALS[decimal].exec(text) ?? [];
  if (whole === "" && fraction === "") return undefined;
  return Number(`${sign}${whole.replace(/\D/g, "")}.${fraction}e${exponent}`);
}

/** Whether a cell is a number under either convention. */
export function isNumeral(cell: string): boolean {
  return parseNumber(cell, ".") !== undefined || parseNumber(cell, ",") !== undefined;
}
