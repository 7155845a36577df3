import {
  type Domain,
  extrapolated,
  fem,
  interval,
  type Problem,
  problem,
  rectangle,
  riemannLiouville,
  uniform,
  wsgd,
} from "../workbench.js";
import { type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const shared = {
  alpha: 0.5,
  beta: 0.5,
  theta: 0.3,
  kappa: 1,
  firstStep: "euler" as "euler" | "theta",
  degree: 1,
  T: 1,
};

interface Cable {
  readonly title: string;
  readonly domain: () => Domain;
  /** −g(u), since the paper has g on the left side. */
  readonly reaction: string;
  readonly exact: string;
  readonly cells: number;
  readonly shape?: "quadrilateral";
}

/** u_t + κ D^α u − D^β Δu + g(u) = f, with Riemann-Liouville derivatives. */
function cable({ title, domain, reaction, exact, shape, ...grid }: Cable): ExampleDefinition {
  const defaults = { ...shared, steps: 20, ...grid };
  const build = ({ alpha, beta, theta, kappa, firstStep, steps, cells, degree, T }: typeof defaults): Problem =>
    problem()
      .params({ alpha, beta, kappa })
      .caputo(1)
      .domain(domain())
      .absorption("kappa", { memory: riemannLiouville("alpha") })
      .diffusion(1, { memory: riemannLiouville("beta") })
      .reaction(reaction)
      .exact(exact)
      .until(T)
      .mesh(uniform({ steps }))
      .scheme(wsgd({ theta, firstStep }))
      .space(fem({ degree, cells, shape, projection: "ritz" }))
      .nonlinear(extrapolated({ of: "values" }));
  return example({
    title,
    defaults,
    choices: { firstStep: ["euler", "theta"] },
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "final" }));
      return {
        // The error vanishes on the boundary, so the trapezoidal rule is the root of h^d Σ e² over the interior nodes.
        L2nodal: () => solution().error({ over: "final", rule: "vertex" }),
        L2final: () => solution().error({ over: "final" }),
      };
    },
  });
}

export const cableThetaFem: PaperDefinition = {
  key: "cable-theta-fem",
  title: "Some second-order θ schemes combined with finite element method for nonlinear fractional cable equation",
  authors: "Y. Liu, Y. Du, H. Li, F. Liu and Y. Wang",
  year: 2019,
  summary: "The nonlinear cable equation by shifted Grünwald weights, centred anywhere from BDF2 to Crank-Nicolson.",
  notes: [
    'The tables fit a backward Euler first step for every θ. The step that the paper writes down is firstStep: "theta".',
    "The errors fit the discrete L2 norm over the nodes at the final time, which the paper does not state.",
    "The outer columns of Table 3 have each other's heading. The rows here carry the orders that give their values.",
    "Second order needs a solution that starts flat, with u_t = 0 at t = 0, as in all three examples.",
  ],
  examples: {
    ex1: cable({
      title: "A cubic reaction on the unit square",
      domain: rectangle,
      reaction: "u - u^3",
      exact: "t^2 * sin(2*pi*x) * sin(2*pi*y)",
      cells: 20,
      shape: "quadrilateral",
    }),
    ex2: cable({
      title: "A quadratic reaction on (0, 4)",
      domain: () => interval(0, 4),
      reaction: "-u^2",
      exact: "t^2.5 * sin(pi*x)",
      cells: 400,
    }),
    ex3: cable({
      title: "A quadratic reaction on (0, 2)",
      domain: () => interval(0, 2),
      reaction: "-u^2",
      exact: "t^2 * sin(pi*x)",
      cells: 400,
    }),
  },
  isQuick: ({ example: id, params }) => id !== "ex1" || Number(params.cells) <= 20,
  reason: () =>
    "A gap of up to 4.4 % that no norm, load or first step explains. An independent computation has it too.",
};
