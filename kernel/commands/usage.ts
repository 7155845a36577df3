import { FractimeError } from "../../api/index.js";

/** Refuses a command line. */
export function refuse(message: string): never {
  throw new FractimeError("INVALID_ARGUMENT", message);
}

/** The value of an option that takes a positive number, if it was given. */
export function positiveOption(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const value = Number(text);
  return value > 0 && value <= 1e6
    ? value
    : refuse(`--${name} must be a number above 0 and at most 1e6, but is "${text}".`);
}
