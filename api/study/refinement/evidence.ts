import type { Computed } from "../../solve/computed.js";
import type { StudyOptions } from "../options.js";
import type { Setting } from "../setting.js";
import type { SolveWith } from "./yardstick.js";

/** One level of a series, with what was measured on it. */
export interface Level {
  readonly setting: Setting;
  readonly computed: Computed;
  readonly reference?: Computed;
  readonly error: number;
}

/** What is known of a finished series. */
export interface Evidence {
  readonly refined: readonly string[];
  readonly options: StudyOptions;
  readonly coarsest: Level;
  readonly finest: Level;
  /** The observed and the expected order between the two finest levels. */
  readonly order: number | null;
  readonly expected: number | null;
  /** Whether each level was compared with the next, so that whatever was held fixed cancels. */
  readonly successive: boolean;
  readonly solveWith: SolveWith;
}

/** An observed order this close to the expected one counts as clean. */
const ORDER_SLACK = 0.1;

/** Whether the last order is the expected one. */
export function looksClean({ order, expected }: Evidence): boolean {
  return order !== null && expected !== null && Math.abs(order - expected) <= ORDER_SLACK;
}
