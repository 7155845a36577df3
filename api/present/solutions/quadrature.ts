import { FractimeError } from "../../numerics/errors.js";
import type { Computed } from "../../solve/computed.js";
import type { CellRule } from "../../space/space.js";

/** The points of a rule on the whole domain, one array for each axis, and weights that add up to the domain's size. */
export interface Quadrature {
  readonly x: Float64Array;
  readonly y?: Float64Array;
  readonly z?: Float64Array;
  readonly weights: Float64Array;
}

function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let start = 0;
  for (const part of parts) {
    whole.set(part, start);
    start += part.length;
  }
  return whole;
}

/** The rule on all cells of a solve's space. */
export function quadratureOf(computed: Computed, rule: CellRule | undefined): Quadrature {
  if (computed.equation.dimension === 0) {
    throw new FractimeError("INVALID_ARGUMENT", "quadrature() integrates over space, but the problem has no domain.");
  }
  const batches = Array.from(computed.reconstruction.quadrature(rule), ({ count, coordinates, weights }) =>
    [weights, ...coordinates].map((column) => column.slice(0, count)),
  );
  const [weights, x, y, z] = batches[0].map((_, column) => joined(batches.map((batch) => batch[column])));
  return { x, ...(y && { y }), ...(z && { z }), weights };
}
