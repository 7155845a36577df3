import {
  finiteDifference,
  interval,
  type Problem,
  pointMass,
  problem,
  riemannLiouville,
  uniform,
  weightedAverage,
} from "../workbench.js";
import { example, once, type PaperDefinition } from "./framework/definition.js";

const choices = { variant: ["dropInitial", "keepInitial"] };
const scheme = { lambda: 0, variant: "dropInitial" as "dropInitial" | "keepInitial" };
const sineDefaults = { alpha: 0.2, beta: 0.7, mu: 1, ...scheme, steps: 20, cells: 20, T: 1, x: 0.5 };
const spikeDefaults = { alpha: 0.5, beta: 0.5, mu: 0.5, ...scheme, steps: 3, cells: 500, T: 0.1 };

/** u_t = D^(1−β) u_xx − μ D^(1−α) u, with Riemann-Liouville derivatives. */
function cable({ alpha, beta, mu, lambda, variant, steps, cells, T }: typeof spikeDefaults): Problem {
  return problem()
    .params({ alpha, beta, mu })
    .caputo(1)
    .diffusion(1, { memory: riemannLiouville("1 - beta") })
    .absorption("mu", { memory: riemannLiouville("1 - alpha") })
    .until(T)
    .mesh(uniform({ steps }))
    .scheme(weightedAverage({ weight: lambda, variant }))
    .space(finiteDifference({ cells }));
}

function sine(params: typeof sineDefaults): Problem {
  return cable(params).domain(interval()).exact("t^2 * sin(pi*x)");
}

function spike(params: typeof spikeDefaults): Problem {
  return cable(params)
    .domain(interval(0, 10))
    .initial(pointMass({ x: 5, mass: 10 }));
}

export const cableWeightedAverage: PaperDefinition = {
  key: "cable-weighted-average",
  title: "Numerical simulation of fractional Cable equation of spiny neuronal dendrites",
  authors: "N. H. Sweilam, M. M. Khader and M. Adel",
  year: 2013,
  summary: "The linear cable equation by finite differences, with diffusion weighted between the old and new level.",
  notes: [
    "Neither table could be reproduced. The computed values agree with a separate implementation of the printed scheme.",
    "The stability bound used here is the one that the paper's proof leads to; its theorem states another.",
    "The paper has two forms of the scheme: (16) is dropInitial, and (18) is keepInitial, which loses order if u(0) ≠ 0.",
    "It does not say when the source is sampled or how δ is discretised. Here: at the step's middle, and on one node.",
  ],
  examples: {
    ex1: example({
      title: "A growing sine",
      defaults: sineDefaults,
      choices,
      problem: sine,
      quantities(params) {
        const { x, T } = params;
        const solution = once(() => sine(params).solve({ keep: "final" }));
        // Reading at T itself refuses an unstable run that overflowed earlier.
        const errorAt = (place: number): number =>
          Math.abs(solution().at({ x: place, t: T }) - T ** 2 * Math.sin(Math.PI * place));
        return {
          pointError: () => errorAt(x),
          maxError: () => solution().nodes.x.reduce((largest, node) => Math.max(largest, errorAt(node)), 0),
        };
      },
    }),
    ex2: example({
      title: "A point mass that spreads",
      defaults: spikeDefaults,
      choices,
      problem: spike,
      quantities: (params) => ({ centreValue: () => spike(params).solve({ keep: "final" }).at({ x: 5, t: params.T }) }),
    }),
  },
  isQuick: () => true,
  reason: ({ table }) =>
    table === "1"
      ? "The printed error is ten times the solution itself, so it must belong to other parameters."
      : "The printed errors fall faster than a first-order method allows, and no reading of the scheme gives them.",
};
