/** The stable codes of {@link FractimeError}. */
export type ErrorCode =
  | "INVALID_ARGUMENT"
  | "INVALID_ORDER"
  | "INVALID_FORMULA"
  | "INVALID_FILE"
  | "UNKNOWN_NAME"
  | "MISSING_DATA"
  | "INCOMPATIBLE_METHOD"
  | "NOT_FINITE"
  | "NOT_POSITIVE"
  | "NOT_KEPT"
  | "NOT_SERIALIZABLE"
  | "NO_CONVERGENCE"
  | "SINGULAR_SYSTEM"
  | "BLOW_UP"
  | "OUTSIDE_DOMAIN"
  | "TOO_LARGE"
  | "EXECUTOR_FAILED"
  | "INTERRUPTED";

/**
 * Every refusal and failure of fractime. The message names the cause and what to try; `code` is stable.
 * @example
 * try { problem().caputo(-1); } catch (error) { (error as FractimeError).code; } // "INVALID_ORDER"
 */
export class FractimeError extends Error {
  override readonly name: string = "FractimeError";
  /** The time at which a solve failed, if it failed midway. */
  declare time?: number;
  /** What was finished before the failure: the `Solution` up to the last good step, or a sweep's `Table`. */
  declare partial?: unknown;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}
