import { describe, expect, test } from "vitest";
import * as api from "../../api/index.js";

const { problem, interval, rectangle, graded, uniform, fem, FractimeError, Solution, riemannLiouville } = api;
const relaxation = problem().caputo(0.5).absorption(1).initial(1);

function failureOf(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(FractimeError);
    return error;
  }
  throw new Error("It did not fail.");
}

describe("values from outside this code", () => {
  test("the model problem", () => {
    const solution = problem().caputo(0.5).mesh(graded).scheme(api.alikhanov).solve();
    expect(solution.at({ x: 0.5, t: 1 })).toBeCloseTo(0.0568753387190782, 4);
  });

  test("a step size that does not divide the final time", () => {
    const solution = relaxation
      .until(2.5)
      .mesh(uniform({ stepSize: 0.3 }))
      .solve();
    expect(solution.times.at(-1)).toBe(2.5);
    expect(Math.abs(solution.at() - 0.308793556708283)).toBeLessThan(0.005);
  });

  test.each([100_000, 200_000])(
    "a run of %d steps takes the fast history by itself",
    (steps) => {
      const solution = relaxation.until(100).mesh(graded({ steps })).solve({ keep: "final" });
      expect(solution.stats.history).toBe("fast");
      expect(solution.at()).toBeCloseTo(0.0561409927438226, 9);
    },
    60_000,
  );

  test("l1 takes the order 1.5", () => {
    const wave = problem().caputo(1.5).absorption(1).initial(1, 0).scheme(api.l1);
    const exact = api.mittagLeffler(-1, 1.5);
    const [coarse, fine] = [128, 256].map((steps) => Math.abs(wave.mesh(graded({ steps })).solve().at() - exact));
    expect(fine).toBeLessThan(1e-3);
    expect(Math.abs(Math.log2(coarse / fine) - 1.25)).toBeLessThan(0.15);
  });

  test.each([0.01, 0.05])("the default mesh serves order %d", (order) => {
    const solution = problem().caputo(order).solve();
    expect(solution.at({ x: 0.5 }) / api.mittagLeffler(-(Math.PI ** 2), order)).toBeCloseTo(1, 3);
  });

  test("Caputo's and Riemann-Liouville's derivatives differ by the initial value's share", () => {
    const shared = problem()
      .caputo(1)
      .initial(2)
      .scheme(api.dg({ degree: 3 }));
    const withCaputo = shared.caputo(0.4).source("-2 * t^(-0.4) / gamma(0.6)");
    expect(shared.riemannLiouville(0.4).solve().at()).toBeCloseTo(withCaputo.solve().at(), 7);
    expect(shared.riemannLiouville(0.4).solve().at()).toBeCloseTo(2 * api.mittagLeffler(-1, 0.6), 9);
  });
});

test.each([
  ["alikhanov", api.alikhanov, graded({ steps: 400, grading: 8 })],
  ["dg", api.dg({ degree: 2 }), api.geometric({ steps: 60 })],
  ["h2n2", api.h2n2, uniform({ steps: 300 })],
  ["bdf", api.bdf({ order: 3 }), uniform({ steps: 700 })],
  ["starting weights", api.bnTheta({ theta: 0.5, exponents: [1.3] }), uniform({ steps: 300 })],
])("the fast history changes nothing for %s", (_, scheme, mesh) => {
  const wave = problem()
    .caputo(1.3)
    .caputo(0.4)
    .domain(interval())
    .diffusion(1)
    .reaction("u - u^3")
    .initial("x*(1-x)", 1);
  const [direct, fast] = ["direct", "fast"].map((history) =>
    wave
      .scheme(scheme)
      .mesh(mesh)
      .space(fem({ cells: 16 }))
      .solve({ history }),
  );
  expect([direct.stats.history, fast.stats.history]).toEqual(["direct", "fast"]);
  expect(fast.error({ reference: direct, norm: "max" })).toBeLessThan(1e-10);
});

test.each([api.integratedL1, api.dg, api.alikhanov].map((scheme) => [scheme.name, scheme]))(
  "zeroFlux walls conserve mass under %s",
  (_, scheme) => {
    const memory = riemannLiouville(0.4);
    const solution = problem()
      .caputo(1)
      .domain(interval())
      .diffusion(1, { memory })
      .drift("sin(t) - 3*x", { memory })
      .boundary(api.zeroFlux)
      .initial("x < 0.25 ? 4 : 0")
      .scheme(scheme)
      .mesh(graded({ steps: 40 }))
      .space(fem({ cells: 32 }))
      .solve();
    for (const t of [0, solution.times[10], 1]) {
      const values = solution.values({ t });
      expect((values.reduce((sum, value) => sum + value) - (values[0] + values[32]) / 2) / 32).toBeCloseTo(1, 12);
    }
  },
);

test("dg reads between its steps at its full order", () => {
  const solution = relaxation
    .scheme(api.dg({ degree: 8 }))
    .mesh(api.geometric({ steps: 40, ratio: 2 }))
    .solve();
  for (const t of [0.003, 0.37, 0.81]) expect(solution.at({ t })).toBeCloseTo(api.mittagLeffler(-Math.sqrt(t), 0.5), 8);
});

test("keep stores the listed times and the final one", () => {
  const [all, some] = [relaxation.solve(), relaxation.solve({ keep: [0, 0.3] })];
  expect(some.times).toEqual([0, 0.3, 1]);
  expect(some.at({ t: 0.3 })).toBeCloseTo(all.at({ t: 0.3 }), 14);
  expect(failureOf(() => some.at({ t: 0.5 })).code).toBe("NOT_KEPT");
});

describe("failures name their cause", () => {
  const heat = problem().caputo(0.5).domain(interval()).initial("sin(pi*x)");
  test.each([
    ["INVALID_ORDER", /above 0/, () => problem().caputo(-0.5)],
    ["INVALID_ORDER", /at most 2/, () => problem().caputo(2.5).solve()],
    ["MISSING_DATA", /u_t/, () => problem().caputo(1.5).absorption(1).initial(1).solve()],
    ["UNKNOWN_NAME", /Did you mean "steps"/, () => graded({ step: 4 })],
    ["INVALID_ARGUMENT", /Pass it to .scheme/, () => problem().mesh(api.l1)],
    ["INVALID_ARGUMENT", /0.2 at index 2 follows 0.5/, () => api.points([0, 0.5, 0.2])],
    ["INVALID_ARGUMENT", /too short/, () => relaxation.mesh(graded({ grading: 200 })).solve()],
    ["INCOMPATIBLE_METHOD", /equal steps.*uniform/, () => relaxation.mesh(graded).scheme(api.bdf).solve()],
    ["INCOMPATIBLE_METHOD", /unstable/, () => relaxation.scheme(api.bnTheta({ theta: -2 })).solve()],
    [
      "INCOMPATIBLE_METHOD",
      /mesh ends at 2/,
      () =>
        relaxation
          .until(1)
          .mesh(api.points([1, 2]))
          .solve(),
    ],
    ["NOT_POSITIVE", /diffusion/, () => heat.diffusion("1 - 2*t").solve()],
    ["NOT_POSITIVE", /diffusion/, () => heat.diffusion("x - 0.5").solve()],
    [
      "NOT_FINITE",
      /source/,
      () =>
        heat
          .diffusion(1)
          .source(({ t }) => (t > 0.5 ? Number.NaN : 0))
          .solve(),
    ],
    [
      "SINGULAR_SYSTEM",
      /singular/,
      () =>
        problem()
          .caputo(1)
          .absorption(-4)
          .initial(1)
          .scheme(api.l1)
          .mesh(uniform({ steps: 4 }))
          .solve(),
    ],
    ["OUTSIDE_DOMAIN", /until/, () => relaxation.solve().at({ t: 2 })],
    [
      "TOO_LARGE",
      /GB.*fewer cells/,
      () =>
        problem()
          .caputo(0.5)
          .domain(api.box())
          .diffusion(1)
          .initial(0)
          .space(fem({ cells: 2000 }))
          .solve(),
    ],
    [
      "TOO_LARGE",
      /keep: "final"/,
      () =>
        heat
          .diffusion(1)
          .space(fem({ cells: 1e5 }))
          .mesh(graded({ steps: 1e7 }))
          .solve({ keep: "all" }),
    ],
    ["TOO_LARGE", /limit/, () => uniform({ steps: 1e12 })],
  ])("%s %s", (code, message, work) => {
    expect(failureOf(work)).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test.each([[{}], [{ tolerance: 1e-6 }]])("a blow-up keeps the finished steps, with options %o", (options) => {
    const error = failureOf(() => problem().caputo(1).reaction("u^2").initial(1).until(2).solve(options));
    expect(error.code).toBe("BLOW_UP");
    expect(error.time).toBeCloseTo(1, 1);
    expect(error.partial).toBeInstanceOf(Solution);
    expect(error.partial.at({ t: 0.5 })).toBeCloseTo(2, 2);
  });

  test.each([
    ["u^3", 1e6],
    ["exp(u)", 0],
  ])("the reaction %s from %d is a blow-up", (reaction, initial) => {
    expect(failureOf(() => problem().caputo(0.5).reaction(reaction).initial(initial).until(5).solve()).code).toBe(
      "BLOW_UP",
    );
  });

  test("a parameter alpha that is not the order is pointed out", () => {
    expect(relaxation.params({ alpha: 0.8 }).solve().warnings.join()).toMatch(/order stays 0.5/);
    expect(relaxation.params({ alpha: 0.5 }).solve().warnings).toEqual([]);
  });

  test("a default mesh that is too coarse says so", () => {
    const growth = problem().caputo(0.5).reaction("u").initial(1);
    expect(growth.until(20).solve().warnings.join()).toMatch(/do not resolve/);
    expect(problem().caputo(1).absorption(1e7).initial(1).solve().warnings.join()).toMatch(/do not resolve/);
    expect(growth.until(2).solve().warnings).toEqual([]);
  });

  test("a linearised step across a blow-up does not pass quietly", () => {
    const solution = problem().caputo(0.5).reaction("u^2").initial(1).nonlinear(api.linearized).solve();
    expect(solution.warnings.join()).toMatch(/too long for the growth/);
  });

  test("lost order and ill-conditioned starting weights are warned of", () => {
    expect(relaxation.scheme(api.wsgd).solve().warnings.join()).toMatch(/loses order: expect 1/);
    const exponents = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7];
    expect(relaxation.scheme(api.btTheta({ exponents })).solve().warnings.join()).toMatch(/ill-conditioned/);
    expect(
      problem()
        .caputo(0.5)
        .domain(rectangle())
        .diffusion(1)
        .initial(1)
        .space(fem({ cells: 4 }))
        .solve().warnings,
    ).toEqual([]);
  });
});
