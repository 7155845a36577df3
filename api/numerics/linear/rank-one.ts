import { addScaled, dot } from "../vectors.js";
import type { RankOneMatrix } from "./types.js";

/** The matrix left · rightᵀ. It keeps both vectors, so their owner may rewrite them before each `prepare`. */
export function rankOneMatrix(left: Float64Array, right: Float64Array): RankOneMatrix {
  return {
    kind: "rankOne",
    left,
    right,
    multiplyAdd(scale: number, x: Float64Array, y: Float64Array): void {
      addScaled(scale * dot(right, x), left, y);
    },
  };
}
