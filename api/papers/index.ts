import { checkChoice } from "../numerics/checks.js";
import { alikhanovLinearized } from "./alikhanov-linearized.js";
import type { PaperDefinition } from "./framework/definition.js";
import { Paper } from "./framework/paper.js";

const DEFINITIONS: readonly PaperDefinition[] = [alikhanovLinearized];

/**
 * All the papers whose methods and tables fractime recomputes.
 * @example
 * papers().map(({ key }) => key);
 */
export function papers(): Paper[] {
  return DEFINITIONS.map((definition) => new Paper(definition));
}

/**
 * One paper, by its key.
 * @example
 * paper("alikhanov-linearized").reproduce();
 */
export function paper(key: string): Paper {
  const keys = DEFINITIONS.map((definition) => definition.key);
  return new Paper(DEFINITIONS[keys.indexOf(checkChoice("The key of a paper", key, keys))]);
}
