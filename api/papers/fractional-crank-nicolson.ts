import {
  type Domain,
  type FemOptions,
  fem,
  fractionalCrankNicolson,
  interval,
  newton,
  type Problem,
  problem,
  rectangle,
  type Solution,
  uniform,
} from "../workbench.js";
import { type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";
import { recentValues } from "./framework/recent.js";

const RULES = ["gauss", "midpoint", "vertex", "interpolated"] as const;
type Rule = (typeof RULES)[number];

const choices = { sourceRule: RULES, reactionRule: RULES };
const shared = {
  alpha: 0.4,
  steps: 16,
  cells: 16,
  degree: 1,
  T: 1,
  sourceRule: "gauss" as Rule,
  reactionRule: "gauss" as Rule,
};

type Settings = typeof shared & Pick<FemOptions, "diagonal">;

/** D^α u = Δu + f(u). */
function semilinear(domain: Domain, reaction: string, { alpha, steps, T, ...elements }: Settings): Problem {
  return problem()
    .caputo(alpha)
    .domain(domain)
    .diffusion(1)
    .reaction(reaction)
    .until(T)
    .mesh(uniform({ steps }))
    .scheme(fractionalCrankNicolson)
    .space(fem(elements))
    .nonlinear(newton);
}

function fisher(params: typeof shared): Problem {
  return semilinear(interval(), "u*(1-u)", params).exact("t^4 * sin(2*pi*x)");
}

function huxley(params: typeof shared): Problem {
  return semilinear(rectangle(), "-u*(1-u)^2", { ...params, diagonal: "down" }).exact(
    "t^3 * (1-x)*sin(x) * (1-y)*sin(y)",
  );
}

function manufactured(title: string, build: (params: typeof shared) => Problem): ExampleDefinition {
  return example({
    title,
    defaults: shared,
    choices,
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "final" }));
      return {
        L2: () => solution().error({ over: "final", rule: params.degree === 1 ? { degree: 5 } : "gauss" }),
        L2simpson: () => solution().error({ over: "final", rule: "simpson" }),
      };
    },
  });
}

const roughDefaults = { ...shared, refCells: 256, refSteps: 1024 };
const references = recentValues<Solution>(4);

function rough({ refCells, refSteps, ...params }: typeof roughDefaults): Problem {
  return semilinear(interval(), "5 + u*(1 + u^3)", params).initial(0);
}

/** √(eᵀM e), for the difference e from a finer solve at the coarse nodes and the mass matrix M of linear elements. */
function distanceAtNodes(params: typeof roughDefaults): number {
  const coarse = rough(params).solve({ keep: "final" });
  const finer = { ...params, cells: params.refCells, steps: params.refSteps };
  const reference = references(JSON.stringify(finer), () => rough(finer).solve({ keep: "final" }));
  const x = Array.from({ length: params.cells + 1 }, (_, node) => node / params.cells);
  const fine = reference.sample({ x })();
  const e = coarse
    .sample({ x })()
    .map((value, node) => value - fine[node]);
  const sum = e.subarray(1).reduce((total, right, cell) => total + e[cell] ** 2 + e[cell] * right + right ** 2, 0);
  return Math.sqrt(sum / (3 * params.cells));
}

export const fractionalCrankNicolsonPaper: PaperDefinition = {
  key: "fractional-crank-nicolson",
  title:
    "Fractional Crank-Nicolson-Galerkin Finite Element Scheme for the Time-Fractional Nonlinear Diffusion Equation",
  authors: "D. Kumar, S. Chaudhary and V. V. K. Srinivas Kumar",
  summary: "Semilinear subdiffusion by Grünwald-Letnikov weights, taken at the shifted time where they are of order 2.",
  notes: [
    "The paper states no quadrature rules. Its tables fit the midpoint rule for the source and Simpson's for the norm.",
    "They fit the trapezoidal rule for the reaction in 1D, and its interpolant in 2D.",
    "Tables 5 and 6 compare with the reference at the coarse nodes. In Table 5 the true L2 distance is several times larger.",
  ],
  examples: {
    ex1: manufactured("Fisher's equation on an interval", fisher),
    ex2: manufactured("Huxley's equation on a square", huxley),
    ex3: example({
      title: "A solution that starts like t^α",
      defaults: roughDefaults,
      choices,
      problem: rough,
      quantities: (params) => ({ L2reference: () => distanceAtNodes(params) }),
    }),
  },
  isQuick: ({ table, params }) => (table === "3" ? Number(params.cells) <= 8 : table !== "4" && params.alpha !== 0.6),
};
