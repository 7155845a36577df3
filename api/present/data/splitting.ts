import { papa } from "./csv.js";
import { isNumeral } from "./numerals.js";

/** A line of a data file that is not empty, cut into trimmed cells. Empty cells at its end are dropped. */
export interface Line {
  /** Counted from 1, as an editor does. */
  readonly number: number;
  readonly cells: readonly string[];
  /** Whether it began with #, % or //. */
  readonly isComment: boolean;
}

/** In order of preference where two fit equally well. A space stands for any run of blanks. */
const DELIMITERS = ["\t", ";", ",", "|", " "];
const COMMENT = /^\s*(#+(?!N\/A|NV\b|[A-Z/0]+!)|%+(?![,;\t])|\/\/)\s*/;

function cellsOf(text: string, delimiter: string): string[] {
  if (delimiter === " ") {
    // A unit in brackets belongs to the name before it, as in "time (s)".
    const words = text.match(/"[^"]*"|[^\s([]\S*(?: (?:\([^()]*\)|\[[^[\]]*\]))?|\S+/g) ?? [];
    return words.map((word) => word.replace(/^"(.*)"$/, "$1").trim());
  }
  const quoted = (): string[] => papa().parse<string[]>(text, { delimiter, newline: "\n" }).data[0] ?? [];
  const cells = (text.includes('"') ? quoted() : text.split(delimiter)).map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/s, "$1")
      .trim(),
  );
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** The lines of the text with their numbers. A quoted cell may hold a line break, if it closes within a few lines. */
function recordsOf(text: string): { number: number; text: string }[] {
  const lines = text.split("\n");
  const isUnbalanced = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0;
  const records = [];
  for (let index = 0; index < lines.length; index++) {
    const opens = isUnbalanced(lines[index]) && /(^|[,;\t|])"[^"]*(""[^"]*)*$/.test(lines[index]);
    const more = opens ? lines.slice(index + 1, index + 6).findIndex(isUnbalanced) + 1 : 0;
    records.push({ number: index + 1, text: lines.slice(index, index + more + 1).join(" ") });
    index += more;
  }
  return records.filter((record) => record.text.trim() !== "");
}

/** Cuts the text into lines and cells, by default at the delimiter that yields the most numbers. */
export function splitText(text: string, given?: string): { delimiter: string; lines: Line[] } {
  const records = recordsOf(text);
  // Excel's way of declaring the delimiter.
  const declared = /^"?sep=(.)"?\s*$/i.exec(records[0]?.text ?? "")?.[1];
  if (declared) records.shift();
  const sample = records.filter((record) => !COMMENT.test(record.text)).slice(-200);
  const counts = DELIMITERS.map(
    (candidate) => sample.flatMap((record) => cellsOf(record.text, candidate)).filter(isNumeral).length,
  );
  const delimiter = given ?? declared ?? DELIMITERS[counts.indexOf(Math.max(...counts))];
  const lines = records.map((record) => {
    // A first column that is named "#" is no comment.
    const isComment = COMMENT.test(record.text) && !/^\s*#[,;\t]/.test(record.text);
    return {
      number: record.number,
      cells: cellsOf(isComment ? record.text.replace(COMMENT, "") : record.text, delimiter),
      isComment,
    };
  });
  return { delimiter, lines: lines.filter(({ cells }) => cells.length > 0) };
}
