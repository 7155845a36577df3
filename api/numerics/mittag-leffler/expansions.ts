import { multiply } from "../complex.js";
import { gamma as gammaFunction, reciprocalGamma } from "../special.js";
import { type Estimate, exponential, FAILED, modulus, type Parameters, residue, singularities } from "./estimate.js";

const MOST_TERMS = 400;
/** Γ overflows a little beyond this. */
const LARGEST_ARGUMENT = 170;
const NEGLIGIBLE = Number.EPSILON / 8;

/** The coefficients (γ)ₖ / (k! Γ(start + k·step)), made as they are needed. */
export class Coefficients {
  readonly values: number[] = [];
  /** Bounds on the values that do not dip at the poles of Γ, for judging convergence. */
  readonly bounds: number[] = [];
  private binomial = 1;

  constructor(
    private readonly start: number,
    private readonly step: number,
    private readonly gamma: number,
  ) {}

  /** Makes coefficient k available, the earlier ones being so; false if it is out of range. */
  has(k: number): boolean {
    if (k < this.values.length) return true;
    const argument = this.start + k * this.step;
    if (k >= MOST_TERMS || Math.abs(argument) > LARGEST_ARGUMENT) return false;
    const reciprocal = reciprocalGamma(argument);
    this.values.push(this.binomial * reciprocal);
    this.bounds.push(Math.abs(this.binomial) * (argument < 0.5 ? gammaFunction(1 - argument) / Math.PI : reciprocal));
    this.binomial *= (this.gamma + k) / (k + 1);
    return true;
  }
}

/** Σ cₖ zᵏ, until the terms are negligible beside the sum and `offset`, or grow again if the series `diverges`. */
export function sumSeries(coefficients: Coefficients, re: number, im: number, diverges = false, offset = 0): Estimate {
  const { values, bounds } = coefficients;
  const radius = modulus(re, im);
  let sumRe = 0;
  let sumIm = 0;
  let powerRe = 1;
  let powerIm = 0;
  let size = 1;
  let total = 0;
  let previous = 0;
  let hasFallen = false;
  for (let k = 0; coefficients.has(k); k++) {
    const bound = bounds[k] * size;
    const isNegligible = bound <= previous && bound <= NEGLIGIBLE * (Math.abs(sumRe) + Math.abs(sumIm) + offset);
    if (
      k > 0 &&
      (isNegligible ||
        (diverges && hasFallen && k > 4 && bound > previous && bound > (bounds[k - 2] * size) / radius ** 2))
    ) {
      return { re: sumRe, im: sumIm, error: 4 * bound + Number.EPSILON * total };
    }
    hasFallen ||= bound < previous;
    previous = bound;
    sumRe += values[k] * powerRe;
    sumIm += values[k] * powerIm;
    total += Math.abs(values[k]) * size * (1 + k / 4);
    const nextRe = powerRe * re - powerIm * im;
    powerIm = powerRe * im + powerIm * re;
    powerRe = nextRe;
    size *= radius;
  }
  return FAILED;
}

/**
 * The expansion for large z: (−z)^(−γ) Σ (γ)ₖ z^(−k) / (k! Γ(β − α(γ + k))), plus the residues at the poles for γ = 1.
 * For other γ the singularities count as error.
 */
export function asymptotic(coefficients: Coefficients, re: number, im: number, parameters: Parameters): Estimate {
  const { alpha, beta, gamma } = parameters;
  const radius = modulus(re, im);
  const inverse = { re: re / radius / radius, im: -im / radius / radius };
  const front =
    gamma === 1
      ? { re: -inverse.re, im: -inverse.im }
      : exponential(-gamma * Math.log(radius), -gamma * Math.atan2(-im, -re));
  const frontSize = gamma === 1 ? 1 / radius : radius ** -gamma;
  let [polesRe, polesIm, error] = [0, 0, 0];
  for (const pole of singularities(re, im, alpha)) {
    if (gamma === 1) {
      const part = residue(pole, parameters);
      polesRe += part.re;
      polesIm += part.im;
    } else error += Math.exp(pole.re + (gamma - beta) * Math.log(pole.radius) - gamma * Math.log(alpha));
  }
  const poles = modulus(polesRe, polesIm);
  if (!Number.isFinite(poles)) return { re: polesRe, im: polesIm, error: 0 };
  const series = sumSeries(coefficients, inverse.re, inverse.im, true, poles && poles / frontSize);
  const algebraic = multiply(front, series);
  return {
    re: algebraic.re + polesRe,
    im: algebraic.im + polesIm,
    error: error + series.error * frontSize + Number.EPSILON * poles,
  };
}
