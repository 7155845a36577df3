import { checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { legendreIdentity } from "../operators/identity.js";
import { reduceOrders } from "../operators/order-reduction.js";
import { piecewiseDerivative, type StepPieces } from "../operators/piecewise.js";
import { gaussSamples, singularSamples } from "../plans.js";
import type { Sample, Scheme, Step, StepPlan } from "../scheme.js";

/** Pᵥ jumps by (−1)ᵛ at the start of the step, and Pᵥ′ = 2 Σ (2j + 1) Pⱼ over j = v − 1, v − 3, ... */
function polynomialPieces({ index, start, end }: Step, degree: number): StepPieces {
  const slopes = Array.from({ length: degree + 1 }, (_, v) => {
    const slope = new Float64Array(Math.max(1, degree));
    for (let j = v - 1; j >= 0; j -= 2) slope[j] = (2 * (2 * j + 1)) / (end - start);
    return slope;
  });
  const jumps = slopes.map((_, v) => (v % 2 === 0 ? 1 : -1));
  return { target: { start, end, degree }, finished: [{ start, end, first: index * (degree + 1), slopes, jumps }] };
}

/** Boundary data keep their lower Legendre coefficients; the highest makes the value at the end exact. */
function boundarySamples(gauss: readonly Sample[], end: number, degree: number): Sample[] {
  const lower = gauss.map((sample) => {
    const test = Array.from(sample.test).slice(0, degree);
    return { ...sample, test: [...test, -test.reduce((sum, weight) => sum + weight, 0)] };
  });
  const highest = Array.from({ length: degree + 1 }, (_, stage) => Number(stage === degree));
  return [...lower, { t: end, test: highest, trial: highest }];
}

function galerkinPlan(step: Step, degree: number): StepPlan {
  const gauss = gaussSamples(step, degree, degree + 2);
  return {
    stages: degree + 1,
    source: singularSamples(step, degree),
    coefficients: gauss,
    nonlinear: gauss,
    boundary: boundarySamples(gauss, step.end, degree),
  };
}

/**
 * The order at the ends of steps, as observed. A whole derivative in front of the fractional ones integrates their error
 * once more; without any memory it is Radau's 2p + 1.
 */
function nodalRate(degree: number, orders: readonly number[]): number {
  const fractional = orders.filter((order) => !Number.isInteger(order));
  const highest = Math.max(...orders);
  const gain = highest > 1 ? 1 : highest - Math.max(...fractional);
  return fractional.length === 0 ? 2 * degree + 1 : Math.min(2 * degree + 1, degree + 1 + gain);
}

/** Options of {@link dg}. */
export interface DgOptions {
  /** The degree in time, 0 to 24. Default 1. */
  readonly degree?: number;
}

/**
 * Discontinuous Galerkin time stepping: u is a polynomial of degree p on each step and may jump between steps, and the
 * equation is tested with every such polynomial. Its order is p + 1 at all times with grading (p + 1)/α.
 * @example
 * problem().caputo(0.5).mesh(graded({ steps: 16 })).scheme(dg({ degree: 3 })).solve();
 */
export const dg: Configurable<Scheme, DgOptions> = definePart<Scheme, DgOptions>(
  "scheme",
  "dg",
  ["degree"],
  (options) => {
    const degree = checkNumber("dg: degree", options.degree ?? 1, { integer: true, min: 0, max: 24 });
    return {
      maxOrder: Infinity,
      needsUniformMesh: false,
      integratesSteps: true,
      stages: degree + 1,
      rate: () => degree + 1,
      nodalRate: (orders) => nodalRate(degree, orders),
      begin: (context) => ({
        basis: "legendre",
        plan: (step) => galerkinPlan(step, degree),
        operator: (term, size) =>
          reduceOrders(term.orders, {
            derivative: (orders) =>
              piecewiseDerivative(orders, size, context, (step) => polynomialPieces(step, degree), degree + 1),
            identity: () => legendreIdentity(size, degree + 1),
            wholeLinks: true,
          }),
      }),
    };
  },
);
