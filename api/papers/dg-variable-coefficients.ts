import { dg, fem, graded, interval, type Problem, problem } from "../workbench.js";
import { derived, example, type PaperDefinition } from "./framework/definition.js";

const defaults = {
  alpha: 0.5,
  steps: 10,
  cells: 640,
  grading: derived,
  timeDegree: 1,
  degree: 1,
  T: 1,
  samplesPerStep: 9,
};

/** D^α u = ((1 + t^1.5) u_x)_x + f. The solution behaves like t^(1−α), so f is infinite at t = 0 for α > 1/2. */
function build({ alpha, steps, cells, grading, timeDegree, degree, T }: typeof defaults): Problem {
  return problem()
    .caputo(alpha)
    .domain(interval())
    .diffusion("1 + t^1.5")
    .exact("(1 + t^(1 - alpha)) * sin(pi*x)")
    .until(T)
    .mesh(graded({ steps, grading: grading ?? (timeDegree + 1) / (1 - alpha) }))
    .scheme(dg({ degree: timeDegree }))
    .space(fem({ degree, cells, projection: "ritz" }));
}

export const dgVariableCoefficients: PaperDefinition = {
  key: "dg-variable-coefficients",
  title: "A discontinuous Galerkin method for time fractional diffusion equations with variable coefficients",
  authors: "K. Mustapha, B. Abdallah, K. M. Furati and M. Nour",
  year: 2018,
  summary: "Subdiffusion with a diffusivity that changes in time, by discontinuous linear pieces on a graded mesh.",
  notes: [
    "The tables fit errors sampled at ninths of each step, without the limit from the right. The text has tenths.",
    "The resolution that is held fixed is not stated. Tables 1 to 3 use max(640, 32 steps) cells, and Table 4 four steps for each cell.",
  ],
  examples: {
    ex1: example({
      title: "A diffusivity that grows in time",
      defaults,
      problem: build,
      quantities: (params) => ({
        L2maxSampled: () => build(params).solve({ keep: "all" }).error({ samplesPerStep: params.samplesPerStep }),
      }),
    }),
  },
  isQuick: ({ params }) => Number(params.steps) * Number(params.cells) <= 20 * 640,
  reason: () =>
    "The paper does not state its time mesh here. A coarser one, whose error still shows, would explain the gap.",
};
