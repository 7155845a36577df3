import { appendFileSync, readFileSync } from "node:fs";
import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { writeWhole } from "../../numerics/files.js";
import { reasonOf } from "../failures.js";
import { unwrapNumbers, wrapNumbers } from "../saving/lossless.js";
import { isRecord } from "../saving/shapes.js";
import type { Measured } from "./case.js";

/**
 * The finished cases of a sweep, in a file of JSON lines that only ever grows. The first line holds the format, its
 * version and a digest of what all cases share. Each other line is one case.
 */
export interface Checkpoint {
  find(key: string): Measured | undefined;
  /** `setting` is there for people who read the file. */
  add(key: string, setting: object, values: Measured): void;
}

const FORMAT = "fractime-checkpoint";
const VERSION = 1;

function parseLine(line: string): Record<string, unknown> | undefined {
  try {
    const parsed: unknown = JSON.parse(line);
    return isRecord(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

function readIfPresent(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "ENOENT") return "";
    throw new FractimeError("INVALID_FILE", `Cannot read the checkpoint "${path}": ${reasonOf(cause)}.`, { cause });
  }
}

function checkHeader(path: string, header: Record<string, unknown> | undefined, study: string): void {
  let fault: string;
  if (header?.format !== FORMAT) fault = "is not a checkpoint of a sweep";
  else if (header.version !== VERSION) fault = `has version ${quote(header.version)}, and fractime reads ${VERSION}`;
  else if (header.study !== study) fault = "is the checkpoint of a different problem, method, measure or options";
  else return;
  throw new FractimeError("INVALID_FILE", `"${path}" ${fault}. It was left as it is: choose another checkpoint path.`);
}

/** Opens or starts the checkpoint of the study with this digest. A file that is anything else is never written to. */
export function openCheckpoint(path: string, study: string): Checkpoint {
  const text = readIfPresent(path);
  const [header, ...lines] = text.split("\n").map(parseLine);
  if (text === "") writeWhole(path, `${JSON.stringify({ format: FORMAT, version: VERSION, study })}\n`);
  else checkHeader(path, header, study);

  // A line that a kill cut short does not parse. Its case runs again, and the next line starts afresh.
  const finished = new Map<unknown, Measured>();
  for (const line of lines) if (isRecord(line?.values)) finished.set(line.key, unwrapNumbers(line.values) as Measured);
  let lineBreak = text === "" || text.endsWith("\n") ? "" : "\n";

  return {
    find: (key) => finished.get(key),
    add(key: string, setting: object, values: Measured): void {
      try {
        appendFileSync(path, `${lineBreak}${JSON.stringify(wrapNumbers({ key, setting, values }))}\n`, { flush: true });
        lineBreak = "";
      } catch (cause) {
        throw new FractimeError("INVALID_FILE", `Cannot write the checkpoint "${path}": ${reasonOf(cause)}.`, {
          cause,
        });
      }
    },
  };
}
