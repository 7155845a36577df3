import { legendreValues } from "../../numerics/quadrature.js";

/** The number of polynomials of at most this degree on an interval or a triangle. */
export function polynomialCount(dimension: number, degree: number): number {
  return dimension === 1 ? degree + 1 : ((degree + 1) * (degree + 2)) / 2;
}

/** The Jacobi polynomial P_n^(a,0)(s), by its three-term recurrence. */
function jacobi(n: number, a: number, s: number): number {
  let previous = 1;
  let current = ((a + 2) * s + a) / 2;
  for (let m = 2; m <= n; m++) {
    const sum = 2 * m + a;
    const lead = (sum - 1) * (sum * (sum - 2) * s + a * a);
    const next = (lead * current - 2 * (m + a - 1) * (m - 1) * sum * previous) / (2 * m * (m + a) * (sum - 2));
    previous = current;
    current = next;
  }
  return n === 0 ? 1 : current;
}

/** Fills `out` with the Legendre polynomials on [0, 1], scaled to mean square one. */
export function intervalBasis(x: number, out: Float64Array): Float64Array {
  legendreValues(x, out);
  for (let n = 1; n < out.length; n++) out[n] *= Math.sqrt(2 * n + 1);
  return out;
}

/**
 * Fills `out` with orthogonal polynomials of mean square one on the reference interval or triangle, by rising degree.
 * On the triangle they are those of Dubiner (1991, "Spectral methods on triangles and other domains"):
 * (1 − y)^p P_p((2x + y − 1)/(1 − y)) P_q^(2p+1,0)(2y − 1), with the first two factors by a recurrence without division.
 */
export function simplexBasis(dimension: number, x: number, y: number, out: Float64Array): Float64Array {
  if (dimension === 1) return intervalBasis(x, out);
  let previous = 0;
  let collapsed = 1;
  for (let p = 0; polynomialCount(2, p) <= out.length; p++) {
    for (let q = 0; polynomialCount(2, p + q) <= out.length; q++) {
      const norm = Math.sqrt((2 * p + 1) * (p + q + 1));
      out[polynomialCount(2, p + q - 1) + p] = norm * collapsed * jacobi(q, 2 * p + 1, 2 * y - 1);
    }
    const next = ((2 * p + 1) * (2 * x + y - 1) * collapsed - p * (1 - y) ** 2 * previous) / (p + 1);
    previous = collapsed;
    collapsed = next;
  }
  return out;
}
