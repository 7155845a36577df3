import { boundsOf } from "../geometry/mesh.js";
import type { QuadratureBatch } from "../space.js";

/** Reads grid functions at runs of grid points: trapezoidal weights, and differences of second order as gradients. */
export function gridReader(
  coordinates: readonly Float64Array[],
  grid: readonly number[],
): (first: number, count: number) => QuadratureBatch {
  const strides = [1, grid[0], grid[0] * grid[1]];
  const widths = boundsOf(coordinates).map(([low, high], axis) => (high - low) / (grid[axis] - 1));
  // For each axis and point: −1 on the low side, 1 on the high side, 0 between.
  const sides = grid.map((points, axis) =>
    new Int8Array(coordinates[0].length).map((_, node) => {
      const step = Math.floor(node / strides[axis]) % points;
      return Number(step === points - 1) - Number(step === 0);
    }),
  );
  const weights = coordinates[0].map((_, node) =>
    widths.reduce((weight, width, axis) => (weight * width) / (sides[axis][node] === 0 ? 1 : 2), 1),
  );
  const differentiate = (axis: number, u: Float64Array, first: number, count: number, out: Float64Array): void => {
    const stride = strides[axis];
    const side = sides[axis];
    const scale = 1 / (2 * widths[axis]);
    for (let node = first; node < first + count; node++) {
      const inward = -side[node] * stride;
      let difference: number;
      if (inward === 0) difference = u[node + stride] - u[node - stride];
      else if (grid[axis] === 2) difference = 2 * side[node] * (u[node] - u[node + inward]);
      else difference = side[node] * (3 * u[node] - 4 * u[node + inward] + u[node + 2 * inward]);
      out[node - first] = scale * difference;
    }
  };
  return (first, count) => ({
    count,
    coordinates: coordinates.map((values) => values.subarray(first, first + count)),
    weights: weights.subarray(first, first + count),
    values: (unknowns, out) => out.set(unknowns.subarray(first, first + count)),
    gradients(unknowns, out): void {
      for (let axis = 0; axis < grid.length; axis++) differentiate(axis, unknowns, first, count, out[axis]);
    },
  });
}
