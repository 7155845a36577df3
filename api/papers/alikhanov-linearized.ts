import {
  alikhanov,
  box,
  type Domain,
  fem,
  gradedThenUniform,
  linearized,
  type Problem,
  problem,
  rectangle,
} from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const defaults = { alpha: 0.4, steps: 10, cells: 10, degree: 1, grading: derived, gradedSteps: derived, T: 1 };

/** D^α u = Δu + g(u) + f, with the solution (1 + t^α) · profile. */
function semilinear(title: string, domain: () => Domain, reaction: string, profile: string): ExampleDefinition {
  const build = ({ alpha, steps, cells, degree, grading = 2 / alpha, gradedSteps, T }: typeof defaults): Problem =>
    problem()
      .caputo(alpha)
      .domain(domain())
      .diffusion(1)
      .reaction(reaction)
      .exact(`(1 + t^alpha) * ${profile}`)
      .until(T)
      .mesh(gradedThenUniform({ steps, grading, gradedSteps }))
      .scheme(alikhanov)
      .space(fem({ degree, cells, sourceRule: "interpolated", projection: "interpolate" }))
      .nonlinear(linearized);
  return example({
    title,
    defaults,
    problem: build,
    quantities(params) {
      const solution = once(() => build(params).solve({ keep: "final" }));
      return {
        L2final: () => solution().error({ over: "final" }),
        L2finalRadon7: () => solution().error({ over: "final", rule: { degree: 5 } }),
      };
    },
  });
}

export const alikhanovLinearized: PaperDefinition = {
  key: "alikhanov-linearized",
  title:
    "Nonuniform Alikhanov Linearized Galerkin Finite Element Methods for Nonlinear Time-Fractional Parabolic Equations",
  authors: "B. Zhou, X. Chen and D. Li",
  year: 2020,
  summary: "Semilinear subdiffusion by Alikhanov's scheme on a graded mesh, with one Newton step in each time step.",
  notes: [
    "The tables need the source to be interpolated before it is integrated, which the paper does not state.",
    "The columns for degree 2 fit a norm taken with a rule of degree 5, which reads about 9 % below the true norm.",
    "Table 4 belongs to the cube (0, π)³ with sin x sin y sin z; the text has the unit cube.",
  ],
  examples: {
    ex1: semilinear("Fisher's equation on a square", rectangle, "u*(1-u)", "x^2*(1-x)^3 * y^2*(1-y)^3"),
    ex2: semilinear(
      "The Allen-Cahn equation on a cube",
      () => box([0, Math.PI], [0, Math.PI], [0, Math.PI]),
      "u - u^3",
      "sin(x)*sin(y)*sin(z)",
    ),
  },
  isQuick: ({ example: id, params }) => Number(params.cells) * Number(params.degree) <= (id === "ex1" ? 40 : 10),
  reason({ status, params }) {
    if (status === "misprint") return "The printed exponent is off by one, as the printed orders show.";
    if (params.cells === 80) return "On the finest mesh the printed order sags to about 2.9; the computed one stays 3.";
    return "A gap of about 2 % that no convention explains.";
  },
};
