import {
  bnTheta,
  btTheta,
  type Problem,
  problem,
  riemannLiouville,
  type Scheme,
  stability,
  uniform,
} from "../workbench.js";
import { checkCount } from "./framework/count.js";
import { example, type PaperDefinition } from "./framework/definition.js";

const choices = { variant: ["BT", "BN"] };
const formula = { variant: "BT", alpha: 0.5, theta: 0 };
const grid = { steps: 16, T: 1 };

function family(variant: string, theta: number | number[], exponents: number[] = []): Scheme {
  return (variant === "BT" ? btTheta : bnTheta)({ theta, exponents });
}

/** The powers μ, μ + 1, ... that get starting weights. A constant needs none, since u(0) is treated exactly. */
function powersFrom(mu: number, corrections: number): number[] {
  return Array.from({ length: checkCount("corrections", corrections) }, (_, k) => mu + k).filter(
    (power) => power !== 0,
  );
}

const smoothDefaults = { ...formula, ...grid, mu: 3, corrections: 0 };

/** D^α u = u + f, with the solution 1 + t³. */
function smooth({ variant, alpha, theta, mu, corrections, steps, T }: typeof smoothDefaults): Problem {
  return problem()
    .caputo(alpha)
    .reaction("u")
    .exact("1 + t^3")
    .until(T)
    .mesh(uniform({ steps }))
    .scheme(family(variant, theta, powersFrom(mu, corrections)));
}

const plateDefaults = { variant: "BT", theta1: 0, theta2: 0, mu: 1.1, corrections: 1, ...grid };

/** u″ + 2 D^(3/2) u + 2u = f, with the solution t^μ + t⁵ and a θ for each derivative. */
function bagleyTorvik({ variant, theta1, theta2, mu, corrections, steps, T }: typeof plateDefaults): Problem {
  return problem()
    .caputo(2)
    .caputo(1.5, 2)
    .absorption(2)
    .params({ mu })
    .exact("t^mu + t^5")
    .until(T)
    .mesh(uniform({ steps }))
    .scheme(family(variant, [theta1, theta2], powersFrom(mu, corrections)));
}

const integralDefaults = { ...formula, mu: 0.3, corrections: 1, ...grid };

/** The largest error of the formula for I^α on samples of t^μ + t⁵. */
function integralError({ variant, alpha, theta, mu, corrections, steps, T }: typeof integralDefaults): number {
  const integral = riemannLiouville(-alpha);
  const t = Array.from({ length: checkCount("steps", steps, 1) + 1 }, (_, level) => (T * level) / steps);
  const u = t.map((time) => time ** mu + time ** 5);
  const computed = integral.of({ t, u }, { scheme: family(variant, theta, powersFrom(mu, corrections)) });
  const exact = integral.of(`t^(${mu}) + t^5`);
  return computed.times.reduce((largest, time) => Math.max(largest, Math.abs(computed.at(time) - exact.at(time))), 0);
}

export const thetaQuadrature: PaperDefinition = {
  key: "theta-quadrature",
  title:
    "Two families of novel second-order fractional numerical formulas and their applications to fractional differential equations",
  authors: "B. Yin, Y. Liu, H. Li and Z. Zhang",
  summary: "The BT-θ and BN-θ convolution quadratures for derivatives and integrals, with starting weights.",
  notes: [
    "Tables 5.3 and 5.4 fit a single starting weight, for t^1.1. The paper's rule would add t^2.1 and t^3.1.",
    "The paper does not print the source of the Bagley-Torvik equation; here it is derived from the solution.",
    "BN-θ is not A-stable for every permitted θ. The paper claims the left half plane only.",
  ],
  examples: {
    ex1: example({
      title: "A smooth solution",
      defaults: smoothDefaults,
      choices,
      problem: smooth,
      quantities: (params) => ({ maxError: () => smooth(params).solve().error() }),
    }),
    ex2: example({
      title: "The Bagley-Torvik equation",
      defaults: plateDefaults,
      choices,
      problem: bagleyTorvik,
      quantities: (params) => ({ maxError: () => bagleyTorvik(params).solve().error() }),
    }),
    ex3: example({
      title: "The stable sector for Abel's integral equation",
      defaults: formula,
      choices,
      quantities: ({ variant, alpha, theta }) => ({
        stabilityAngle: () => stability(family(variant, theta), { order: alpha, form: "integral" }).angle,
      }),
    }),
    ex4: example({
      title: "A fractional integral, which the paper does not tabulate",
      defaults: integralDefaults,
      choices,
      quantities: (params) => ({ maxError: () => integralError(params) }),
    }),
  },
  isQuick: () => true,
};
