import {
  caputo,
  type H1MixedOptions,
  h1Mixed,
  interval,
  l1,
  lagged,
  type Problem,
  problem,
  type Solution,
  uniform,
} from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";
import { recentValues } from "./framework/recent.js";

const common = {
  alpha: 0.5,
  diffusion: 1,
  dispersion: 1,
  nonlinearity: 1,
  viscosity: 1,
  length: 400,
  T: 10,
  fluxBoundary: "zero" as H1MixedOptions["fluxBoundary"],
  cells: 100,
  steps: 100,
  referenceCells: derived,
  referenceSteps: derived,
};
type Params = typeof common;

/** u_t + √ν D^α u + (1 + γ u) u_x = κ u_xx + β u_xxt, from a solitary wave in the middle of the channel. */
function build(params: Params): Problem {
  const { alpha, diffusion, dispersion, nonlinearity, viscosity, length, T, fluxBoundary, cells, steps } = params;
  const classical = problem()
    .caputo(1)
    .domain(interval(0, length))
    .diffusion(diffusion)
    .diffusion(dispersion, { memory: caputo(1) })
    .advection("1 + nonlinearity*u")
    .initial("3 * sech((x - middle) / sqrt(8))^2")
    .params({ nonlinearity, middle: length / 2 })
    .until(T)
    .mesh(uniform({ steps }))
    .scheme(l1)
    .space(h1Mixed({ cells, fluxBoundary, projection: "interpolate" }))
    .nonlinear(lagged);
  return viscosity === 0 ? classical : classical.caputo(alpha, "sqrt(viscosity)").params({ viscosity });
}

/** The rows of a table share one fine run. */
const referenceRuns = recentValues<Solution>(4);

function referenceOf(params: Params): Solution {
  const { referenceCells = 2 * params.cells, referenceSteps = 2 * params.steps } = params;
  const fine = { ...params, cells: referenceCells, steps: referenceSteps };
  return referenceRuns(JSON.stringify(fine), () => build(fine).solve({ keep: "final" }));
}

/** The paper's sums over the nodes: L2 over the interior ones, and H1 over all of those but the last. */
function nodalNorms(values: Float64Array, reference: Float64Array, width: number): { L2: number; H1: number } {
  const errors = values.map((value, node) => value - reference[node]);
  const interior = errors.subarray(1, -1);
  const slopes = interior.subarray(1).map((next, node) => (next - interior[node]) / width);
  const squared = (list: Float64Array): number => width * list.reduce((sum, entry) => sum + entry ** 2, 0);
  return { L2: Math.sqrt(squared(interior)), H1: Math.sqrt(squared(interior.subarray(0, -1)) + squared(slopes)) };
}

function solitaryWave(title: string, changes: Partial<Params>): ExampleDefinition {
  return example({
    title,
    defaults: { ...common, ...changes },
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "final" }));
      const errors = once(() => {
        const [{ nodes }, reference, width] = [solution(), referenceOf(params), params.length / params.cells];
        return {
          u: nodalNorms(solution().values(), reference.sample(nodes)(), width),
          sigma: nodalNorms(solution().flux().values()[0], reference.flux().sample(nodes)()[0], width),
        };
      });
      return {
        uL2: () => errors().u.L2,
        sigmaL2: () => errors().sigma.L2,
        uH1: () => errors().u.H1,
        sigmaH1: () => errors().sigma.H1,
        crest: () =>
          solution()
            .values()
            .reduce((highest, value) => Math.max(highest, value)),
      };
    },
  });
}

export const waterWave: PaperDefinition = {
  key: "water-wave",
  title: "Finite difference/H1-Galerkin MFE procedure for a fractional water wave model",
  authors: "J.-F. Wang, M. Zhang, H. Li and Y. Liu",
  summary:
    "A BBM-Burgers equation with fractional viscosity, by backward Euler, the L1 formula and H1-Galerkin mixed elements.",
  notes: [
    "The errors fit sums over the nodes against a finer run of the same scheme, which the paper does not state.",
    "That run is close to the last row, so the printed orders exceed the true order in time, which is 1.",
    'The tables need σ = 0 at both ends (fluxBoundary: "zero"). The method as the paper analyses it is "natural", and only that converges once the wave reaches an end.',
    "The first step here takes u(0) from its interpolated slope, where the tables fit an interpolated u(0). That moves them by up to 0.3 %.",
  ],
  examples: {
    ex1: solitaryWave("A long channel", { cells: 200, referenceCells: 1600, referenceSteps: 1600 }),
    ex2: solitaryWave("A short channel", { length: 40, referenceCells: 800, referenceSteps: 800 }),
    ex3: solitaryWave("Decay over a long time", { T: 500, cells: 800, steps: 500, fluxBoundary: "natural" }),
    ex4: solitaryWave("The effect of each coefficient", { length: 100, T: 400, cells: 200, steps: 400 }),
  },
  isQuick: ({ params }) => params.steps === 100,
};
