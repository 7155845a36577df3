import type { WeightedOrder } from "../../equation/equation.js";

/**
 * k(t) ≈ Σ wₘ exp(−λₘ t) on (0, T], for a kernel of orders in [0, 1].
 *
 * It is the trapezoidal rule for t^(−α)/Γ(1−α) = (sin πα/π) ∫ exp(αx − t eˣ) dx, whose nodes do not depend on α, so all
 * orders share them. The infinitely many nodes with λT < 1 are compressed to about ten by interpolating exp(−λt) in λ
 * (compare McLean 2018, "Exponential sum approximations for t^(−β)"). Faster nodes are made as they are asked for.
 */
export class ExponentialSum {
  readonly rates: number[] = [];
  readonly weights: number[] = [];
  private readonly spacing: number;
  private readonly cutoff: number;
  private readonly slowCount: number;
  private readonly orders: readonly WeightedOrder[];

  constructor(
    orders: readonly WeightedOrder[],
    private readonly horizon: number,
    tolerance: number,
  ) {
    this.orders = orders.filter(({ order }) => order < 1);
    this.spacing = Math.PI ** 2 / (3.5 - Math.log(tolerance));
    this.cutoff = 2 - Math.log(tolerance);
    if (this.orders.length > 0) this.compressSlowNodes(tolerance);
    this.slowCount = this.rates.length;
  }

  /** How many terms matter at times from `distance` on. */
  termsFor(distance: number): number {
    if (this.slowCount === 0) return 0;
    const fastCount = Math.ceil(Math.log((this.cutoff * this.horizon) / distance) / this.spacing);
    for (let node = this.rates.length - this.slowCount; node < fastCount; node++) {
      this.rates.push(this.rateOf(node));
      this.weights.push(this.weightOf(node));
    }
    return this.slowCount + fastCount;
  }

  private rateOf(node: number): number {
    return Math.exp(node * this.spacing) / this.horizon;
  }

  /** The weight of one node, or of that node and all slower ones, which is a geometric series. */
  private weightOf(node: number, withSlower: boolean = false): number {
    const rate = this.rateOf(node);
    let weight = 0;
    for (const { order, coefficient } of this.orders) {
      const single = (this.spacing * Math.sin(Math.PI * order) * rate ** order) / Math.PI;
      const series = order < 1e-100 ? 1 : -single / Math.expm1(-order * this.spacing);
      weight += coefficient * (withSlower ? series : single);
    }
    return weight;
  }

  /** Interpolation at n Chebyshev points errs by at most 2 (λT/4)ⁿ/n!. */
  private compressSlowNodes(tolerance: number): void {
    const fastest = this.rateOf(-1);
    let count = 0;
    for (let bound = 2; bound > tolerance / 2; bound *= (fastest * this.horizon) / (4 * count)) count++;
    for (let m = 0; m < count; m++) this.rates.push((fastest * (1 - Math.cos((Math.PI * (m + 0.5)) / count))) / 2);
    const slowest = Math.floor(Math.log(1e-17) / this.spacing);
    const weights = new Float64Array(count);
    for (let node = slowest; node < 0; node++) {
      const [rate, weight] = [this.rateOf(node), this.weightOf(node, node === slowest)];
      for (const [m, own] of this.rates.entries()) {
        let lagrange = 1;
        for (const other of this.rates) if (other !== own) lagrange *= (rate - other) / (own - other);
        weights[m] += weight * lagrange;
      }
    }
    this.weights.push(...weights);
  }
}

/** Below this, eight terms of Σ (−z)ᵏ/(k + 3)! reach rounding level. Most exponentials decay this slowly over a step. */
const SERIES_BELOW = 0.08;
const SERIES = [3628800, 362880, 40320, 5040, 720, 120, 24, 6].map((factorial) => 1 / factorial);

/** The first two moments without an exponential or a division: with φ = Σ (−z)ᵏ/(k + 3)! they are polynomials in z and φ. */
function smallDecayMoments(z: number, out: Float64Array): number {
  let series = 0;
  for (let k = 0; k < SERIES.length; k++) series = SERIES[k] - z * series;
  out[0] = 1 - z * (0.5 - z * series);
  out[1] = z * (0.5 - (2 + z) * series);
  return 1 - z * out[0];
}

/**
 * out[j] = ∫₀¹ Pⱼ(x) exp(−z (1 − x)) dx = exp(−z/2) iⱼ(z/2) for j < count, with the modified spherical Bessel functions
 * iⱼ. Their recurrence is stable upwards for large z; for small z their ratios come from it downwards.
 * Returns exp(−z).
 */
export function decayMoments(z: number, count: number, out: Float64Array): number {
  if (count <= 2 && z < SERIES_BELOW) return smallDecayMoments(z, out);
  const lost = -Math.expm1(-z);
  const half = z / 2;
  out[0] = z === 0 ? 1 : lost / z;
  if (count > 1 && z > (count - 1) ** 2) {
    out[1] = (2 - lost) / z - out[0] / half;
    for (let j = 2; j < count; j++) out[j] = out[j - 2] - ((2 * j - 1) / half) * out[j - 1];
  } else if (count > 1) {
    let ratio = 0;
    for (let j = count + Math.ceil(2 + 5 * Math.sqrt(half)); j > 0; j--) {
      ratio = half / (2 * j + 1 + half * ratio);
      if (j < count) out[j] = ratio;
    }
    for (let j = 1; j < count; j++) out[j] *= out[j - 1];
  }
  return z < 1 ? 1 - lost : Math.exp(-z);
}
