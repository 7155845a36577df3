import { checkNumber } from "../../numerics/checks.js";

/** A paper's parameter that counts something and that no part of the method checks. */
export function checkCount(name: string, count: number, least: number = 0): number {
  return checkNumber(name, count, { integer: true, min: least });
}
