import stdlibDigamma from "@stdlib/math-base-special-digamma";
import stdlibErf from "@stdlib/math-base-special-erf";
import stdlibErfc from "@stdlib/math-base-special-erfc";
import stdlibGamma from "@stdlib/math-base-special-gamma";
import stdlibLogGamma from "@stdlib/math-base-special-gammaln";

/**
 * Euler's gamma function, Γ(x) = ∫₀^∞ s^(x−1) e^(−s) ds.
 * @example
 * gamma(0.5) ** 2; // π
 */
export const gamma: (x: number) => number = stdlibGamma;
export const logGamma: (x: number) => number = stdlibLogGamma;
export const digamma: (x: number) => number = stdlibDigamma;
export const erf: (x: number) => number = stdlibErf;
export const erfc: (x: number) => number = stdlibErfc;

/** 1/Γ(x), which is zero at the poles 0, −1, −2, ... */
export function reciprocalGamma(x: number): number {
  return x <= 0 && Number.isInteger(x) ? 0 : 1 / gamma(x);
}
