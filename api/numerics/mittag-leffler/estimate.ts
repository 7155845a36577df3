import type { Complex } from "../complex.js";

/** A value with a bound on its absolute error, by which the methods are compared. */
export interface Estimate extends Complex {
  readonly error: number;
}

/** The parameters of E^γ_{α,β}. */
export interface Parameters {
  readonly alpha: number;
  readonly beta: number;
  readonly gamma: number;
}

/** A solution s of s^α = z on the principal sheet: a singularity of the Laplace transform s^(αγ−β) / (s^α − z)^γ. */
export interface Singularity extends Complex {
  readonly radius: number;
  readonly angle: number;
}

export const FAILED: Estimate = { re: Number.NaN, im: Number.NaN, error: Infinity };

/** |re + i im|. */
export function modulus(re: number, im: number): number {
  return im === 0 ? Math.abs(re) : Math.hypot(re, im);
}

/** e^(logarithm + i angle). */
export function exponential(logarithm: number, angle: number): Complex {
  const size = Math.exp(logarithm);
  return size === 0 || angle === 0 ? { re: size, im: 0 } : { re: size * Math.cos(angle), im: size * Math.sin(angle) };
}

/** The singularities with an angle in (−π, π]. */
export function singularities(re: number, im: number, alpha: number): Singularity[] {
  if (im === 0 && re < 0 && alpha < 1) return [];
  const found: Singularity[] = [];
  const turns = Math.atan2(im + 0, re) / Math.PI;
  const radius = Math.min(modulus(re, im) ** (1 / alpha), 1e300);
  for (let sheet = Math.floor((-alpha - turns) / 2) + 1; turns + 2 * sheet <= alpha; sheet++) {
    const halfTurns = (turns + 2 * sheet) / alpha;
    // The cosine is taken as a sine, so that it vanishes on the imaginary axis, where α = 2 puts the poles.
    const cosine = Math.sin(Math.PI * (0.5 - Math.abs(halfTurns)));
    const angle = Math.PI * halfTurns;
    found.push({ re: radius * cosine, im: halfTurns === 1 ? 0 : radius * Math.sin(angle), radius, angle });
  }
  return found;
}

/** The residue s^(1−β) e^s / α of e^s s^(α−β) / (s^α − z) at a pole. */
export function residue(pole: Singularity, { alpha, beta }: Parameters): Complex {
  return exponential(pole.re + (1 - beta) * Math.log(pole.radius) - Math.log(alpha), pole.im + (1 - beta) * pole.angle);
}
