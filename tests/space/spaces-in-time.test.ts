import { describe, expect, test } from "vitest";
import {
  caputo,
  dirichlet,
  fem,
  graded,
  h1Mixed,
  interval,
  l1,
  lagged,
  legendre,
  mittagLeffler,
  pointMass,
  problem,
  readGmsh,
  rectangle,
  uniform,
  weakGalerkin,
  weightedAverage,
} from "../../api/index.js";
import { outsideFile } from "../support/outside.js";

const heat = problem()
  .caputo(0.5)
  .domain(interval())
  .diffusion(1)
  .mesh(graded({ steps: 16 }));
const reference = fem({ degree: 3, cells: 32 });

describe.each(
  [legendre, h1Mixed({ degree: 3, cells: 32 }), weakGalerkin({ degree: 3, cells: 32 })].map((space) => [
    String(space),
    space,
  ]),
)("%s agrees with finite elements", (_, space) => {
  test.each([
    ["on data that do not fit the boundary", heat.initial(1)],
    [
      "with every kind of coefficient",
      heat.reaction("u*(1-u)").advection("u").drift("x").absorption("x*t").exact("(1 + t^alpha) * exp(x)"),
    ],
    [
      "under a scheme that estimates eigenvalues",
      heat
        .initial("sin(pi*x)")
        .mesh(uniform({ steps: 16 }))
        .scheme(weightedAverage({ weight: 0 })),
    ],
  ])("%s", (_, stated) => {
    const [own, other] = [space, reference].map((each) => stated.space(each).solve());
    expect(own.at({ x: 0.3 })).toBeCloseTo(other.at({ x: 0.3 }), 6);
    expect(own.flux().at({ x: 0.3 })[0]).toBeCloseTo(other.flux().at({ x: 0.3 })[0], 4);
    expect(own.stats.iterations).toBeLessThan(1.5 * other.stats.iterations);
  });
});

test("legendre solves u₀ = 1 as its sine series says, also by interpolation", () => {
  const odd = Array.from({ length: 2000 }, (_, k) => (2 * k + 1) * Math.PI);
  const series = odd.reduce(
    (sum, wave) => sum + (4 / wave) * mittagLeffler(-(wave ** 2), 0.5) * Math.sin(0.3 * wave),
    0,
  );
  for (const projection of ["l2", "interpolate"]) {
    const solution = heat
      .initial(1)
      .mesh(graded({ steps: 512 }))
      .space(legendre({ projection }))
      .solve();
    expect(solution.at({ x: 0.3 })).toBeCloseTo(series, 5);
  }
});

test("legendre keeps Dirichlet sides apart that disagree at a corner", () => {
  const lid = heat.domain(rectangle()).initial(0).boundary(dirichlet("t"), "top");
  const [own, other] = [legendre, fem({ degree: 2, cells: 16 })].map((space) =>
    lid.space(space).solve().at({ x: 0.3, y: 0.5 }),
  );
  expect(own).toBeCloseTo(other, 4);
});

test("weakGalerkin takes a point mass as initial value", () => {
  const spike = heat.initial(pointMass({ x: 0.51 })).scheme(l1);
  const [own, other] = [weakGalerkin({ degree: 3, cells: 32 }), reference].map((space) =>
    spike.space(space).solve().at({ x: 0.3 }),
  );
  expect(own).toBeCloseTo(other, 6);
});

// Nodal errors of an independent implementation of Wang, Zhang, Li and Liu's water wave scheme.
test.each([
  [8, 64, 1.327e-3, 2.151e-2],
  [16, 256, 3.08e-4, 5.81e-3],
])("h1Mixed has the reference errors on %i cells", (cells, steps, uError, fluxError) => {
  const solution = heat
    .caputo(1)
    .diffusion(1, { memory: caputo(1) })
    .advection("1 + u")
    .exact("t^2 * sin(pi*x)")
    .mesh(uniform({ steps }))
    .scheme(l1)
    .nonlinear(lagged)
    .space(h1Mixed({ cells }))
    .solve();
  const inner = Array.from({ length: cells - 1 }, (_, node) => (node + 1) / cells);
  const norm = (error) => Math.hypot(...inner.map(error)) / Math.sqrt(cells);
  expect(norm((x) => solution.at({ x }) - Math.sin(Math.PI * x)) / uError).toBeCloseTo(1, 2);
  expect(norm((x) => solution.flux().at({ x })[0] - Math.PI * Math.cos(Math.PI * x)) / fluxError).toBeCloseTo(1, 2);
});

test.for([
  "square",
  "box",
  "annulus",
  "interface",
  "tagged_gmsh4",
  "mixedtriquad",
  "quadratic_tri",
  "rhom_quad",
  "cylinder_stokes",
])("a linear solution is exact on the third-party mesh %s", (name, { skip }) => {
  const domain = readGmsh(outsideFile(`meshes/${name}.msh`) ?? skip());
  const stated = heat
    .domain(domain)
    .exact("(1 + t) * (1 + x - 2*y)")
    .mesh(graded({ steps: 4 }));
  const hasTriangles = domain.cells.every((cell) => cell.length === 3);
  for (const space of hasTriangles ? [fem, weakGalerkin] : [fem])
    expect(stated.space(space).solve().error()).toBeLessThan(1e-9);
});
