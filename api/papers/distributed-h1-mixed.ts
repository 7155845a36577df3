import {
  alikhanov,
  caputo,
  extrapolated,
  h1Mixed,
  interval,
  type Problem,
  problem,
  type Solution,
  uniform,
} from "../workbench.js";
import { example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { orderIntervals: 8, steps: 50, cells: 15, T: 0.5 };
type Params = typeof defaults;

/** p_t + ∫₀¹ Γ(5 − a) D^a p da − p_xx − p_xxt + sin p = f. The paper's p is the field u here, and its u is the flux. */
function build({ orderIntervals, steps, cells, T }: Params): Problem {
  return problem()
    .caputo(1)
    .distributed("gamma(5 - order)", { orders: [0, 1], nodes: orderIntervals + 1, rule: "trapezoid" })
    .domain(interval())
    .diffusion(1)
    .diffusion(1, { memory: caputo(1) })
    .reaction("-sin(u)")
    .exact("t^4 * x^2 * (x - 1)")
    .until(T)
    .mesh(uniform({ steps }))
    .scheme(alikhanov({ source: "blended" }))
    .space(h1Mixed({ cells }))
    .nonlinear(extrapolated);
}

/** √(h Σ eᵢ²) for the flux, over all nodes but the first. */
function nodalFluxError(solution: Solution, { cells, T }: Params): number {
  const [flux] = solution.flux().values();
  const errors = solution.nodes.x.map((x, node) => flux[node] - T ** 4 * (3 * x ** 2 - 2 * x));
  return Math.sqrt(errors.subarray(1).reduce((sum, error) => sum + error ** 2, 0) / cells);
}

/** h √(Σ eᵢ² + pₕ(1 − h)²), which is what the tables list for p. */
function tabulatedError(solution: Solution, { cells }: Params): number {
  const width = 1 / cells;
  const nodal = solution.error({ rule: "vertex", over: "final" });
  return Math.hypot(Math.sqrt(width) * nodal, width * solution.at({ x: 1 - width }));
}

export const distributedH1Mixed: PaperDefinition = {
  key: "distributed-h1-mixed",
  title:
    "Some Second-Order σ Schemes Combined with an H1-Galerkin MFE Method for a Nonlinear Distributed-Order Sub-Diffusion Equation",
  authors: "Y. Hou, C. Wen, H. Li, Y. Liu, Z. Fang and Y. Yang",
  year: 2020,
  summary: "A distributed-order equation by Alikhanov's scheme with a computed shift, and H1-Galerkin mixed elements.",
  notes: [
    "The column for p is not its L2 error: it fits h in place of √h, and an extra term, the value at the last interior node. pTabulated is that figure, and pL2 the true error.",
    "The tables need the source to be blended from two levels, and the values of sin p to be extrapolated.",
    "The paper lists the step size. With T = 1/2, its 1/10 is 5 steps.",
  ],
  examples: {
    ex1: example({
      title: "A distributed order with a sine reaction",
      defaults,
      problem: build,
      quantities(params) {
        const solution = once(() => build(params).solve({ keep: "final" }));
        return {
          shift: () => solution().stats.shift as number,
          uNodal: () => nodalFluxError(solution(), params),
          pTabulated: () => tabulatedError(solution(), params),
          pL2: () => solution().error({ over: "final" }),
          uL2: () => solution().flux().error({ over: "final" }),
        };
      },
    }),
  },
  isQuick: () => true,
  reason: () => "On the coarsest mesh there is a gap of 4.5 % that no convention explains.",
};
