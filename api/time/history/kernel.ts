import type { WeightedOrder } from "../../equation/equation.js";
import { gaussLegendre, legendreValues } from "../../numerics/quadrature.js";
import { reciprocalGamma } from "../../numerics/special.js";
import { PowerSums } from "./power-sums.js";

/**
 * ∫₀¹ x^(−α) Pₗ(x) dx / Γ(1−α) = Π_{m<l} (−α−m) / (Γ(2−α) Π_{m=2..l+1} (m−α)), for l < count.
 * It stays finite at α = 1, where it is Pₗ(0).
 */
function legendreMoments(order: number, count: number): number[] {
  const moments = [reciprocalGamma(2 - order)];
  for (let l = 1; l < count; l++) moments[l] = (moments[l - 1] * (1 - order - l)) / (l + 1 - order);
  return moments;
}

/** The kernel's Taylor series is used up to |x| = 1/4, where this many terms reach rounding level. */
export const [SERIES_REACH, SERIES_TERMS] = [0.25, 26];

/**
 * The kernel k(t) = Σ c t^(−α)/Γ(1−α) of a sum of derivatives of orders α ≤ 1: Σ c D^α z = ∫ k(t − s) dz(s).
 * Order 1 is the limit, a point mass at t = 0.
 */
export class Kernel {
  /** Whether all orders are 1, so that nothing is remembered. */
  readonly isLocal: boolean;
  private readonly sums: PowerSums;
  private readonly series: PowerSums;
  private readonly singularRules: PowerSums[] = [];

  constructor(readonly orders: readonly WeightedOrder[]) {
    this.isLocal = orders.every(({ order }) => order === 1);
    const strengths = orders.map(({ order, coefficient }) => coefficient * reciprocalGamma(1 - order));
    this.sums = new PowerSums(
      orders.map(({ order }) => -order),
      [strengths],
    );
    const binomials = [strengths];
    for (let m = 1; m < SERIES_TERMS; m++)
      binomials[m] = orders.map(({ order }, s) => (binomials[m - 1][s] * (order + m - 1)) / m);
    this.series = new PowerSums(
      orders.map(({ order }) => -order),
      binomials,
    );
  }

  /** The coefficients cₘ in k(t (1 − x)) = Σ cₘ xᵐ. */
  seriesAt(t: number): Float64Array {
    return this.series.at(t);
  }

  /** k(t) for t > 0. */
  at(t: number): number {
    return this.sums.at(t)[0];
  }

  /**
   * Weights W at the `count` Gauss nodes xₐ of [0, 1], such that ∫₀^length k(r) f(r/length) dr = Σ Wₐ f(xₐ) for every
   * polynomial f of degree below `count`. All integrals that touch the singularity go through this rule.
   */
  singularRule(count: number, length: number): Float64Array {
    this.singularRules[count] ??= this.buildSingularRule(count);
    return this.singularRules[count].at(length);
  }

  private buildSingularRule(count: number): PowerSums {
    const { nodes, weights } = gaussLegendre(count);
    const moments = this.orders.map(({ order }) => legendreMoments(order, count));
    const byNode = Array.from(nodes, (x, node) => {
      const legendre = legendreValues(x, new Float64Array(count));
      return this.orders.map(({ coefficient }, s) => {
        const projected = legendre.reduce((sum, value, l) => sum + (2 * l + 1) * value * moments[s][l], 0);
        return coefficient * weights[node] * projected;
      });
    });
    return new PowerSums(
      this.orders.map(({ order }) => 1 - order),
      byNode,
    );
  }
}
