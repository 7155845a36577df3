import {
  alikhanov,
  type Domain,
  fem,
  graded,
  interval,
  newton,
  nonlocal,
  type Problem,
  problem,
  rectangle,
} from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { alpha: 0.5, steps: 16, cells: 16, degree: 1, grading: derived, T: 1 };

/** D^α u = (3 + sin ∫u) Δu + f, with the solution (t³ + t^α) · profile. */
function nonlocalExample(title: string, domain: () => Domain, profile: string): ExampleDefinition {
  const build = ({ alpha, steps, cells, degree, grading = 2 / alpha, T }: typeof defaults): Problem =>
    problem()
      .caputo(alpha)
      .domain(domain())
      .diffusion(nonlocal("3 + sin(s)", { of: "integral" }))
      .exact(`(t^3 + t^alpha) * ${profile}`)
      .until(T)
      .mesh(graded({ steps, grading }))
      .scheme(alikhanov)
      .space(fem({ degree, cells, projection: "ritz" }))
      .nonlinear(newton);
  return example({
    title,
    defaults,
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "all" }));
      return {
        L2max: () => solution().error(),
        L2final: () => solution().error({ over: "final" }),
        L2maxSimpson: () => solution().error({ rule: "simpson" }),
        L2finalSimpson: () => solution().error({ over: "final", rule: "simpson" }),
        H1semiFinal: () => solution().error({ norm: "H1semi", over: "final" }),
        H1semiFinalCentroid: () => solution().error({ norm: "H1semi", over: "final", rule: "midpoint" }),
      };
    },
  });
}

export const nonlocalDiffusion: PaperDefinition = {
  key: "nonlocal-diffusion",
  title: "α-Robust Error Analysis of L2-1σ Scheme on Graded Mesh for Time-fractional Nonlocal Diffusion Equation",
  authors: "P. J. Kundaliya",
  summary: "A diffusivity that depends on ∫u, by Alikhanov's scheme on a graded mesh and a bordered Newton iteration.",
  notes: [
    "The L2 errors fit Simpson's rule on each cell, which the paper does not state. The true norms are 1 to 8 % lower.",
    "Table 6 fits the centroid rule; the true seminorm is about 1.34 times as large. Table 3 has the true seminorm.",
    "Tables 2 and 5 hold the errors at the final time of the runs of Tables 1 and 4.",
    "The printed Jacobian has σ where the derivative of the residual has 1 − σ.",
  ],
  examples: {
    ex1: nonlocalExample("A sine on (0, π)", () => interval(0, Math.PI), "sin(x)"),
    ex2: nonlocalExample("A bubble on the unit square", rectangle, "(x - x^2) * (y - y^2)"),
  },
  isQuick: ({ example: id, params }) => Number(params.cells) <= (id === "ex1" ? 128 : 32),
};
