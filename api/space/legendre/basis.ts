/**
 * The basis of degree N on [0, 1], in the shifted Legendre polynomials Pₖ: the two boundary modes 1 − ξ and ξ, then
 * Pₖ − Pₖ₊₂ for k = 0..N − 2, which vanish at both ends (Shen, 1994, "Efficient spectral-Galerkin method I").
 * Each mode has at most two Legendre coefficients and its derivative has one, so the matrices are banded.
 */
import { legendreValues, type Rule } from "../../numerics/quadrature.js";

/** The Legendre expansion of a mode or of its derivative, as pairs of degree and coefficient. */
function expansion(mode: number, differentiated: boolean): (readonly [number, number])[] {
  const slope = mode === 0 ? -1 : 1;
  if (differentiated) return mode < 2 ? [[0, slope]] : [[mode - 1, -2 * (2 * mode - 1)]];
  const lower: [number, number] = mode < 2 ? [0, 0.5] : [mode - 2, 1];
  return [lower, mode < 2 ? [1, slope / 2] : [mode, -1]];
}

/** The exact integral over [0, 1] of the product of two modes, either of which may be differentiated. */
export function modeIntegral(test: number, testSlope: boolean, trial: number, trialSlope: boolean): number {
  let sum = 0;
  for (const [degree, left] of expansion(test, testSlope)) {
    for (const [other, right] of expansion(trial, trialSlope)) {
      if (other === degree) sum += (left * right) / (2 * degree + 1);
    }
  }
  return sum;
}

/** Writes every mode at ξ to `values`, and its derivative along an axis of this length to `slopes`. */
export function evaluateModes(xi: number, length: number, values: Float64Array, slopes: Float64Array): void {
  const polynomials = legendreValues(xi, values);
  for (let mode = values.length - 1; mode >= 2; mode--) {
    slopes[mode] = (-2 * (2 * mode - 1) * polynomials[mode - 1]) / length;
    values[mode] = polynomials[mode - 2] - polynomials[mode];
  }
  values[0] = 1 - xi;
  values[1] = xi;
  slopes[0] = -1 / length;
  slopes[1] = 1 / length;
}

/** The Gauss-Lobatto rule on [0, 1] with degree + 1 nodes: the ends and the zeros of P′_N, by Newton's method. */
export function gaussLobatto(degree: number): Rule {
  const nodes = new Float64Array(degree + 1);
  const weights = new Float64Array(degree + 1);
  const polynomials = new Float64Array(degree + 1);
  for (let j = 0; 2 * j <= degree; j++) {
    let xi = Math.sin((Math.PI * j) / (2 * degree)) ** 2;
    for (let iteration = 0, step = 1; iteration < 50 && Math.abs(step) > 1e-15; iteration++) {
      legendreValues(xi, polynomials);
      // With s = 2ξ − 1, s P_N − P_(N−1) is a multiple of (1 − s²) P′_N, and its derivative in s is (N + 1) P_N.
      step = ((2 * xi - 1) * polynomials[degree] - polynomials[degree - 1]) / (2 * (degree + 1) * polynomials[degree]);
      xi -= step;
    }
    nodes[j] = xi;
    nodes[degree - j] = 1 - xi;
    weights[j] = 1 / (degree * (degree + 1) * legendreValues(xi, polynomials)[degree] ** 2);
    weights[degree - j] = weights[j];
  }
  return { nodes, weights };
}

/** The matrix, by rows, that takes values at the Lobatto nodes to the modes of their interpolant. */
export function interpolationMatrix({ nodes, weights }: Rule): Float64Array {
  const count = nodes.length;
  const degree = count - 1;
  const matrix = new Float64Array(count * count);
  const polynomials = new Float64Array(count);
  for (let node = 0; node < count; node++) {
    legendreValues(nodes[node], polynomials);
    // The Legendre coefficient of degree m is (mode m + 2) − (mode m), which is solved from the top down.
    for (let mode = degree; mode >= 2; mode--) {
      const coefficient = weights[node] * polynomials[mode] * (mode === degree ? degree : 2 * mode + 1);
      matrix[mode * count + node] = (mode + 2 < count ? matrix[(mode + 2) * count + node] : 0) - coefficient;
    }
  }
  matrix[0] = 1;
  matrix[count + degree] = 1;
  return matrix;
}
