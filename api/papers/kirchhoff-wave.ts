import {
  type Domain,
  extrapolated,
  fem,
  graded,
  interval,
  l1,
  nonlocal,
  type Problem,
  problem,
  rectangle,
} from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { alpha: 1.4, steps: 24, cells: 8, degree: 1, grading: derived, T: 1 };

/** D^α u = (3 + sin ‖∇u‖²) Δu + f, with the solution (t³ + t^α) · profile. */
function kirchhoff(title: string, domain: () => Domain, profile: string): ExampleDefinition {
  const build = ({ alpha, steps, cells, degree, grading = (4 - alpha) / alpha, T }: typeof defaults): Problem =>
    problem()
      .caputo(alpha)
      .domain(domain())
      .diffusion(nonlocal("3 + sin(s)", { of: "energy" }))
      .exact(`(t^3 + t^alpha) * ${profile}`)
      .until(T)
      .mesh(graded({ steps, grading }))
      .scheme(l1({ firstStep: "taylor" }))
      .space(fem({ degree, cells, projection: "ritz" }))
      .nonlinear(extrapolated({ of: "argument" }));
  return example({
    title,
    defaults,
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "all" }));
      return {
        H1semiMax: () => solution().error({ norm: "H1semi" }),
        H1semiMaxCentroid: () => solution().error({ norm: "H1semi", rule: "midpoint" }),
        L2max: () => solution().error(),
      };
    },
  });
}

export const kirchhoffWave: PaperDefinition = {
  key: "kirchhoff-wave",
  title:
    "Symmetric fractional order reduction method with L1 scheme on graded mesh for time fractional nonlocal " +
    "diffusion-wave equation of Kirchhoff type",
  authors: "P. J. Kundaliya and S. Chaudhary",
  summary:
    "A diffusion-wave equation whose coefficient depends on the energy ‖∇u‖², by two L1 derivatives of order α/2 " +
    "on a graded mesh and an extrapolated coefficient.",
  notes: [
    "The tables tie the resolutions by cells = ⌊steps^(2−α/2)⌋ or steps = ⌊cells^(2/(2−α/2))⌋; the rounding down is inferred.",
    "The errors are H¹ seminorms. Those on the square fit the centroid rule; the true seminorm is about 1.36 times larger.",
    "The error in space dominates Table 3, so its orders show the tie between steps and cells rather than the time scheme.",
    "The paper prints no sources; they are derived here from the exact solutions.",
  ],
  examples: {
    ex1: kirchhoff("A string on (0, π)", () => interval(0, Math.PI), "sin(x)"),
    ex2: kirchhoff("A membrane on the unit square", rectangle, "(x - x^2) * (y - y^2)"),
  },
  isQuick: ({ example: id, params }) =>
    Number(params.steps) * Number(params.cells) ** (id === "ex1" ? 1 : 2) <= (id === "ex1" ? 120_000 : 50_000),
};
