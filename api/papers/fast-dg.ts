import { dg, fem, graded, interval, type Problem, problem, type Solution } from "../workbench.js";
import { derived, example, once, type PaperDefinition } from "./framework/definition.js";

const scalarDefaults = {
  alpha: 0.5,
  steps: 32,
  grading: derived,
  timeDegree: 1,
  T: 4,
  variant: "fast" as "fast" | "direct",
  tolerance: 1e-12,
};
const diffusionDefaults = { ...scalarDefaults, cells: 64, degree: 1 };
type Params = typeof scalarDefaults;

const GROWTH = "(1 + t^alpha + t^(2*alpha))";

/** D^α u on the left side, and the method in time. The default grading is the least that gives the full order. */
function stepping({ alpha, steps, grading, timeDegree, T }: Params): Problem {
  return problem()
    .caputo(alpha)
    .until(T)
    .mesh(graded({ steps, grading: grading ?? Math.max(1, (2 * timeDegree + 2 - alpha) / (1 + alpha)) }))
    .scheme(dg({ degree: timeDegree }));
}

function relaxation(params: Params): Problem {
  return stepping(params).absorption(1).exact(GROWTH);
}

function subdiffusion(params: typeof diffusionDefaults): Problem {
  return stepping(params)
    .domain(interval())
    .diffusion(1)
    .exact(`${GROWTH} * sin(2*pi*x)`)
    .space(fem({ degree: params.degree, cells: params.cells, projection: "l2" }));
}

function solveVariant(built: Problem, { variant, tolerance }: Params): Solution {
  return built.solve({ history: variant, historyTolerance: tolerance, keep: "all" });
}

const SCALAR_REASON = "The printed errors do not follow from the stated problem and scheme.";
const REASONS: Readonly<Record<string, string>> = {
  1: SCALAR_REASON,
  2: SCALAR_REASON,
  3: "The printed errors fall below the error in space that Table 4 implies, so their norm is unknown.",
  4: "The printed errors fall as α grows, though the solution grows. They seem to belong to another problem or norm.",
};

export const fastDg: PaperDefinition = {
  key: "fast-dg",
  title: "Fast time-stepping discontinuous Galerkin method for the subdiffusion equation",
  authors: "H. Zhang, F. Zeng, X. Jiang and Z. Zhang",
  year: 2023,
  summary: "Subdiffusion by discontinuous polynomials in time, with the memory held in a sum of exponentials.",
  notes: [
    "The printed errors cannot be reproduced, and the few that come close do so by chance. The orders at the recommended grading can.",
    "The computed values agree with a separate implementation of the method as it is stated.",
    "For α = 0.5 and 0.8, Table 4 lies below the error of the best approximation by linear elements.",
    "Table 3 is computed in the norm over the nodes, which keeps the order in time visible. The paper does not name its norm.",
    "The initial value of ex2 is sin 2πx; the text has sin x.",
  ],
  examples: {
    ex1: example({
      title: "A scalar relaxation equation",
      defaults: scalarDefaults,
      problem: relaxation,
      quantities: (params) => ({ avgError: () => solveVariant(relaxation(params), params).error({ over: "L2" }) }),
    }),
    ex2: example({
      title: "Subdiffusion on an interval",
      defaults: diffusionDefaults,
      problem: subdiffusion,
      quantities(params) {
        const solution = once(() => solveVariant(subdiffusion(params), params));
        return {
          avgL2: () => solution().error({ over: "L2" }),
          avgNodalL2: () => solution().error({ over: "L2", rule: "vertex" }),
        };
      },
    }),
  },
  isQuick: ({ table, params }) =>
    table === "4" ? params.cells === 4 && params.alpha === 0.5 && params.grading === 1 : params.steps === 32,
  reason: ({ table }) => REASONS[String(table)],
};
