import { checkNumber, quote } from "./checks.js";
import { type Complex, multiply } from "./complex.js";
import { FractimeError } from "./errors.js";
import { type Estimate, exponential, FAILED, modulus, type Parameters } from "./mittag-leffler/estimate.js";
import { asymptotic, Coefficients, sumSeries } from "./mittag-leffler/expansions.js";
import { loopIntegral } from "./mittag-leffler/loops.js";
import { Parabola } from "./mittag-leffler/parabola.js";
import { reciprocalGamma } from "./special.js";

export type { Complex } from "./complex.js";

const LARGEST_ALPHA = 50;
const LARGEST_BETA = 100;
const LARGEST_GAMMA = 20;
/** The first method whose bound on the relative error is below this is taken, and otherwise the one with the least. */
const GOOD_ENOUGH = 3e-14;
const MOST_KEPT = 16;

const isGood = ({ re, im, error }: Estimate): boolean => error <= GOOD_ENOUGH * (Math.abs(re) + Math.abs(im));
const better = (held: Estimate, other: Estimate): Estimate => (other.error < held.error ? other : held);

/** E^γ_{α,β} for fixed parameters, with the coefficients and contour nodes that all arguments share. */
class Family implements Parameters {
  private readonly taylor: Coefficients;
  private readonly atInfinity: Coefficients;
  private readonly kummer: Coefficients;
  private readonly parabola: Parabola;
  /** The sizes of z below which the power series is tried first, and above which the expansion at infinity is. */
  private readonly small: number;
  private readonly large: number;

  constructor(
    readonly alpha: number,
    readonly beta: number,
    readonly gamma: number,
  ) {
    this.taylor = new Coefficients(beta, alpha, gamma);
    this.atInfinity = new Coefficients(beta - alpha * gamma, -alpha, gamma);
    this.kummer = new Coefficients(beta, 1, beta - gamma);
    this.parabola = new Parabola(this);
    this.small = 0.6 * Math.max(1, beta, 2 * alpha) ** alpha;
    this.large = Math.max(1.5, 36 ** alpha);
  }

  at(re: number, im: number): Estimate {
    const { alpha, beta, gamma } = this;
    const radius = modulus(re, im);
    if (radius === 0 || gamma === 0) return { re: reciprocalGamma(beta), im: 0, error: 0 };
    let best = FAILED;
    if (radius <= this.small) best = better(best, sumSeries(this.taylor, re, im));
    else if (alpha === 1 && (re < 0 || beta === gamma)) best = better(best, this.byKummer(re, im));
    if (isGood(best)) return best;
    if (radius >= this.large) best = better(best, asymptotic(this.atInfinity, re, im, this));
    if (isGood(best) || best.error === 0) return best;

    const isNegative = im === 0 && re < 0;
    if (gamma === 1) best = better(best, this.parabola.withPoles(re, im));
    else if (isNegative && alpha <= 1) best = better(best, this.parabola.withoutPoles(re));
    if (gamma === 2 && !isGood(best)) best = better(best, this.byRecurrence(re, im));
    if (isGood(best)) return best;
    if (radius > this.small && radius < this.large) best = better(best, sumSeries(this.taylor, re, im));
    if (isGood(best)) return best;
    if (gamma !== 1) return better(best, loopIntegral(re, im, this));
    const isNearExponential =
      isNegative && Math.abs(alpha - 1) < 0.04 && beta < 1.1 && Math.abs(beta - Math.round(beta)) < 0.05;
    return isNearExponential ? better(best, this.parabola.nearExponential(re)) : best;
  }

  /** α E²_{α,β} = E_{α,β−1} + (1 − β + α) E_{α,β}. The derivative of the two-parameter function is of this kind. */
  private byRecurrence(re: number, im: number): Estimate {
    const { alpha, beta } = this;
    const [lower, same] = [family(alpha, beta - 1, 1).at(re, im), family(alpha, beta, 1).at(re, im)];
    const factor = 1 - beta + alpha;
    const error = (lower.error + Math.abs(factor) * same.error) / alpha;
    return { re: (lower.re + factor * same.re) / alpha, im: (lower.im + factor * same.im) / alpha, error };
  }

  /** For α = 1, Kummer's transformation E^γ_{1,β}(z) = e^z E^(β−γ)_{1,β}(−z) turns an alternating series into a plain one. */
  private byKummer(re: number, im: number): Estimate {
    const series = sumSeries(this.kummer, -re, -im);
    const factor = exponential(re, im);
    if (factor.re === Infinity) return { ...factor, error: 0 };
    const value = multiply(factor, series);
    return { re: value.re, im: value.im, error: series.error * Math.exp(re) };
  }
}

const kept: Family[] = [];

function family(alpha: number, beta: number, gamma: number): Family {
  for (const known of kept) if (known.alpha === alpha && known.beta === beta && known.gamma === gamma) return known;
  if (kept.unshift(new Family(alpha, beta, gamma)) > MOST_KEPT) kept.pop();
  return kept[0];
}

/** E^γ_{α,β}(z) for real z, as formulas use it: NaN if an argument is out of range. */
export function realMittagLeffler(z: number, alpha: number, beta: number, gamma: number): number {
  const isInRange =
    alpha > 0 && alpha <= LARGEST_ALPHA && Math.abs(beta) <= LARGEST_BETA && gamma >= 0 && gamma <= LARGEST_GAMMA;
  if (!isInRange || Number.isNaN(z)) return Number.NaN;
  if (Number.isFinite(z)) return family(alpha, beta, gamma).at(z, 0).re;
  return z > 0 ? z : alpha < 2 ? 0 : Number.NaN;
}

/**
 * The Mittag-Leffler function E^γ_{α,β}(z) = Σ (γ)ₖ zᵏ / (k! Γ(αk + β)), with one, two or (after Prabhakar) three
 * parameters: 0 < α ≤ 50, |β| ≤ 100 and 0 ≤ γ ≤ 20. A real value that overflows is Infinity, as for `Math.exp`.
 * @example
 * mittagLeffler(-1, 0.5); // 0.4275835761558..., the solution of D^0.5 u = −u, u(0) = 1 at t = 1
 */
export function mittagLeffler(z: number, alpha: number, beta?: number, gamma?: number): number;
/**
 * The Mittag-Leffler function E^γ_{α,β}(z) = Σ (γ)ₖ zᵏ / (k! Γ(αk + β)) of a complex argument.
 * @example
 * mittagLeffler({ re: 0, im: Math.PI }, 1); // e^(iπ): { re: -1, im: 0 } to rounding
 */
export function mittagLeffler(z: Complex, alpha: number, beta?: number, gamma?: number): Complex;
export function mittagLeffler(z: number | Complex, alpha: number, beta = 1, gamma = 1): number | Complex {
  if (typeof z === "number" && typeof alpha === "number" && typeof beta === "number" && typeof gamma === "number") {
    const value = realMittagLeffler(z, alpha, beta, gamma);
    if (!Number.isNaN(value)) return value;
  }
  checkNumber("mittagLeffler(z, alpha): alpha", alpha, { above: 0, max: LARGEST_ALPHA });
  checkNumber("mittagLeffler: beta", beta, { min: -LARGEST_BETA, max: LARGEST_BETA });
  checkNumber("mittagLeffler: gamma", gamma, { min: 0, max: LARGEST_GAMMA });
  const { re, im } = typeof z === "number" ? { re: z, im: 0 } : (z ?? {});
  if (!Number.isFinite(re) || !Number.isFinite(im)) {
    const given =
      typeof z === "object" && z !== null && "re" in z ? `{ re: ${quote(re)}, im: ${quote(im)} }` : quote(z);
    throw new FractimeError(
      "INVALID_ARGUMENT",
      `mittagLeffler: z must be a finite number or { re, im }, but is ${given}.`,
    );
  }
  const value = family(alpha, beta, gamma).at(re, im);
  if (Number.isFinite(value.re) && Number.isFinite(value.im)) return { re: value.re, im: im === 0 ? 0 : value.im };
  const reason = `grows like exp(z^(1/alpha)), and overflows at z = { re: ${re}, im: ${im} } for alpha = ${alpha}`;
  throw new FractimeError("NOT_FINITE", `The Mittag-Leffler function ${reason}.`);
}
