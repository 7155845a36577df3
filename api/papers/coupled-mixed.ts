import {
  type Domain,
  extrapolated,
  interval,
  type MixedOptions,
  mixed,
  type Problem,
  problem,
  rectangle,
  type Solution,
  system,
  uniform,
  wsgd,
} from "../workbench.js";
import { example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { alpha: 0.5, beta: 0.5, steps: 8, cells: 8, T: 1 };
type Params = typeof defaults;

/** u_t + D^α u = Δu + u² − v + F and v_t + D^β v = Δv + v − u² + G, with the solutions t² · profile. */
function coupled(params: Params, domain: Domain, profiles: { u: string; v: string }, options: MixedOptions): Problem {
  const { alpha, beta, steps, cells, T } = params;
  return system({
    u: problem().caputo(1).caputo("alpha").diffusion(1).reaction("u^2 - v").exact(`t^2 * ${profiles.u}`),
    v: problem().caputo(1).caputo("beta").diffusion(1).reaction("v - u^2").exact(`t^2 * ${profiles.v}`),
  })
    .params({ alpha, beta })
    .domain(domain)
    .until(T)
    .mesh(uniform({ steps }))
    .scheme(wsgd({ theta: 0.5 }))
    .space(mixed({ cells, projection: "ritz", ...options }))
    .nonlinear(extrapolated);
}

function onInterval(params: Params): Problem {
  return coupled(params, interval(), { u: "sin(2*pi*x)", v: "sin(pi*x)" }, {});
}

function onSquare(params: Params): Problem {
  const profiles = { u: "sin(2*pi*x) * sin(2*pi*y)", v: "sin(4*pi*x) * sin(4*pi*y)" };
  return coupled(params, rectangle(), profiles, { diagonal: "alternating", sourceRule: "midpoint" });
}

/** The L2 errors of both fields by the given rule, and of their fluxes at the cells' centres. */
function errorsInL2(solution: () => Solution, rule: "vertex" | "midpoint"): Record<string, () => number> {
  return {
    uL2max: () => solution().field("u").error({ rule }),
    vL2max: () => solution().field("v").error({ rule }),
    sigmaL2max: () => solution().field("u").flux().error({ rule: "midpoint" }),
    lambdaL2max: () => solution().field("v").flux().error({ rule: "midpoint" }),
  };
}

export const coupledMixed: PaperDefinition = {
  key: "coupled-mixed",
  title:
    "Mixed element algorithm based on a second-order time approximation scheme for a two-dimensional nonlinear time fractional coupled sub-diffusion model",
  authors: "R. Feng, Y. Liu, Y. Hou, H. Li and Z. Fang",
  year: 2020,
  summary:
    "Two coupled subdiffusion equations by Crank-Nicolson with shifted Grünwald weights, mixed elements and an extrapolated reaction.",
  notes: [
    "Tables 1 to 3 measure the fields at the nodes and the fluxes at the cells' midpoints, where they superconverge.",
    "Tables 4 to 7 need diagonals that alternate like a chessboard, and the centroid rule for sources and norms. The paper states neither.",
    "The Grünwald sum acts on u − u(0) here. The paper applies it to u, which is the same for its zero initial data.",
  ],
  examples: {
    ex1: example({
      title: "Two fields on an interval",
      defaults: { ...defaults, steps: 10, cells: 400 },
      problem: onInterval,
      quantities(params) {
        const solution = once(() => onInterval(params).solve({ keep: "all" }));
        return errorsInL2(solution, "vertex");
      },
    }),
    ex2: example({
      title: "Two fields on a square",
      defaults,
      problem: onSquare,
      quantities(params) {
        const solution = once(() => onSquare(params).solve({ keep: "all" }));
        return {
          ...errorsInL2(solution, "midpoint"),
          uH1max: () => solution().field("u").error({ norm: "H1", rule: "midpoint" }),
          vH1max: () => solution().field("v").error({ norm: "H1", rule: "midpoint" }),
        };
      },
    }),
  },
  isQuick: () => true,
  reason: ({ example: id }) =>
    id === "ex1"
      ? "The gap has the size of the error in space on 400 cells, and no usual quadrature rule closes it."
      : "The printed values fit a load of u² that is 3/2 times too large. That would be inconsistent, so it is not copied.",
};
