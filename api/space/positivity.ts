import { FractimeError } from "../numerics/errors.js";
import { describePoint } from "./geometry/mesh.js";

/** Sylvester's criterion on the symmetric part of a matrix of two or three rows. */
function isPositiveDefinite(entries: readonly Float64Array[], point: number): boolean {
  const size = entries.length === 4 ? 2 : 3;
  const xx = entries[0][point];
  const yy = entries[size + 1][point];
  const xy = (entries[1][point] + entries[size][point]) / 2;
  const minor = xx * yy - xy * xy;
  if (size === 2 || !(xx > 0 && minor > 0)) return xx > 0 && minor > 0;
  const xz = (entries[2][point] + entries[6][point]) / 2;
  const yz = (entries[5][point] + entries[7][point]) / 2;
  return entries[8][point] * minor + 2 * xy * xz * yz - xx * yz * yz - yy * xz * xz > 0;
}

/** The first of `count` points at which a scalar, or a matrix by rows, is not positive (definite); −1 if there is none. */
export function firstNotPositive(entries: readonly Float64Array[], count: number): number {
  if (entries.length === 1) {
    const values = entries[0];
    for (let point = 0; point < count; point++) if (!(values[point] > 0)) return point;
  } else {
    for (let point = 0; point < count; point++) if (!isPositiveDefinite(entries, point)) return point;
  }
  return -1;
}

/** The refusal of a diffusion coefficient that is not positive (definite) at a point. */
export function notPositive(
  entries: readonly Float64Array[],
  coordinates: readonly Float64Array[],
  point: number,
  t: number,
): FractimeError {
  const size = Math.sqrt(entries.length);
  const values = entries.map((entry) => Number(entry[point].toPrecision(8)));
  const rows = Array.from({ length: size }, (_, row) => `[${values.slice(row * size, (row + 1) * size).join(", ")}]`);
  const found = size === 1 ? `positive, but is ${values[0]}` : `positive definite, but is [${rows.join(", ")}]`;
  return new FractimeError(
    "NOT_POSITIVE",
    `The diffusion coefficient must be ${found} at ${describePoint(coordinates, point)}, t = ${t}. Check its sign, or add a small positive number where it vanishes.`,
  );
}
