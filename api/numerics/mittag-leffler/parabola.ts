import { type Complex, divide, multiply } from "../complex.js";
import { type Estimate, exponential, modulus, type Parameters, residue, singularities } from "./estimate.js";

/** The spacing of the nodes in √s. The branch point at 0 then adds an error of e^(−2π/STEP), about 3e-20. */
const STEP = 0.14;

/** A node s = w² on the upper half of the parabola, with its weight e^s s^(αγ−β) w STEP/π. */
interface Node {
  readonly root: Complex;
  readonly weight: Complex;
  /** s^α. */
  readonly power: Complex;
}

/** e^(re + i im) − 1, without cancellation. */
function expm1(re: number, im: number): Complex {
  return { re: Math.expm1(re) * Math.cos(im) - 2 * Math.sin(im / 2) ** 2, im: Math.exp(re) * Math.sin(im) };
}

/**
 * Inverts the Laplace transform s^(αγ−β) / (s^α − z)^γ by the trapezoidal rule on the parabola Re √s = constant
 * (Weideman and Trefethen 2007, "Parabolic and hyperbolic contours for computing the Bromwich integral"). The contour
 * does not depend on z, so its nodes are kept: what a simple pole does to the rule is known, and is corrected for.
 */
export class Parabola {
  /** Re √s. It passes near the saddle point of e^s s^(α−β), where the least is lost to cancellation. */
  private readonly abscissa: number;
  /** The nodes at whole and at half steps, as five numbers each: the weight, its size, and s^α. */
  private readonly tables: Float64Array[] = [];
  private departures?: Record<"s" | "weight" | "power" | "a" | "bs", Complex>[];

  constructor(private readonly parameters: Parameters) {
    this.abscissa = Math.sqrt(Math.max(1, parameters.beta - parameters.alpha));
  }

  /** For γ = 1 and any z. */
  withPoles(re: number, im: number): Estimate {
    const poles = singularities(re, im, this.parameters.alpha).map((pole) => ({
      residue: residue(pole, this.parameters),
      across: (Math.sqrt(pole.radius) * Math.cos(pole.angle / 2) - this.abscissa) / STEP,
      along: (Math.sqrt(pole.radius) * Math.sin(pole.angle / 2)) / STEP,
    }));
    const isNearHalfStep = poles.some(
      ({ across, along }) => Math.abs(across) < 0.5 && Math.abs(along - Math.round(along)) > 0.25,
    );
    const offset = isNearHalfStep ? 0 : 0.5;
    const upper = this.halfSum(offset, re, im);
    const lower = im === 0 ? upper : this.halfSum(offset, re, -im);
    let [sumRe, sumIm, error] = [upper.re + lower.re, upper.im - lower.im, upper.error + lower.error];
    for (const { residue: full, across, along } of poles) {
      if (across < -50 || (full.re === 0 && full.im === 0)) continue;
      // The share of the residue that the rule misses: all of it far to the right of the contour, and none far to the left.
      const turn = exponential(-2 * Math.PI * across, -2 * Math.PI * (along - offset));
      const missed = across > 7 ? full : divide(full, { re: 1 - turn.re, im: -turn.im });
      sumRe += missed.re;
      sumIm += missed.im;
      error += Number.EPSILON * modulus(missed.re, missed.im);
    }
    return { re: sumRe, im: sumIm, error };
  }

  /** For any γ, z < 0 and α ≤ 1, where there is no singularity off the negative axis. */
  withoutPoles(z: number): Estimate {
    const { gamma } = this.parameters;
    const table = this.table(0.5);
    let [sum, total] = [0, 0];
    for (let i = 0; i < table.length; i += 5) {
      const [re, im] = [table[i + 3] - z, table[i + 4]];
      const size = (re * re + im * im) ** (-gamma / 2);
      const angle = -gamma * Math.atan2(im, re);
      sum += size * (table[i] * Math.cos(angle) - table[i + 1] * Math.sin(angle));
      total += size * table[i + 2];
    }
    return { re: 2 * sum, im: 0, error: 2 * Number.EPSILON * total * (1 + gamma) };
  }

  /**
   * For γ = 1, z < 0, α near 1 and β near a whole number n ≤ 1, where the function is far smaller than the integrand.
   * Only its difference from E_{1,n}(z) = z^(1−n) e^z is integrated. With a = s^(α−β−1+n) − 1 and b = s^(α−1) − 1, the
   * transforms differ by s^(α−β) / (s^α − z) · (a(s − z) − bs) / ((1 + a)(s − z)).
   */
  nearExponential(z: number): Estimate {
    const { alpha, beta } = this.parameters;
    const whole = Math.round(beta);
    const shift = alpha - 1 - (beta - whole);
    this.departures ??= this.nodes(0.5).map(({ root, weight, power }) => {
      const s = multiply(root, root);
      const [logarithm, angle] = [Math.log(modulus(s.re, s.im)), 2 * Math.atan2(root.im, root.re)];
      const bs = multiply(expm1((alpha - 1) * logarithm, (alpha - 1) * angle), s);
      return { s, weight, power, a: expm1(shift * logarithm, shift * angle), bs };
    });
    let [sum, total] = [0, 0];
    for (const { s, weight, power, a, bs } of this.departures) {
      const b = divide(bs, { re: s.re - z, im: s.im });
      const share = divide({ re: a.re - b.re, im: a.im - b.im }, { re: 1 + a.re, im: a.im });
      const term = multiply(divide(weight, { re: power.re - z, im: power.im }), share);
      sum += term.re;
      total += Math.abs(term.re) + Math.abs(term.im);
    }
    const plain = z ** (1 - whole) * Math.exp(z);
    return { re: plain + 2 * sum, im: 0, error: Number.EPSILON * (2 * total + Math.abs(plain)) };
  }

  /** Σ weight / (s^α − z) over the upper half. */
  private halfSum(offset: number, re: number, im: number): Estimate {
    const table = this.table(offset);
    let sumRe = 0;
    let sumIm = 0;
    let total = 0;
    for (let i = 0; i < table.length; i += 5) {
      const gapRe = table[i + 3] - re;
      const gapIm = table[i + 4] - im;
      const inverse = 1 / (gapRe * gapRe + gapIm * gapIm);
      sumRe += (table[i] * gapRe + table[i + 1] * gapIm) * inverse;
      sumIm += (table[i + 1] * gapRe - table[i] * gapIm) * inverse;
      total += table[i + 2] * (Math.abs(gapRe) + Math.abs(gapIm)) * inverse;
    }
    return { re: sumRe, im: sumIm, error: Number.EPSILON * total };
  }

  private table(offset: number): Float64Array {
    this.tables[2 * offset] ??= Float64Array.from(
      this.nodes(offset).flatMap(({ weight, power }) => [
        weight.re,
        weight.im,
        modulus(weight.re, weight.im),
        power.re,
        power.im,
      ]),
    );
    return this.tables[2 * offset];
  }

  private nodes(offset: number): Node[] {
    const { alpha, beta, gamma } = this.parameters;
    const exponent = alpha * gamma - beta + 0.5;
    const nodes: Node[] = [];
    for (let [k, largest] = [offset, -Infinity]; ; k++) {
      const root = { re: this.abscissa, im: k * STEP };
      const s = multiply(root, root);
      const [logarithm, angle] = [Math.log(root.re ** 2 + root.im ** 2), 2 * Math.atan2(root.im, root.re)];
      const size = s.re + exponent * logarithm + Math.log((k === 0 ? STEP / 2 : STEP) / Math.PI);
      largest = Math.max(largest, size);
      if (size < largest - 44) return nodes;
      nodes.push({
        root,
        weight: exponential(size, s.im + exponent * angle),
        power: exponential(alpha * logarithm, alpha * angle),
      });
    }
  }
}
