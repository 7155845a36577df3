import { checkNumber, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Computed } from "../../solve/computed.js";

/** The one time `t`, or a list of `times`. */
export interface TimeSelection {
  readonly t?: number;
  readonly times?: readonly number[];
}

/** A time, and the unknowns at it. */
export interface Moment {
  readonly t: number;
  unknowns(field: number): Float64Array;
}

/** The last stored time: the final time, unless the solve failed midway. */
export function lastTime({ trajectory }: Computed): number {
  return trajectory.times[trajectory.times.length - 1];
}

/** The moment at any time that can be read, by default the last. */
export function momentAt(computed: Computed, t: number = lastTime(computed)): Moment {
  checkNumber("The time t", t);
  return { t, unknowns: (field) => computed.trajectory.at(field, t) };
}

/** The moment of a stored level. */
export function momentOfLevel({ trajectory }: Computed, level: number): Moment {
  return { t: trajectory.times[level], unknowns: (field) => trajectory.level(field, level) };
}

/** The moments that were asked for, or undefined if none was. */
export function chosenMoments(computed: Computed, { t, times }: TimeSelection): Moment[] | undefined {
  if (times === undefined) return t === undefined ? undefined : [momentAt(computed, t)];
  if (t !== undefined) throw new FractimeError("INVALID_ARGUMENT", "Give either t or times, not both.");
  if (!Array.isArray(times) || times.length === 0) {
    throw new FractimeError("INVALID_ARGUMENT", `times must be a list such as [0.5, 1], but is ${quote(times)}.`);
  }
  return times.map((time) => momentAt(computed, checkNumber("Each of times", time)));
}

/** The moments of all stored levels. */
export function storedMoments(computed: Computed): Moment[] {
  return computed.trajectory.times.map((_, level) => momentOfLevel(computed, level));
}
