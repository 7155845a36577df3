import { quote } from "../../numerics/checks.js";
import { isMissing, isNumeral } from "./numerals.js";
import type { Line } from "./splitting.js";

/** The parts of a data file. Titles above the header and remarks below the data are dropped. */
export interface Structure {
  readonly header?: Line;
  readonly units?: Line;
  readonly rows: readonly Line[];
  /** For each column, whether it holds numbers. */
  readonly numeric: readonly boolean[];
}

/** Stops with a reason. */
export type Refusal = (reason: string) => never;

const BASE_UNITS = "s|Pa|m|N|V|A|Hz|[Oo]hms?|Ω|K|g|mol|M|[lL]|J|W|F|S|bar|rad";
const OTHER_UNITS =
  "secs?|seconds?|min|minutes?|h|hrs?|hours?|d|days?|y|years?|psi|°[CF]?|deg ?[CF]?|C|%|ppm|a\\.? ?u\\.?|units?|-+";
const UNIT = new RegExp(`^([GMkcmµμunp]?(${BASE_UNITS})|${OTHER_UNITS})(\\^?-?\\d|[²³])?$`);

/** Whether most cells are units, such as "MPa", "1/s", "-" or anything in brackets. */
function looksLikeUnits({ cells }: Line): boolean {
  const isUnit = (cell: string): boolean =>
    /^[([].*[)\]]$/.test(cell) ||
    cell.split(/[/*·]/).every((part) => /^1?$/.test(part.trim()) || UNIT.test(part.trim()));
  const units = cells.filter(isUnit);
  return 2 * units.length >= cells.length && units.some((unit) => unit !== "" && unit !== "1");
}

/** Whether a line is more than a rule of dashes or a row of missing values. */
function hasWords({ cells }: Line): boolean {
  return !cells.every((cell) => /^[-=_\s]*$/.test(cell) || isMissing(cell));
}

/** Whether a line above the data may be a damaged row of data. */
function looksLikeData({ cells }: Line, numericColumns: readonly number[]): boolean {
  const isValue = (cell: string): boolean =>
    (cell !== "" && isMissing(cell)) || isNumeral(cell.replace(/^\(|[)-]$/g, ""));
  const values = numericColumns.filter((column) => isValue(cells[column] ?? ""));
  return values.length > 0 && 2 * values.length >= numericColumns.length;
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}

/** The header and the row of units among the lines above the data: the last that are wide enough. */
function headerOf(above: readonly Line[], width: number): Pick<Structure, "header" | "units"> {
  const named = above.filter(hasWords);
  const fits = (line: Line | undefined): boolean =>
    line !== undefined && (line.isComment ? line.cells.length === width : line.cells.length >= width);
  const plain = named.filter((line) => !line.isComment);
  const [last, before] = (plain.some(fits) ? plain : named).toReversed();
  if (last && fits(before) && looksLikeUnits(last)) return { header: before, units: last };
  return fits(last) ? { header: last } : {};
}

/** Tells the data from what surrounds them. `headerLine` is the header's line, or false if there is none. */
export function structureOf(
  lines: readonly Line[],
  delimiter: string,
  headerLine: number | false | undefined,
  refuse: Refusal,
): Structure {
  const candidates = lines.filter((line) => !line.isComment && line.number > (headerLine || 0));
  const withNumbers = candidates.filter(({ cells }) => cells.some(isNumeral));
  if (withNumbers.length === 0) {
    const last = lines.at(-1);
    refuse(
      last ? `it has no row of numbers. Line ${last.number} reads ${quote(last.cells.join(delimiter))}` : "it is empty",
    );
  }
  const sample = withNumbers.slice(-500);
  const width = commonest(sample.map(({ cells }) => cells.length));
  const holdsNumbers = (among: readonly Line[], column: number): boolean => {
    const present = among.map(({ cells }) => cells[column] ?? "").filter((cell) => !isMissing(cell));
    return 2 * present.filter(isNumeral).length >= present.length;
  };
  const columns = Array.from({ length: width }, (_, column) => column).filter((column) => holdsNumbers(sample, column));
  const isData = ({ cells }: Line): boolean =>
    columns.every((column) => isMissing(cells[column] ?? "") || isNumeral(cells[column])) && cells.some(isNumeral);
  // A lone number, such as a count of rows, may be a title, and "1" may be a unit.
  const first = candidates.findIndex((line, index) => {
    const isSparse = line.cells.filter(isNumeral).length < Math.min(2, columns.length);
    return isData(line) && (!isSparse || index === candidates.length - 1 || isData(candidates[index + 1]));
  });
  if (first < 0) {
    refuse(`no line has numbers in all its columns. Line ${sample[0].number} is ${quote(sample[0].cells)}`);
  }

  const above = lines.filter((line) => line.number < candidates[first].number);
  const given = lines.find((line) => line.number === headerLine);
  if (headerLine && !given) refuse(`header is ${headerLine}, but that line is empty or past the end`);
  const givenUnits = above.find((line) => given && line.number > given.number && looksLikeUnits(line));
  const { header, units } = headerLine === undefined ? headerOf(above, width) : { header: given, units: givenUnits };
  const last = above.findLast((line) => !line.isComment && hasWords(line));
  if (last && last !== given && last !== units && last.cells.length >= width && looksLikeData(last, columns)) {
    const advice = `Correct it, start it with #, or pass { header: ${last.number} } if it names the columns`;
    refuse(`line ${last.number} is neither names nor numbers: ${quote(last.cells)}. ${advice}`);
  }
  if (headerLine === undefined && !header && last && last.cells.length > 1 && delimiter !== " ") {
    const cause = delimiter === "," ? " Decimal commas need semicolons between the columns." : "";
    const counts = `line ${last.number} has ${last.cells.length} names, but the rows have ${width} values`;
    refuse(`${counts}.${cause} If it is a title, pass { header: false }`);
  }

  const isRepeat = (line: Line): boolean =>
    [header, units].some((known) => String(known?.cells) === String(line.cells));
  const end = withNumbers[withNumbers.length - 1].number;
  const rows = candidates.slice(first).filter((line) => line.number <= end && !isRepeat(line));
  const count = header?.cells.length ?? width;
  const ragged = rows.find(({ cells }) => (delimiter === " " ? cells.length !== width : cells.length > count));
  if (ragged) {
    refuse(
      `line ${ragged.number} has ${ragged.cells.length} values, but there are ${count} columns: ${quote(ragged.cells)}`,
    );
  }
  if (delimiter === " " && count !== width) {
    refuse(
      `line ${header?.number} has ${count} words, but the rows have ${width} values. Name them with { header: false, columns: [...] }`,
    );
  }
  return { header, units, rows, numeric: Array.from({ length: count }, (_, column) => holdsNumbers(rows, column)) };
}
