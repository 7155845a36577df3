import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;

/** Text saved as UTF-16 becomes UTF-8, and a byte-order mark is dropped. */
function withoutByteOrderMark(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const littleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0x24 && bytes[1] === 0);
  const bigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] === 0x24);
  if (!littleEndian && !bigEndian) return bytes;
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  return Buffer.from((bigEndian ? pairs.swap16() : pairs).toString("utf16le").replace(/^\ufeff/, ""));
}

/** Reads the numbers of a Gmsh file, as text or as bytes, and says where it was when something is wrong. */
export class GmshCursor {
  /** Set by the header of a binary file. */
  encoding?: { readonly littleEndian: boolean; readonly sizeBytes: number };
  /** Whether the numbers at hand are bytes. Some parts of a binary file are text. */
  binary = false;
  /** Where the item that was read last begins. */
  itemStart = 0;
  private offset = 0;
  private readonly bytes: Buffer;
  private readonly view: DataView;

  constructor(
    private readonly path: string,
    bytes: Buffer,
  ) {
    this.bytes = withoutByteOrderMark(bytes);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** Refuses the file, naming the line of a text file or the byte offset in a binary one. */
  fail(problem: string, at: number = this.itemStart): never {
    const place = this.encoding ? `byte offset ${at}` : `line ${this.lineAt(at)}`;
    const advice = "Export the mesh again from Gmsh, in format 4.1 or 2.2.";
    throw new FractimeError("INVALID_FILE", `Cannot read "${this.path}", ${place}: ${problem}. ${advice}`);
  }

  /** Whether anything but white space is left. */
  hasMore(): boolean {
    while (this.offset < this.bytes.length && this.bytes[this.offset] <= SPACE) this.offset++;
    return this.offset < this.bytes.length;
  }

  /** The next word of text. `what` names it in messages. */
  word(what: string): string {
    const found = this.hasMore();
    this.itemStart = this.offset;
    if (!found) this.fail(`the file ends where ${what} should be`);
    while (this.offset < this.bytes.length && this.bytes[this.offset] > SPACE) this.offset++;
    return this.bytes.toString("latin1", this.itemStart, Math.min(this.offset, this.itemStart + 400));
  }

  expect(keyword: string): void {
    const word = this.word(keyword);
    if (word !== keyword) this.fail(`expected ${keyword}, but found ${quote(word)}`);
  }

  /** The rest of the line, trimmed: UTF-8 if it is valid as such, else Latin-1. */
  restOfLine(): string {
    this.itemStart = this.offset;
    while (this.offset < this.bytes.length && !this.isLineBreak(this.offset)) this.offset++;
    const line = this.bytes.subarray(this.itemStart, this.offset);
    if (this.bytes[this.offset] === CARRIAGE_RETURN) this.offset++;
    if (this.bytes[this.offset] === LINE_FEED) this.offset++;
    const text = line.toString("utf8");
    return (text.includes("\ufffd") ? line.toString("latin1") : text).trim();
  }

  /** In text, a record fills its line. Checking that stops a lost or extra number from shifting all later ones. */
  endRecord(what: string, recordStart: number): void {
    if (this.binary) return;
    for (let at = recordStart; at < this.offset; at++) {
      if (this.isLineBreak(at)) this.fail(`${what} has too few numbers`, recordStart);
    }
    const rest = this.restOfLine();
    if (rest !== "") this.fail(`${what} is followed by the surplus ${quote(rest)}`);
  }

  /** Moves past a keyword, whatever lies before it. */
  skipPast(keyword: string): void {
    const at = this.bytes.indexOf(keyword, this.offset, "latin1");
    if (at < 0) this.fail(`this section is never closed by ${quote(keyword)}`);
    this.offset = at + keyword.length;
  }

  /** A real number that may overflow, as the bounds of an empty entity do. */
  anyReal(what: string): number {
    return this.binary ? this.view.getFloat64(this.take(8, what), this.encoding?.littleEndian) : this.text(what);
  }

  real(what: string): number {
    const value = this.anyReal(what);
    if (!Number.isFinite(value)) this.fail(`${what} is ${value}`);
    return value;
  }

  integer(what: string): number {
    if (this.binary) return this.view.getInt32(this.take(4, what), this.encoding?.littleEndian);
    const value = this.text(what);
    if (!Number.isSafeInteger(value)) this.fail(`${what} must be a whole number, but is ${value}`);
    return value;
  }

  /** A `size_t` of format 4.1. */
  size(what: string): number {
    if (!this.binary || this.encoding?.sizeBytes !== 8) return this.integer(what);
    return Number(this.view.getBigUint64(this.take(8, what), this.encoding.littleEndian));
  }

  /** Returns a number of items that was just read, if the rest of the file could hold as many. */
  plausible(count: number, what: string): number {
    if (count < 0) this.fail(`${what} is ${count}`);
    if (count > this.bytes.length - this.offset) this.fail(`${what} is ${count}, but the file ends before that many`);
    return count;
  }

  private text(what: string): number {
    const word = this.word(what);
    if (!DECIMAL.test(word)) this.fail(`expected ${what}, but found ${quote(word)}`);
    return Number(word);
  }

  private take(length: number, what: string): number {
    this.itemStart = this.offset;
    if (this.offset + length > this.bytes.length) this.fail(`the file ends where ${what} should be`);
    this.offset += length;
    return this.itemStart;
  }

  private isLineBreak(at: number): boolean {
    return this.bytes[at] === LINE_FEED || this.bytes[at] === CARRIAGE_RETURN;
  }

  private lineAt(offset: number): number {
    const terminator = this.bytes.includes(LINE_FEED) ? LINE_FEED : CARRIAGE_RETURN;
    let line = 1;
    for (let at = 0; at < offset; at++) if (this.bytes[at] === terminator) line++;
    return line;
  }
}
