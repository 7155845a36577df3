import { describe, expect, test } from "vitest";
import * as api from "../../api/index.js";

const { alikhanov, dg, fem, finiteDifference, graded, h2n2, interval, l1, legendre, nonlocal } = api;
const { paper, problem, rectangle, twoGrid, uniform } = api;

const domains = { 1: interval(), 2: rectangle() };
const sines = { 1: "sin(pi*x)", 2: "sin(pi*x) * sin(pi*y)" };
const named = (rows) => rows.map((row) => [String(row[0]), ...row]);

function expectOrder([coarse, fine], order, margin) {
  expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(margin);
}

describe("twoGrid differs from Newton's method by O(H^(2·degree + 2))", () => {
  const semilinear = (order, dimension) =>
    problem()
      .caputo(order)
      .domain(domains[dimension])
      .diffusion(1)
      .reaction("-4*u^2")
      .exact(`(1 + t^3) * ${sines[dimension]}`)
      .mesh(uniform({ steps: 8 }));

  function expectGaps(full, coarseCells, order, margin) {
    const reference = full.solve();
    const solutions = coarseCells.map((cells) => full.nonlinear(twoGrid({ cells })).solve());
    const gaps = solutions.map((solution) => solution.error({ reference }));
    expectOrder(gaps, order, margin);
    // The coarse width is below the root of the fine one, with H⁴/h² ≤ 1/4.
    expect(gaps[1]).toBeLessThan(0.25 * reference.error());
    expect(solutions[1].stats.iterations).toBeLessThan(reference.stats.iterations);
  }

  const bothRanges = [
    l1,
    l1({ firstStep: "taylor" }),
    alikhanov,
    api.integratedL1,
    ...[0, 1, 2].map((degree) => dg({ degree })),
    api.grunwald,
    api.wsgd,
    api.bdf({ order: 3 }),
    api.btTheta({ theta: 0.2 }),
    api.bnTheta,
    api.l1CrankNicolson,
  ];
  test.each(
    named([
      ...[...bothRanges, api.fractionalCrankNicolson, api.weightedAverage].map((scheme) => [scheme, 0.6]),
      ...[...bothRanges, h2n2].map((scheme) => [scheme, 1.5]),
    ]),
  )("under %s (case %#)", (_, scheme, order) => {
    const full = semilinear(order, 1).scheme(scheme);
    expectGaps(full.space(fem({ cells: 64 })), [8, 16], 4, 0.2);
  });

  test.each(
    named([
      [fem({ degree: 2 }), 1, 6],
      [api.h1Mixed, 1, 4],
      [fem, 2, 4],
      [fem({ shape: "quadrilateral" }), 2, 4],
      [finiteDifference, 2, 4],
      [api.finiteVolume, 2, 4],
      [api.mixed, 2, 4],
      [api.weakGalerkin, 2, 4],
    ]),
  )("with %s", (_, space, dimension, order) => {
    const full = semilinear(1.5, dimension).scheme(h2n2);
    expectGaps(full.space(space.with({ cells: 32 })), [4, 8], order, 0.3);
  });

  test("a spectral space has no coarser grid, and is refused", () => {
    expect(() => semilinear(1.5, 1).space(legendre).nonlinear(twoGrid).solve()).toThrow(/needs a space with cells/);
  });
});

describe.each([
  [1, sines[1]],
  [1, "exp(x)"],
  [2, sines[2]],
  [2, "exp(x) * cos(2*y)"],
])("a biharmonic term in %iD, with the profile %s", (dimension, profile) => {
  // The solution is linear in time, so only the error in space is left.
  const plate = problem()
    .caputo(1.5)
    .domain(domains[dimension])
    .biharmonic(0.5)
    .diffusion(1)
    .exact(`(1 + t) * ${profile}`)
    .mesh(uniform({ steps: 4 }))
    .scheme(l1);
  const errorWith = (space) => plate.space(space).solve().error();

  test.each(
    named([
      [fem, 2],
      [fem({ degree: 2 }), 3],
      [finiteDifference, 2],
    ]),
  )("converges with %s", (_, space, order) => {
    const errors = [8, 16].map((cells) => errorWith(space.with({ cells })));
    expectOrder(errors, order, 0.1);
    expect(errors[1]).toBeLessThan(0.02);
  });

  test("converges exponentially with legendre", () => {
    const [low, middle, high] = [4, 8, 12].map((degree) => errorWith(legendre({ degree })));
    expect(low).toBeGreaterThan(1e-5);
    expect(middle).toBeLessThan(1e-3 * low);
    expect(high).toBeLessThan(1e-3 * middle);
  });
});

describe("Kirchhoff's equation with an initial shape and velocity", () => {
  const alpha = 1.8;
  const string = problem()
    .caputo(alpha)
    .domain(interval(0, Math.PI))
    .diffusion(nonlocal("3 + sin(s)", { of: "energy" }))
    .exact("(0.5 - 0.7*t + t^3 + t^alpha) * sin(x)")
    .space(legendre({ degree: 12 }));

  test.each([
    ["the explicitly started l1", l1({ firstStep: "taylor" }), (4 - alpha) / alpha, 2 - alpha / 2],
    ["alikhanov", alikhanov, 4 / alpha, 2],
  ])("%s keeps its order under an extrapolated coefficient", (_, scheme, grading, order) => {
    const linear = string.scheme(scheme).nonlinear(api.extrapolated({ of: "argument" }));
    const errors = [128, 256].map((steps) => linear.mesh(graded({ steps, grading })).solve().error());
    expectOrder(errors, order, 0.1);
  });
});

describe("the plate of An and Huang", () => {
  const released = paper("fourth-order-wave").example("ex2");

  test("is solved by sine transforms", () => {
    expect(released.problem({ cells: 320, steps: 2 }).solve().stats.solver).toBe("sine transform");
  });

  test("has a table that gives κ and c for the one example that changes them", () => {
    const { notes } = paper("fourth-order-wave").reproduce();
    expect(notes).toEqual(expect.arrayContaining(["Throughout, T = 1.", "In ex3, kappa = 0.5, c = 2."]));
  });

  test("has the two-mesh error of two runs on full grids", () => {
    const params = { alpha: 1.3, kappa: 0.7, c: 2, T: 1.5 };
    const [coarse, fine] = [8, 16].map((cells) => {
      const solution = released.problem({ ...params, cells, steps: cells }).solve();
      const width = Math.PI / cells;
      const laplacianAtCenter = (t) => {
        const read = (x) => solution.at({ x, y: Math.PI / 2, t });
        return (4 * (read(Math.PI / 2 + width) - read(Math.PI / 2))) / width ** 2;
      };
      return solution.times.map(laplacianAtCenter);
    });
    // Both are multiples of sin x sin y, whose grid norm is π/2.
    const gaps = coarse.map((value, level) => (Math.PI / 2) * Math.abs(value - fine[2 * level]));
    const { H2twoMesh } = released.measure({ ...params, cells: 8, steps: 8 });
    expect(H2twoMesh / Math.max(...gaps.slice(1))).toBeCloseTo(1, 8);
  });
});

describe("a solution's quadrature", () => {
  test("gives the five-point Lobatto rule for degree 4", () => {
    const heat = problem().caputo(0.5).domain(interval(-1, 1)).diffusion(1).initial("1 - x^2");
    const solution = heat.space(legendre({ degree: 4 })).solve();
    const { x, weights } = solution.quadrature("lobatto");
    const near = (values) => values.map((value) => expect.closeTo(value, 14));
    expect([...x]).toEqual(near([-1, -Math.sqrt(3 / 7), 0, Math.sqrt(3 / 7), 1]));
    expect([...weights]).toEqual(near([1 / 10, 49 / 90, 32 / 45, 49 / 90, 1 / 10]));
  });

  test.each(named([[fem({ cells: 40 })], [finiteDifference({ cells: 80 })], [legendre({ degree: 6 })]]))(
    "is the rule of error() with %s",
    (_, space) => {
      const heat = problem().caputo(0.5).domain(rectangle()).diffusion(1).exact("t * exp(x) * sin(3*y)");
      const solution = heat
        .space(space)
        .mesh(uniform({ steps: 2 }))
        .solve();
      const { x, y, weights } = solution.quadrature();
      const errors = solution
        .sample({ x, y })()
        .map((u, j) => u - Math.exp(x[j]) * Math.sin(3 * y[j]));
      const norm = Math.sqrt(errors.reduce((sum, error, j) => sum + weights[j] * error ** 2, 0));
      expect(norm / solution.error({ over: "final" })).toBeCloseTo(1, 7);
    },
  );

  test("is refused without a domain", () => {
    expect(() => problem().caputo(0.5).reaction("-u").initial(1).solve().quadrature()).toThrow(/has no domain/);
  });
});
