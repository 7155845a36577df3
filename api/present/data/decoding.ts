import { readFileSync, statSync } from "node:fs";
import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";

/** Reading takes about forty times a file's size in memory. */
const MOST_BYTES = 50e6;

/** The first bytes of files that are mistaken for CSV. */
const BINARY_FORMATS: readonly (readonly [string, string])[] = [
  ["PK\x03\x04", "a spreadsheet or a zip archive. Save it as CSV"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook. Save it as CSV"],
  ["\x1f\x8b", "compressed. Unpack it first"],
];

function bytesOf(path: string): Buffer {
  try {
    const { size } = statSync(path);
    if (size <= MOST_BYTES) return readFileSync(path);
    const message = `${quote(path)} has ${Math.ceil(size / 1e6)} MB, but readData takes ${MOST_BYTES / 1e6} MB. Thin or split it.`;
    throw new FractimeError("TOO_LARGE", message);
  } catch (cause) {
    if (cause instanceof FractimeError) throw cause;
    const reasons: Record<string, string> = {
      ENOENT: `there is no such file. Paths start from ${process.cwd()}`,
      EISDIR: "it is a folder",
    };
    const reason = reasons[(cause as NodeJS.ErrnoException).code ?? ""] ?? (cause as Error).message;
    throw new FractimeError("INVALID_FILE", `Cannot read ${quote(path)}: ${reason}.`, { cause });
  }
}

/** UTF-16 shows by its byte-order mark, or by the zero half of each digit. What is not UTF-8 is taken as Windows-1252. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString("latin1", 0, 2);
  if (start === "\xff\xfe") return "utf-16le";
  if (start === "\xfe\xff") return "utf-16be";
  const zeros = [0, 0];
  for (const [index, byte] of bytes.subarray(0, 2000).entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.max(...zeros) > Math.min(bytes.length, 2000) / 8) return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
  return Buffer.from(bytes.toString("utf8")).equals(bytes) ? "utf-8" : "windows-1252";
}

/** The text of a data file, with plain line ends and without the invisible marks that editors leave. */
export function readText(path: string, encoding?: string): string {
  const bytes = bytesOf(path);
  const refuse = (reason: string): never => {
    throw new FractimeError("INVALID_FILE", `Cannot read ${quote(path)}: ${reason}.`);
  };
  const binary = BINARY_FORMATS.find(([start]) => bytes.toString("latin1", 0, start.length) === start);
  if (binary) refuse(`it is ${binary[1]}`);
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding ?? encodingOf(bytes));
  } catch {
    const message = `readData: encoding must be a name such as "utf-8" or "windows-1251", but is ${quote(encoding)}.`;
    throw new FractimeError("INVALID_ARGUMENT", message);
  }
  // As a stream, since Node 20's shortcut for whole buffers reads Windows-1252 as Latin-1.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  if (text.includes("\0")) refuse("it is not text in UTF-8, UTF-16 or a Windows code page. Save it as CSV in UTF-8");
  return text
    .replace(/\r+\n|\r/g, "\n")
    .replace(/[\ufeff\u200b\u200e\u200f]/g, "")
    .replaceAll("\x1a", "")
    .normalize("NFC");
}
