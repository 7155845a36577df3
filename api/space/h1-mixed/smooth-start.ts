import type { Boundary, FieldEquation } from "../../equation/equation.js";
import { type ScalarFunction, valuesAt } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import { maxNorm } from "../../numerics/vectors.js";
import { isInPart, SIDE_NAMES } from "../geometry/boundary.js";
import { gridCoordinates } from "../geometry/grid.js";
import { initialBoundary } from "../initial-boundary.js";
import type { FluxLine } from "./flux-reader.js";

/** A gap to the boundary value below this share of the datum's size counts as the tail of a wave, not as a jump. */
const NEGLIGIBLE_GAP = 1e-5;

/** Compares each step of f with the trapezoidal rule for f′, and the ends of f with the boundary values. */
function isToldBySlopes(f: ScalarFunction, conditions: readonly Boundary[], x: Float64Array): boolean {
  const width = x[1] - x[0];
  const [values, slopes] = [valuesAt(f, [x], 0), valuesAt(f.derivative("x"), [x], 0)];
  const defects = x
    .slice(1)
    .map((_, node) => values[node + 1] - values[node] - (width * (slopes[node] + slopes[node + 1])) / 2);
  const fitsEnd = (node: number, end: number): boolean => {
    const condition = conditions.find(({ part }) => isInPart([SIDE_NAMES[1][0][end]], part));
    if (!condition) return true;
    const [prescribed] = valuesAt(condition.value, [x.subarray(node, node + 1)], 0);
    return Math.abs(prescribed - values[node]) <= NEGLIGIBLE_GAP * maxNorm(values);
  };
  return maxNorm(defects) <= (width * maxNorm(slopes)) / 4 && [0, x.length - 1].every(fitsEnd);
}

/** Whether the slopes of a field's initial data at the nodes of σ describe those data. They miss jumps, and may be infinite. */
export function startsSmoothly(field: FieldEquation, { start, end, cells, fluxDegree }: FluxLine): boolean {
  const [x] = gridCoordinates([[start, end]], [cells * fluxDegree + 1]);
  try {
    return field.initial.every((f, derivative) =>
      isToldBySlopes(f as ScalarFunction, initialBoundary(field, derivative), x),
    );
  } catch (error) {
    if (error instanceof FractimeError && error.code === "NOT_FINITE") return false;
    throw error;
  }
}
