import { checkChoice, checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import {
  backwardDifference,
  type GeneratingFunction,
  lagrangePolynomials,
  multiplyPolynomials,
} from "../generating-function.js";
import { responseTo } from "../operators/convolution.js";
import { weightedSample } from "../plans.js";
import { highestOrder, type Scheme, type SchemeContext, type Stepper } from "../scheme.js";
import { convolutionQuadrature, type StartingOptions } from "./convolution-quadrature.js";

/** −ζ(−m) for m = 0, ..., 4, with Riemann's ζ. */
const MINUS_ZETA = [1 / 2, 1 / 12, 0, -1 / 120, 0];
/** BDFk is A(ϑ)-stable with these angles in degrees (Hairer and Wanner, Solving Ordinary Differential Equations II). */
const STABILITY_ANGLES = [90, 90, 86.03, 73.35, 51.84, 17.84];

const range = (from: number, count: number): number[] => Array.from({ length: count }, (_, index) => from + index);

/** δ(z)/(1 − z) = Σ_{j=1..k} (1 − z)^(j−1)/j, by Horner's rule. */
function reducedSymbol(steps: number): number[] {
  let polynomial = [1 / steps];
  for (let j = steps - 1; j >= 1; j--) {
    polynomial = multiplyPolynomials(polynomial, [1, -1]);
    polynomial[0] += 1 / j;
  }
  return polynomial;
}

/**
 * corrections[n − 1][q] weighs the data at t = qτ in step n < k. The corrected samples of each power tˡ must have the
 * generating function l!/δ(z)^(l+1) up to O((1 − z)^(k−l−1)), that is Σₙ cₗₙ nᵐ = −ζ(−l−m) for m ≤ k − l − 2. This gives the
 * coefficients of Jin, Li and Zhou; the data's Taylor coefficients are those of their interpolant at 0, τ, ..., (k−2)τ.
 */
export function startCorrections(order: number): number[][] {
  const taylor = lagrangePolynomials(range(0, order - 1));
  const corrections = taylor.map(() => taylor.map(() => 0));
  for (let power = 0; power < order - 1; power++) {
    for (const [step, lagrange] of lagrangePolynomials(range(1, order - 1 - power)).entries()) {
      const weight = lagrange.reduce((sum, coefficient, m) => sum + coefficient * MINUS_ZETA[power + m], 0);
      for (const [node, polynomial] of taylor.entries()) corrections[step][node] += weight * polynomial[power];
    }
  }
  return corrections;
}

function withCorrectedStart(stepper: Stepper, order: number, context: SchemeContext): Stepper {
  const corrections = startCorrections(order);
  const correctedOne = (level: number): number =>
    (corrections[level - 1] ?? []).reduce((sum, weight) => sum + weight, 1);
  return {
    ...stepper,
    plan(step) {
      const plan = stepper.plan(step);
      const weights = corrections[step.index];
      if (!weights) return plan;
      const correction = weights.map((weight, node) =>
        weightedSample((node * context.finalTime) / context.steps, weight),
      );
      const corrected = [...plan.source, ...correction];
      return { ...plan, source: corrected, boundary: corrected, correction };
    },
    constantResponse: (term) => responseTo(stepper.operator(term, 1), correctedOne),
  };
}

/** Options of {@link bdf}. */
export interface BdfOptions extends StartingOptions {
  /** The order of convergence k, 1 to 6. Default 2. */
  readonly order?: number;
  /** `"corrected"` (default) or `"plain"`. With `exponents`, starting weights take the place of the correction. */
  readonly start?: "corrected" | "plain";
}

/**
 * Lubich's quadrature from the k-step backward differentiation formula, with the weights of [Σ_{j=1..k} (1 − z)ʲ/j]^α.
 * The first k − 1 steps are corrected as in Jin, Li and Zhou (2017), "Correction of high-order BDF convolution
 * quadrature for fractional evolution equations", which keeps order k at a fixed time even for non-smooth initial data.
 * @example
 * problem().caputo(0.5).scheme(bdf({ order: 4 })).convergence({ steps: [20, 40, 80], over: "final" });
 */
export const bdf: Configurable<Scheme, BdfOptions> = definePart<Scheme, BdfOptions>(
  "scheme",
  "bdf",
  ["order", "start", "exponents"],
  (options) => {
    const order = checkNumber("bdf: order", options.order ?? 2, { integer: true, min: 1, max: 6 });
    const start = checkChoice("bdf: start", options.start ?? "corrected", ["corrected", "plain"]);
    const symbol = (power: number): GeneratingFunction => [
      backwardDifference(power),
      { polynomial: reducedSymbol(order), power },
    ];
    const plain = convolutionQuadrature("bdf", order, symbol, options);
    const corrected = start === "corrected" && !options.exponents?.length;
    return {
      ...plain,
      start: { ...plain.start, corrected },
      warnings(context) {
        const warnings = plain.warnings?.(context) ?? [];
        const limit = 180 / (180 - STABILITY_ANGLES[order - 1]);
        if (highestOrder(context.derivatives) > limit) {
          const cause = `Above order ${limit.toFixed(2)}, bdf({ order: ${order} }) is stable only for small enough steps.`;
          warnings.push(`${cause} If the solution grows, take more steps or bdf({ order: 2 }).`);
        }
        if (corrected && order > 1 && context.singularSource) {
          warnings.push(
            "The source is infinite at t = 0, so bdf cannot correct its first steps. Give it exponents, or use dg.",
          );
        }
        return warnings;
      },
      begin(context) {
        const stepper = plain.begin(context);
        return corrected && !context.singularSource ? withCorrectedStart(stepper, order, context) : stepper;
      },
    };
  },
);
