import { discreteGradient, interval, l1CrankNicolson, legendre, type Problem, problem, uniform } from "../workbench.js";
import { type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { alpha: 0.5, gamma: 1.5, steps: 20, degree: 24, T: 1 };

/** One factor of a solution c(t) X(x), as a formula and as a function for the sums over nodes. */
type Factor = readonly [formula: string, at: (variable: number) => number];

/** D^α u + D^γ u = u_xx + reaction + f on (−1, 1). */
function mixedWave(
  title: string,
  reaction: string,
  inTime: (gamma: number) => Factor,
  [profile, profileAt]: Factor,
): ExampleDefinition {
  const build = ({ alpha, gamma, steps, degree, T }: typeof defaults): Problem =>
    problem()
      .caputo(alpha)
      .caputo(gamma)
      .domain(interval(-1, 1))
      .diffusion(1)
      .reaction(reaction)
      .exact(`(${inTime(gamma)[0]}) * ${profile}`)
      .until(T)
      .mesh(uniform({ steps }))
      .scheme(l1CrankNicolson)
      .space(legendre({ degree, rule: "lobatto", projection: "ritz" }))
      .nonlinear(discreteGradient);
  return example({
    title,
    defaults,
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "all" }));
      /** The largest over the levels of a norm of the products wⱼ eⱼ at the Lobatto nodes. */
      const weighted = (norm: (...products: number[]) => number): number => {
        const { x, weights } = solution().quadrature("lobatto");
        const read = solution().sample({ x });
        const [, amplitude] = inTime(params.gamma);
        const normAt = (t: number): number =>
          norm(...read(t).map((value, node) => weights[node] * Math.abs(value - amplitude(t) * profileAt(x[node]))));
        return solution().times.reduce((largest, t) => (t > 0 ? Math.max(largest, normAt(t)) : 0), 0);
      };
      return {
        L2max: () => solution().error({ rule: "lobatto" }),
        LinfMax: () => solution().error({ norm: "max", rule: "lobatto" }),
        weightedL2max: () => weighted(Math.hypot),
        weightedLinfMax: () => weighted(Math.max),
      };
    },
  });
}

const sine: Factor = ["sin(pi*x)", (x) => Math.sin(Math.PI * x)];

export const legendreMixedWave: PaperDefinition = {
  key: "legendre-mixed-wave",
  title:
    "Legendre spectral method for the nonlinear time fractional mixed sub-diffusion and diffusion-wave equation " +
    "with smooth and non-smooth solutions",
  authors: "Y. Lu, W. Chen, X. Zhou, L. Jiang and X. Li",
  summary:
    "One order below 1 and one above, by L1 formulas averaged over two levels, a discrete gradient for the reaction " +
    "and Legendre polynomials.",
  notes: [
    "Tables 2 to 5 fit nodal errors that were multiplied by the Lobatto weights, which the paper does not state. " +
      "The norms themselves are about 180 (Tables 2 and 3), 5 (Table 4) and 24 (Table 5) times larger.",
    "The tables need the mean of the source at two levels, and loads taken by the Lobatto rule.",
    "The source of Example 6.1 has Γ(3 − α) for Γ(4 − α), and x^(16/3) in Example 6.2 is read as |x|^(16/3).",
    "In ex3, which is not in the paper, both initial values enter by the Ritz projection with accurate integrals. " +
      "Taking them by the Lobatto rule moves L2max by about 2 % at degree 4 and 0.3 % at degree 6.",
  ],
  examples: {
    ex1: mixedWave("A smooth solution", "u - u^3", () => ["t^3", (t) => t ** 3], sine),
    ex2: mixedWave(
      "A solution with five derivatives in space",
      "-u^2",
      (gamma) => [`t^${2 + gamma}`, (t) => t ** (2 + gamma)],
      ["(1 - x^2) * abs(x)^(16/3)", (x) => (1 - x * x) * Math.abs(x) ** (16 / 3)],
    ),
    ex3: mixedWave("An initial shape and velocity", "u - u^3", () => ["1 + t + t^3", (t) => 1 + t + t ** 3], sine),
  },
  isQuick: ({ params }) => Number(params.steps) <= (Number(params.degree) > 100 ? 5 : 32),
  reason: ({ status }) =>
    status === "misprint"
      ? "This column repeats that of Table 2; the L2 errors are about 180 times larger."
      : "This block seems to belong to other orders: (0.7, 1.6) comes within 7 % of it.",
};
