import {
  dirichlet,
  fem,
  graded,
  integratedL1,
  interval,
  type Problem,
  type Projection,
  problem,
  riemannLiouville,
} from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";
import { oddModes, seriesFormula } from "./framework/sine-series.js";

const defaults = {
  alpha: 0.7,
  steps: 16,
  cells: 200,
  degree: 1,
  grading: derived,
  T: 1,
  initial: "ritz" as Projection,
  firstStep: "linear" as "linear" | "constant",
};
type Params = typeof defaults;

/** An initial value with its sine series. */
interface Start {
  readonly formula: string;
  readonly terms: number;
  coefficient(frequency: number, index: number): number;
  /** The best grading is this number over α. */
  readonly gradingFactor: number;
}

/**
 * u_t = (D^(1−α) u)_xx − (F D^(1−α) u)_x + f with F = sin t − x. The source cancels the drift, so that u is the series
 * solution of the equation without a force.
 */
function drifting(title: string, start: Start): ExampleDefinition {
  const build = ({ alpha, steps, cells, degree, grading, T, initial, firstStep }: Params): Problem => {
    const modes = oddModes(start.terms, start.coefficient);
    const memory = riemannLiouville("1 - alpha");
    const sourceMode = (λ: number): string =>
      `(${λ}*cos(${λ}*x) * (sin(t) - x) - sin(${λ}*x)) * t^(alpha - 1) * ml(-${λ ** 2} * t^alpha, alpha, alpha)`;
    return problem()
      .params({ alpha })
      .caputo(1)
      .domain(interval())
      .diffusion(1, { memory })
      .drift("sin(t) - x", { memory })
      .source(seriesFormula(modes, sourceMode))
      .initial(start.formula)
      .boundary(dirichlet(0))
      .exact(seriesFormula(modes, (λ) => `sin(${λ}*x) * ml(-${λ ** 2} * t^alpha, alpha)`))
      .until(T)
      .mesh(graded({ steps, grading: grading ?? start.gradingFactor / alpha }))
      .scheme(integratedL1({ firstStep }))
      .space(fem({ degree, cells, projection: initial }));
  };
  return example({
    title,
    defaults,
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "all" }));
      const rule = { degree: 3 };
      return {
        L2max: () => solution().error({ rule }),
        L2maxWeighted: () => solution().error({ rule, weight: params.alpha / 4 }),
      };
    },
  });
}

export const fokkerPlanck: PaperDefinition = {
  key: "fokker-planck",
  title: "A second-order accurate numerical scheme for a time-fractional Fokker-Planck equation",
  authors: "K. Mustapha, O. M. Knio and O. P. Le Maître",
  year: 2021,
  summary: "Subdiffusion under a force that changes in time, by the integrated L1 scheme on a graded mesh.",
  notes: [
    "The paper's first equation lacks the minus sign of the diffusion term; its scheme and tables have it.",
    "The projection of u(0) is left open, and the Ritz projection fits best. The source of ex2 is derived from its solution.",
    "Tables 2 and 3 mostly print two digits, so their rounding reaches 5 %.",
  ],
  examples: {
    ex1: drifting("A parabola under a changing force", {
      formula: "x*(1-x)",
      terms: 200,
      coefficient: (frequency) => 8 / frequency ** 3,
      gradingFactor: 1.6,
    }),
    ex2: drifting("A hat, whose kink lies outside the theory", {
      formula: "min(x, 1-x)",
      terms: 200,
      coefficient: (frequency, index) => (4 * (-1) ** index) / frequency ** 2,
      gradingFactor: 2,
    }),
  },
  isQuick: ({ table, params }) =>
    table === "1" ? params.steps === 16 : params.steps === 32 && params.alpha === 0.4 && Number(params.grading) >= 4,
  reason: ({ status }) =>
    status === "misprint"
      ? "The printed 0.0e-03 stands for 9.0e-03."
      : "The paper prints two digits, and the gap is about one unit of the second.",
};
