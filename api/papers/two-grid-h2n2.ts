import { fem, h2n2, newton, type Problem, problem, rectangle, twoGrid, uniform } from "../workbench.js";
import {
  derived,
  type ExampleDefinition,
  example,
  type PaperDefinition,
  type PublishedRow,
} from "./framework/definition.js";

const defaults = {
  alphaLow: derived,
  alpha: 0.3,
  betaLow: derived,
  beta: 1.7,
  steps: 12,
  cells: 16,
  degree: 1,
  T: 1,
  variant: "two-grid",
  coarseCells: derived,
};
type Params = typeof defaults;

/** The coarsest grid with H ≤ √h that the fine grid refines. */
function nestedCells(cells: number): number {
  let coarse = Math.ceil(Math.sqrt(cells));
  while (coarse < cells && cells % coarse !== 0) coarse++;
  return coarse;
}

/** u_t + Σ D^s u = Δu − u² + f, with the solution (start + t^(3+α+β)) sin πx sin πy. */
function multiTerm(title: string, start: string, lowOrders: Partial<Params> = {}): ExampleDefinition {
  const build = (params: Params): Problem => {
    const { alphaLow, alpha, betaLow, beta, steps, cells, degree, T, coarseCells = nestedCells(cells) } = params;
    return [alphaLow, alpha, betaLow, beta]
      .reduce((sum, order) => (order === undefined ? sum : sum.caputo(order)), problem().caputo(1))
      .domain(rectangle())
      .diffusion(1)
      .reaction("-u^2")
      .exact(`(${start} + t^${3 + alpha + beta}) * sin(pi*x) * sin(pi*y)`)
      .until(T)
      .mesh(uniform({ steps }))
      .scheme(h2n2)
      .space(fem({ shape: "quadrilateral", degree, cells, projection: "ritz" }))
      .nonlinear(params.variant === "two-grid" ? twoGrid({ cells: coarseCells }) : newton);
  };
  return example({
    title,
    defaults: { ...defaults, ...lowOrders },
    choices: { variant: ["one-grid", "two-grid"] },
    problem: build,
    quantities: (params) => ({ L2final: () => build(params).solve({ keep: "final" }).error({ over: "final" }) }),
  });
}

function reason({ table, params }: PublishedRow): string {
  const isOneGrid = params.variant === "one-grid";
  if (table === "2") return "A gap of about 2 % that no convention explains.";
  if (table === "4") {
    return isOneGrid
      ? "The printed one-grid errors are far below the two-grid ones, though the methods agree to 0.1 % on this mesh."
      : "This block fits the orders (0.6, 0.7, 1.6, 1.7) to about 1 %; the printed orders are kept.";
  }
  if (table === "3" && isOneGrid && params.alpha === 0.9) {
    return "Besides the gap of the whole table, this block lies 6 to 7 % below its two-grid twin.";
  }
  return "The printed errors fall a little faster than h², the computed ones as h². No convention closes the gap.";
}

export const twoGridH2n2: PaperDefinition = {
  key: "two-grid-h2n2",
  title:
    "Two-grid finite element method with an H2N2 interpolation for two-dimensional nonlinear fractional multi-term " +
    "mixed sub-diffusion and diffusion wave equation",
  authors: "H. Zhang and Y. Chen",
  summary:
    "A sum of orders below, at and above 1 by the H2N2 formula, with Newton's method on a coarse grid and one linear " +
    "solve a step on the fine one.",
  notes: [
    "The tables need the mean of the source at two levels, which the paper does not state.",
    "Example 4.1 is printed with the time factor t^(3+α+β), but its tables fit 1 + t^(3+α+β), which is used here.",
    "Errors are taken at the final time. Table 2 names no mesh, and is given the 121 cells of Table 4.",
    "The errors of Tables 1 and 3 are up to 16 % above the printed ones (23 % in one block), for no known reason.",
  ],
  examples: {
    ex1: multiTerm("Two fractional orders", "1"),
    ex2: multiTerm("Four fractional orders", "1", { alphaLow: 0.2, betaLow: 1.6 }),
    ex3: multiTerm("An initial velocity", "1 + t"),
  },
  isQuick: ({ table, params: { steps, cells, alpha } }) =>
    table === null || (alpha === 0.3 && (steps === 12 || Number(cells) <= 4)),
  reason,
};
