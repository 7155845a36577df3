import { checkChoice, checkNumber } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { backwardDifference, type GeneratingFunction } from "../generating-function.js";
import { blendLevels } from "../operators/combine.js";
import { convolution, incrementWeights } from "../operators/convolution.js";
import { blendedSourcePlan } from "../plans.js";
import type { Scheme, Step } from "../scheme.js";
import { convolutionQuadrature, type StartingOptions } from "./convolution-quadrature.js";
import { shiftedOperators } from "./shifted-convolution.js";

/** Options of {@link wsgd}. */
export interface WsgdOptions extends StartingOptions {
  /** Step n is centred at tₙ − θτ, 0 ≤ θ ≤ 1/2. Default 0. All terms share that time, so a list must repeat one value. */
  readonly theta?: number | readonly number[];
  /** `"theta"` (default) centres the first step like the others; `"euler"` takes it at t₁. */
  readonly firstStep?: "theta" | "euler";
}

function symbol(order: number): GeneratingFunction {
  return [backwardDifference(order), { polynomial: [1 + order / 2, -order / 2], power: 1 }];
}

/** The formula for u_t over the blend of two levels. For other orders the blend cancels, since they are blended too. */
function slopeSymbol(theta: number): GeneratingFunction {
  return [
    backwardDifference(1),
    { polynomial: [1.5 - theta, theta - 0.5], power: 1 },
    { polynomial: [1 - theta, theta], power: -1 },
  ];
}

/**
 * The weighted and shifted Grünwald formula, with the weights of (1 + α/2 − αz/2)(1 − z)^α, blended between two levels
 * as (1 − θ) · new + θ · old; so is the source. For u_t it runs from BDF2 (θ = 0) to Crank-Nicolson (θ = 1/2). It is of
 * second order on equal steps if the solution starts flat.
 * @example
 * problem().caputo(0.5).scheme(wsgd({ theta: 0.3 })).solve();
 */
export const wsgd: Configurable<Scheme, WsgdOptions> = definePart<Scheme, WsgdOptions>(
  "scheme",
  "wsgd",
  ["theta", "firstStep", "exponents"],
  (options) => {
    const thetas = [options.theta ?? 0].flat();
    const theta = checkNumber("wsgd: theta", thetas[0], { min: 0, max: 0.5 });
    if (thetas.some((other) => other !== theta)) {
      const cause = "wsgd: theta is the time at which the whole equation is taken, so all terms need the same one.";
      throw new FractimeError("INCOMPATIBLE_METHOD", `${cause} btTheta and bnTheta take one for each term.`);
    }
    const eulerStart = checkChoice("wsgd: firstStep", options.firstStep ?? "theta", ["theta", "euler"]) === "euler";
    const atNewLevel = convolutionQuadrature("wsgd", 2, symbol, options);
    if (options.exponents?.length) {
      if (theta === 0) return atNewLevel;
      throw new FractimeError(
        "INCOMPATIBLE_METHOD",
        `wsgd has starting weights for theta = 0 only, but theta is ${theta}.`,
      );
    }
    const shiftOf = ({ index }: Step): number => (eulerStart && index === 0 ? 1 : 1 - theta);
    return {
      ...atNewLevel,
      symbol: (order) => (order === 1 ? slopeSymbol(theta) : symbol(order)),
      begin: (context) => ({
        plan: (step) => blendedSourcePlan(step, shiftOf(step), context.singularSource),
        ...shiftedOperators(context, shiftOf, (orders, size) => {
          const formula = convolution(incrementWeights(orders, symbol, context), size, context.history);
          return blendLevels(formula, size, shiftOf);
        }),
      }),
    };
  },
);
