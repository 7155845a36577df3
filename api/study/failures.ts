import { FractimeError } from "../numerics/errors.js";

/** The message of whatever was thrown, less its pointer to `error.partial`, which a row does not have. */
export function reasonOf(error: unknown): string {
  const message = (error as Error | null | undefined)?.message;
  return typeof message === "string" && message !== ""
    ? message.replace(/;[^;]*error\.partial\.$/, ".")
    : String(error);
}

/** Whether the user stopped the work, which no study may record as one failed case. */
export function isInterrupt(error: unknown): boolean {
  const code = (error as { code?: string } | null | undefined)?.code;
  return code === "INTERRUPTED" || code === "ERR_SCRIPT_EXECUTION_INTERRUPTED";
}

/** The result of work that a study can do without, or undefined if it is refused or fails. */
export function ifSolvable<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof FractimeError && !isInterrupt(error)) return undefined;
    throw error;
  }
}
