import { fem, graded, l1, type Problem, problem, rectangle } from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { beta: 0.5, steps: 40, cells: 16, degree: 1, orderNodes: 100, grading: derived, T: 1 };

/** The distributed derivative of t^β, which is (t^β − 1)/ln t. The source has it exactly, not by the midpoint rule. */
const DERIVATIVE = "(t == 1 ? beta : expm1(beta*log(t)) / log(t))";

/** A solution growth(t) · profile(x, y), where the growth is t^β plus a constant. */
interface Separated {
  readonly growth: string;
  readonly profile: string;
  readonly laplacian: string;
}

/** ∫ ω(α) D^α u dα = 0.1 Δu + f over 0 < α < β, with ω = Γ(1 + β − α)/Γ(1 + β). */
function distributedOrder(title: string, { growth, profile, laplacian }: Separated): ExampleDefinition {
  const build = ({ beta, steps, cells, degree, orderNodes, grading, T }: typeof defaults): Problem =>
    problem()
      .params({ beta })
      .distributed("gamma(1 + beta - order) / gamma(1 + beta)", {
        orders: [0, "beta"],
        nodes: orderNodes,
        rule: "midpoint",
      })
      .domain(rectangle())
      .diffusion(0.1)
      .source(`${DERIVATIVE} * ${profile} - 0.1 * ${growth} * (${laplacian})`)
      .exact(`${growth} * ${profile}`)
      .until(T)
      .mesh(graded({ steps, grading: grading ?? (2 - beta) / beta }))
      .scheme(l1)
      .space(fem({ degree, cells, shape: "quadrilateral", projection: "interpolate" }));
  return example({
    title,
    defaults,
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "all" }));
      const gradient = { norm: "H1semi", includeStart: true } as const;
      const canPostprocess = params.degree === 1 && params.cells >= 2;
      return {
        H1semiMax: () => solution().error(gradient),
        H1semiMaxTrapezoid: () => solution().error({ ...gradient, rule: "vertex" }),
        H1supercloseMax: () => solution().error({ ...gradient, against: "interpolant" }),
        ...(canPostprocess && {
          H1postMax: () =>
            solution()
              .postprocess()
              .error({ ...gradient, rule: { degree: 5 } }),
        }),
      };
    },
  });
}

const rough = (s: string): string => `${s}^2.5 * (${s} - 1)`;
const roughCurvature = (s: string): string => `(8.75*${s}^1.5 - 3.75*sqrt(${s}))`;

export const distributedL1: PaperDefinition = {
  key: "distributed-l1",
  title:
    "β-Robust Superconvergent Analysis of a Finite Element Method for the Distributed Order Time-Fractional Diffusion Equation",
  authors: "C. Huang, H. Chen and N. An",
  year: 2021,
  summary: "Distributed-order diffusion by L1 on a graded mesh and bilinear elements, with superconvergent gradients.",
  notes: [
    "The gradient error of Tables 1 and 4 fits the trapezoidal rule on each cell, which reads about √3 times the true norm.",
    "The tables start from the interpolant of u(0); the method is stated with the Ritz projection.",
    "With an odd number of cells, Table 3 leaves out the strip that fills no 2 × 2 block. Tables 6 and 7 round up to even numbers.",
    "The columns of Table 5 count the nodes in the order. Its row for β = 0.5 fits 500 steps; the text has 1000.",
    "In Tables 1 to 3 the error in space prevails, and the order 2 − β comes from tying the cells to the steps.",
  ],
  examples: {
    ex1: distributedOrder("One sine mode", {
      growth: "t^beta",
      profile: "sin(pi*x) * sin(pi*y)",
      laplacian: "-2*pi^2 * sin(pi*x) * sin(pi*y)",
    }),
    ex2: distributedOrder("A profile of limited smoothness", {
      growth: "(1 + t^beta)",
      profile: `${rough("x")} * ${rough("y")}`,
      laplacian: `${roughCurvature("x")} * ${rough("y")} + ${rough("x")} * ${roughCurvature("y")}`,
    }),
  },
  isQuick: ({ params }) => Number(params.steps) * Number(params.cells) ** 2 <= 60_000,
  reason: ({ table }) =>
    table === "2"
      ? "The printed exponent is one too high."
      : "Two digits are swapped: 1.5621 stands for 1.5262, as the printed order shows.",
};
