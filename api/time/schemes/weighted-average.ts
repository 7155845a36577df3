import { checkChoice, checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { backwardDifference, type GeneratingFunction } from "../generating-function.js";
import { blendLevels } from "../operators/combine.js";
import { convolution, incrementWeights } from "../operators/convolution.js";
import { blendedIdentity } from "../operators/identity.js";
import { collocationPlan } from "../plans.js";
import type { Scheme, TimeTerm } from "../scheme.js";

/** Options of {@link weightedAverage}. */
export interface WeightedAverageOptions {
  /** The weight λ of the old level: 0 (default) is implicit, 1 is explicit. */
  readonly weight?: number;
  /** Whether the new level's Riemann-Liouville sum leaves out U⁰ (`"dropInitial"`, default) or not (`"keepInitial"`). */
  readonly variant?: "dropInitial" | "keepInitial";
}

const symbol = (order: number): GeneratingFunction => [backwardDifference(order)];

/**
 * The weighted-average method (Sweilam, Khader and Adel 2013): Grünwald-Letnikov sums, with diffusion weighted
 * λ · old + (1 − λ) · new, absorption at the old level and the source at the midpoint. It is of first order on equal
 * steps. For the cable equation it is stable if max(2λ − 1, 0) 2^(2−β) τ^β/h² + μ (τ/2)^α ≤ 1, and warns otherwise.
 * @example
 * problem().caputo(0.5).scheme(weightedAverage({ weight: 0.25 })).solve();
 */
export const weightedAverage: Configurable<Scheme, WeightedAverageOptions> = definePart<Scheme, WeightedAverageOptions>(
  "scheme",
  "weightedAverage",
  ["weight", "variant"],
  (options) => {
    const weight = checkNumber("weightedAverage: weight", options.weight ?? 0, { min: 0, max: 1 });
    const variant = checkChoice("weightedAverage: variant", options.variant ?? "dropInitial", [
      "dropInitial",
      "keepInitial",
    ]);
    const oldWeight = ({ role, orders }: TimeTerm): number => {
      if (role === "rate" || orders.some(({ order }) => order === 1)) return 0;
      return role === "absorption" ? 1 : weight;
    };
    return {
      maxOrder: 1,
      needsUniformMesh: true,
      rate: () => 1,
      start: {},
      warnings: () => {
        if (variant === "dropInitial") return [];
        return ["keepInitial loses order under a memory term unless u(0) = 0. The default, dropInitial, does not."];
      },
      // A mode that changes sign at every step meets the symbol at z = −1, where (1 − z)^α = 2^α.
      stabilityNumber(stepSize, terms) {
        let [driving, damping] = [0, 0];
        for (const term of terms) {
          const sizes = term.orders.map(({ order, coefficient }) => coefficient * (2 / stepSize) ** order);
          const size = sizes.length === 0 ? 1 : sizes.reduce((sum, part) => sum + part);
          if (term.role === "rate") damping += size * term.bound();
          else if (oldWeight(term) > 0.5) driving += (2 * oldWeight(term) - 1) * size * term.bound();
        }
        return driving / damping;
      },
      begin: (context) => ({
        plan: (step) => collocationPlan(step, 0.5),
        operator(term, size) {
          const shiftOf = (): number => 1 - oldWeight(term);
          if (term.orders.length === 0) return blendedIdentity(size, shiftOf);
          return blendLevels(
            convolution(incrementWeights(term.orders, symbol, context), size, context.history),
            size,
            shiftOf,
          );
        },
        // sums[m] is the Grünwald-Letnikov sum of the constant 1 over the levels 0 to m.
        constantResponse(term) {
          const longer = {
            ...context,
            steps: context.steps + 1,
            finalTime: context.finalTime * (1 + 1 / context.steps),
          };
          const sums = incrementWeights(term.orders, symbol, longer);
          const reach = variant === "keepInitial" ? 1 : 0;
          return ({ index }) => [oldWeight(term) * sums[index] + (1 - oldWeight(term)) * sums[index + reach]];
        },
      }),
    };
  },
);
