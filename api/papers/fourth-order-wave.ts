import {
  alikhanov,
  finiteDifference,
  graded,
  mittagLeffler,
  type Problem,
  problem,
  rectangle,
  type Solution,
} from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { alpha: 1.5, steps: 20, cells: 20, grading: derived, T: 1, kappa: 1, c: 1 };
type Params = typeof defaults;

/** Every solution is (z(t) + velocity · t) S with S = sin x sin y, where z′(0) = 0. */
interface Amplitude {
  readonly formula: string;
  readonly at: (t: number, alpha: number, mu: number) => number;
  /** D^α z + μ z. */
  readonly forcing: string;
  readonly velocity: number;
}

const S = "sin(x)*sin(y)";

/** What κ²Δ² − cΔ multiplies S by, if −Δ multiplies it by `eigenvalue`. */
const stiffness = ({ kappa, c }: Params, eigenvalue = 2): number => (kappa * eigenvalue) ** 2 + c * eigenvalue;

function inTime(params: Params): Problem {
  const { alpha, steps, grading = 4 / alpha, T } = params;
  const start = problem()
    .caputo(alpha)
    .params({ mu: stiffness(params) });
  return start.until(T).mesh(graded({ steps, grading })).scheme(alikhanov);
}

/** D^α u + κ²Δ²u − cΔu = f. */
function plate(params: Params, { formula, at, forcing, velocity }: Amplitude): Problem {
  const { alpha, kappa, c, cells } = params;
  const bending = inTime(params)
    .domain(rectangle([0, Math.PI], [0, Math.PI]))
    .biharmonic(kappa ** 2)
    .initial(`${at(0, alpha, 0)} * ${S}`, `${velocity} * ${S}`)
    .source(`(${forcing} + mu * ${velocity} * t) * ${S}`)
    .exact(`(${formula} + ${velocity} * t) * ${S}`)
    .space(finiteDifference({ cells }));
  return c === 0 ? bending : bending.diffusion(c);
}

/** The amplitude of −Δₕ U at each level of this run, from the scalar equation that S, an eigenvector, leaves. */
function modalLaplacian(params: Params, { at, forcing, velocity }: Amplitude): number[] {
  const width = Math.PI / params.cells;
  const eigenvalue = (8 / width ** 2) * Math.sin(width / 2) ** 2;
  const mode = inTime(params).absorption(stiffness(params, eigenvalue)).source(forcing);
  const solution = mode.initial(at(0, params.alpha, 0), 0).solve({ keep: "all" });
  return solution.times.map((t) => eigenvalue * (solution.at({ t }) + velocity * t));
}

/** The largest grid norm of target · S + Δₕ(Z + velocity · t S) over the levels after t = 0. */
function laplacianDistance(shifted: Solution, velocity: number, target: (t: number, level: number) => number): number {
  const { x, y = x } = shifted.nodes;
  const profile = x.map((_, node) => Math.sin(x[node]) * Math.sin(y[node]));
  const side = Math.sqrt(x.length);
  const width = Math.PI / (side - 1);
  const distance = (t: number, level: number): number => {
    const u = shifted.values({ t });
    for (let node = 0; node < u.length; node++) u[node] += velocity * t * profile[node];
    const amplitude = target(t, level);
    let squares = 0;
    for (let row = 1; row < side - 1; row++) {
      for (let node = row * side + 1; node < (row + 1) * side - 1; node++) {
        const laplacian = (u[node - 1] + u[node + 1] + u[node - side] + u[node + side] - 4 * u[node]) / width ** 2;
        squares += (amplitude * profile[node] + laplacian) ** 2;
      }
    }
    return width * Math.sqrt(squares);
  };
  return shifted.times.reduce((largest, t, level) => (t > 0 ? Math.max(largest, distance(t, level)) : 0), 0);
}

function plateExample(title: string, amplitude: Amplitude): ExampleDefinition {
  const { at, velocity } = amplitude;
  return example({
    title,
    defaults,
    problem: (params) => plate(params, amplitude),
    quantities(params) {
      const { alpha, steps, cells } = params;
      const shifted = once(() => plate(params, { ...amplitude, velocity: 0 }).solve({ keep: "all" }));
      const exact = (t: number): number => 2 * (at(t, alpha, stiffness(params)) + velocity * t);
      const finer = once(() => modalLaplacian({ ...params, steps: 2 * steps, cells: 2 * cells }, amplitude));
      return {
        H2max: () => laplacianDistance(shifted(), velocity, exact),
        L2max: () => shifted().error(),
        H2twoMesh: () => laplacianDistance(shifted(), velocity, (_, level) => finer()[2 * level]),
      };
    },
  });
}

/** z = start + t^α + t³. */
const powers = (start: number, velocity: number): Amplitude => ({
  formula: `${start} + t^alpha + t^3`,
  at: (t, alpha) => start + t ** alpha + t ** 3,
  forcing: `gamma(1 + alpha) + 6 * t^(3 - alpha) / gamma(4 - alpha) + mu * (${start} + t^alpha + t^3)`,
  velocity,
});

export const fourthOrderWave: PaperDefinition = {
  key: "fourth-order-wave",
  title: "Error Analysis of the Nonuniform Alikhanov Scheme for the Fourth-Order Fractional Diffusion-Wave Equation",
  authors: "Z. An and C. Huang",
  year: 2024,
  summary:
    "A simply supported plate of order between 1 and 2 in time, by two Alikhanov derivatives of order α/2 on a " +
    "graded mesh and finite differences.",
  notes: [
    "The paper's second order is reproduced, but its printed errors are not, under any convention that was tried.",
    "The old level has the weight α/4 here. The printed weight 1 − α/4 would lose the second order.",
    "The printed source of Example 1 lacks a factor t^(3−α), which is restored.",
    "For ex3, which is not in the paper, measure() solves for z = u − t u_t(0) as the method does, so that u_t(0) is " +
      "differentiated exactly. problem() is stated in u, and its errors differ by O(h²).",
    "H2twoMesh compares with a run of twice the steps and cells. That run is a multiple of sin x sin y, so only its " +
      "amplitude is solved for.",
  ],
  examples: {
    ex1: plateExample("A forced plate that starts at rest", powers(0, 0)),
    ex2: plateExample("A plate released from sin x sin y", {
      formula: "ml(-mu * t^alpha, alpha)",
      at: (t, alpha, mu) => mittagLeffler(-mu * t ** alpha, alpha),
      forcing: "0",
      velocity: 0,
    }),
    ex3: plateExample("A forced plate with an initial shape and velocity", powers(1, 1)),
  },
  isQuick: ({ params }) => Number(params.steps) * Number(params.cells) ** 2 <= 100_000,
  reason: ({ table }) =>
    table === "1"
      ? "The method as described gives 0.5 to 0.65 of the printed errors, at the same order."
      : "The printed values show no error in time, though Table 1 implies a visible one at 200 steps.",
};
