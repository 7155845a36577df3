import {
  dirichlet,
  fem,
  graded,
  integratedL1,
  interval,
  mittagLeffler,
  type Problem,
  type Projection,
  problem,
  riemannLiouville,
  type Solution,
} from "../workbench.js";
import { derived, example, once, type PaperDefinition } from "./framework/definition.js";
import { oddModes, seriesFormula } from "./framework/sine-series.js";

const defaults = {
  alpha: 0.8,
  steps: 20,
  cells: 160,
  degree: 1,
  grading: derived,
  T: 1,
  reaction: 0,
  initial: "l2" as Projection,
  normCells: 160,
};
type Params = typeof defaults;

/** The sine series of x(1 − x), cut where the paper cuts it. */
const parabolaModes = once(() => oddModes(60, (frequency) => 8 / frequency ** 3));

/** u_t + D^(1−α) (−u_xx + d u) = 0, with u(0) = x(1 − x). */
function build({ alpha, steps, cells, degree, grading, T, reaction, initial }: Params): Problem {
  const memory = riemannLiouville("1 - alpha");
  return problem()
    .params({ alpha, d: reaction })
    .caputo(1)
    .domain(interval())
    .diffusion(1, { memory })
    .absorption("d", { memory })
    .source(0)
    .initial("x*(1-x)")
    .boundary(dirichlet(0))
    .exact(seriesFormula(parabolaModes(), (λ) => `sin(${λ}*x) * ml(-(${λ ** 2} + d) * t^alpha, alpha)`))
    .until(T)
    .mesh(graded({ steps, grading: grading ?? Math.max(1, 1.6 / alpha) }))
    .scheme(integratedL1)
    .space(fem({ degree, cells, projection: initial }));
}

/** The largest error from t = 0 on, by the two-point Gauss rule on `normCells` cells, which need not be the solution's. */
function errorOnNormMesh(solution: Solution, { alpha, reaction, normCells }: Params): number {
  const offsets = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];
  const points = Array.from({ length: 2 * normCells }, (_, k) => (Math.floor(k / 2) + offsets[k % 2]) / normCells);
  const read = solution.sample({ x: points });
  const shapes = parabolaModes().map(({ frequency }) => points.map((x) => Math.sin(frequency * x)));
  const errorAt = (t: number): number => {
    const errors = read(t);
    for (const [mode, { coefficient, frequency }] of parabolaModes().entries()) {
      const amplitude = coefficient * mittagLeffler(-(frequency ** 2 + reaction) * t ** alpha, alpha);
      for (let k = 0; k < errors.length; k++) errors[k] -= amplitude * shapes[mode][k];
    }
    return Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length);
  };
  return solution.times.reduce((largest, t) => Math.max(largest, errorAt(t)), 0);
}

export const integratedL1Paper: PaperDefinition = {
  key: "integrated-l1",
  title:
    "An L1 approximation for a fractional reaction-diffusion equation, a second-order error analysis over time-graded meshes",
  authors: "K. Mustapha",
  summary: "u_t + D^(1−α) A u = f with u a broken line in time, integrated exactly over each step of a graded mesh.",
  notes: [
    "The tables belong to d = 0 and frequencies (2m + 1)π. The text has d = 1 and a series that is not zero at x = 1.",
    "The tables start from the L2 projection of u(0); the method is stated with the Ritz projection.",
    "Table 4 counts t = 0 and takes its norm on 160 cells, so most of its entries are the error of that projection.",
    "The resolutions that are held fixed are not stated. 1000 cells fit Table 3, and 500 steps fit Table 4.",
  ],
  examples: {
    ex1: example({
      title: "Decay of a parabola",
      defaults,
      problem: build,
      quantities(params) {
        const solution = once(() => build(params).solve({ keep: "all" }));
        return {
          L2max: () => solution().error({ rule: { degree: 3 } }),
          L2maxFine: () => errorOnNormMesh(solution(), params),
        };
      },
    }),
  },
  isQuick: ({ table, params }) => (table === "4" ? Number(params.cells) <= 20 : Number(params.steps) <= 40),
  reason: ({ table }) =>
    table === "4"
      ? "The error in time shows here, and the paper does not state its time mesh."
      : "On strongly graded meshes the printed errors have an extra part of second order, of unknown origin. The orders agree.",
};
