import { checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { backwardDifference, type GeneratingFunction } from "../generating-function.js";
import type { Scheme, TimeTerm } from "../scheme.js";
import { convolutionQuadrature, type StartingOptions } from "./convolution-quadrature.js";

/** Options of {@link btTheta} and {@link bnTheta}. */
export interface ThetaOptions extends StartingOptions {
  /** One value, or one for each derivative in the order they were added (left side first). Default 0. */
  readonly theta?: number | readonly number[];
}

interface ThetaFamily {
  readonly name: string;
  readonly largestTheta: number;
  /** What multiplies q(z)^α, where q(z) = (1 − z)(3/2 − θ − (1/2 − θ) z). */
  factor(order: number, theta: number): GeneratingFunction[number];
  /** The condition for stability that fails, if one does. */
  violated(order: number, theta: number): string | undefined;
}

/** The two families of Yin, Liu, Li and Zhang, "Two families of novel second-order fractional numerical formulas". */
function thetaScheme({ name, largestTheta, factor, violated }: ThetaFamily): Configurable<Scheme, ThetaOptions> {
  return definePart<Scheme, ThetaOptions>("scheme", name, ["theta", "exponents"], (options) => {
    const given = options.theta ?? 0;
    const thetas = [given].flat().map((theta) => checkNumber(`${name}: theta`, theta, { max: largestTheta }));
    const thetaOf = (position: number): number => thetas[Array.isArray(given) ? position : 0];
    const symbol = (order: number, position: number): GeneratingFunction => {
      const theta = thetaOf(position);
      return [
        backwardDifference(order),
        { polynomial: [1.5 - theta, theta - 0.5], power: order },
        factor(order, theta),
      ];
    };
    const refusal = (derivatives: readonly TimeTerm[]): string | undefined => {
      if (Array.isArray(given) && thetas.length !== derivatives.length) {
        return `${name} got ${thetas.length} values of theta for ${derivatives.length} derivatives; give one, or one each`;
      }
      for (const { orders, position } of derivatives) {
        for (const { order } of orders) {
          const condition = violated(order, thetaOf(position));
          if (condition)
            return `${name} is unstable for order ${order} with theta = ${thetaOf(position)}: it needs ${condition}`;
        }
      }
      return undefined;
    };
    return { ...convolutionQuadrature(name, 2, symbol, options), refusal };
  });
}

/**
 * The BT-θ quadrature, with the weights of [((3/2 − θ) − (2 − 2θ) z + (1/2 − θ) z²)/(1 − θ + θ z)]^α, θ < 1/2. It runs from
 * fractional BDF2 (θ = 0) towards the trapezoidal rule, and is A-stable and of second order on equal steps.
 * @example
 * problem().caputo(0.5).scheme(btTheta({ theta: 0.2, exponents: [0.5, 1] })).solve();
 */
export const btTheta: Configurable<Scheme, ThetaOptions> = thetaScheme({
  name: "btTheta",
  largestTheta: 0.5,
  factor: (order, theta) => ({ polynomial: [1 - theta, theta], power: -order }),
  violated: (order, theta) => (order > 0 && theta === 0.5 ? "theta below 1/2" : undefined),
});

/**
 * The BN-θ quadrature, with the weights of (1 + αθ − αθ z) [(3/2 − θ) − (2 − 2θ) z + (1/2 − θ) z²]^α, −1/(2α) ≤ θ ≤ 1. It runs
 * from fractional BDF2 (θ = 0) to the Newton-Gregory formula (θ = 1/2), and is of second order on equal steps.
 * @example
 * problem().caputo(0.5).scheme(bnTheta({ theta: 0.5 })).solve();
 */
export const bnTheta: Configurable<Scheme, ThetaOptions> = thetaScheme({
  name: "bnTheta",
  largestTheta: 1,
  factor: (order, theta) => ({ polynomial: [1 + order * theta, -order * theta], power: 1 }),
  violated: (order, theta) => (-order * theta > 0.5 ? "order · theta of at least −1/2" : undefined),
});
