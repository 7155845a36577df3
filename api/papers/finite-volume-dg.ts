import {
  dg,
  FractimeError,
  finiteVolume,
  graded,
  type Problem,
  problem,
  rectangle,
  riemannLiouville,
} from "../workbench.js";
import { derived, example, type PaperDefinition } from "./framework/definition.js";

const defaults = {
  alpha: 0.6,
  steps: 10,
  cells: 10,
  grading: derived,
  timeDegree: 1,
  degree: 1,
  T: 1,
  samplesPerStep: 9,
  sampleCells: derived,
};
type Params = typeof defaults;

/** u_t = Δ D^(1−α) u + f, with a Riemann-Liouville derivative and a source that is infinite at t = 0. */
function build({ alpha, steps, cells, grading = 2 / alpha, timeDegree, degree, T }: Params): Problem {
  if (degree !== 1) {
    const advice = "For higher degrees, change the problem's space to fem.";
    throw new FractimeError("INVALID_ARGUMENT", `degree must be 1 for finite volumes, but is ${degree}. ${advice}`);
  }
  return problem()
    .caputo(1)
    .domain(rectangle())
    .diffusion(1, { memory: riemannLiouville("1 - alpha") })
    .exact("t^alpha * sin(pi*x) * sin(pi*y)")
    .params({ alpha })
    .until(T)
    .mesh(graded({ steps, grading }))
    .scheme(dg({ degree: timeDegree }))
    .space(finiteVolume({ cells, projection: "ritz" }));
}

/** k/count for k = 1, ..., count. */
function fractions(name: string, count: number): number[] {
  if (Number.isInteger(count) && count > 0) return Array.from({ length: count }, (_, k) => (k + 1) / count);
  throw new FractimeError("INVALID_ARGUMENT", `${name} must be a whole number from 1 up, but is ${count}.`);
}

/** The largest error on a grid of its own, at equally spaced times in each step up to the left limit at its end. */
function maxSampled(params: Params): number {
  const { alpha, cells, samplesPerStep, sampleCells = 2 * cells } = params;
  const [ticks, inStep] = [fractions("sampleCells", sampleCells), fractions("samplesPerStep", samplesPerStep)];
  const x = ticks.flatMap(() => ticks);
  const y = ticks.flatMap((tick) => ticks.map(() => tick));
  const profile = Float64Array.from(x, (_, point) => Math.sin(Math.PI * x[point]) * Math.sin(Math.PI * y[point]));
  const solution = build(params).solve({ keep: "all" });
  const read = solution.sample({ x, y });
  const times = solution.times.flatMap((end, level, all) =>
    level === 0 ? [] : inStep.map((fraction) => end - (1 - fraction) * (end - all[level - 1])),
  );
  let largest = 0;
  for (const t of times) {
    const [values, amplitude] = [read(t), t ** alpha];
    for (let point = 0; point < values.length; point++) {
      const error = Math.abs(values[point] - amplitude * profile[point]);
      if (error > largest) largest = error;
    }
  }
  return largest;
}

export const finiteVolumeDg: PaperDefinition = {
  key: "finite-volume-dg",
  title: "Finite volume element method for two-dimensional fractional subdiffusion problems",
  authors: "S. Karaa, K. Mustapha and A. K. Pani",
  summary:
    "Subdiffusion with the memory on the diffusion term, by finite volume elements and linear discontinuous Galerkin time stepping.",
  notes: [
    "Table 2 fits errors sampled at the ninths of each step, without the right limit at its start; the text has tenths.",
    "The paper gives no time mesh for Table 1 and no mesh in space for Table 2. The rows take ones fine enough for the other error to dominate.",
    "Table 1 has the published order 2, but its values are not reproduced, here or in an independent computation.",
  ],
  examples: {
    ex1: example({
      title: "A solution like t^α on a square",
      defaults,
      problem: build,
      quantities: (params) => ({ maxSampled: () => maxSampled(params) }),
    }),
  },
  isQuick: ({ table, params }) => Number(params.cells) <= (table === "1" ? 10 : 40),
  reason({ table, params }) {
    if (table === "1")
      return "The order agrees. The printed values are 1.25 to 1.5 times as large, for no known reason.";
    return Number(params.grading) > 2
      ? "The printed values may include an error in space, from a mesh that the paper does not give."
      : "A gap of 2 to 3 %; the paper does not give its mesh in space.";
  },
};
