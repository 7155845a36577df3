import { describe, expect, test } from "vitest";
import { fem, graded, interval, paper, problem } from "../../api/index.js";

const measure = (key, id, params, quantity) => paper(key).example(id).measure(params, [quantity])[quantity];

describe("parameters that no table varies keep the order in time", () => {
  test.each([
    ["integrated-l1", "ex1", { reaction: 3, initial: "ritz", T: 2, degree: 2, cells: 100 }, "L2max", 2],
    ["fokker-planck", "ex1", { firstStep: "constant", initial: "l2", grading: 3.5, degree: 2 }, "L2max", 2],
    ["dg-variable-coefficients", "ex1", { alpha: 0.3, timeDegree: 2, degree: 3, cells: 64 }, "L2maxSampled", 3],
    ["fast-dg", "ex1", { timeDegree: 3, variant: "direct", T: 1, grading: 6 }, "avgError", 4],
    ["nonlocal-diffusion", "ex1", { alpha: 0.7, degree: 3, cells: 32, T: 0.8 }, "L2max", 2],
  ])(
    "%s %s with %o",
    (key, id, params, quantity, expected) => {
      const [coarse, fine] = [32, 64].map((steps) => measure(key, id, { ...params, steps }, quantity));
      expect(Math.abs(Math.log2(coarse / fine) - expected)).toBeLessThan(0.2);
    },
    60_000,
  );
});

test("the variants of fast-dg differ by no more than the kernel's tolerance allows", () => {
  const errorWith = (params) => measure("fast-dg", "ex1", { steps: 64, ...params }, "avgError");
  const direct = errorWith({ variant: "direct" });
  expect(Math.abs(errorWith({ tolerance: 1e-12 }) - direct)).toBeLessThan(1e-10);
  expect(Math.abs(errorWith({ tolerance: 1e-4 }) - direct)).toBeGreaterThan(1e-10);
});

test("distributed-l1 leaves out post-processing where the elements have none", () => {
  const values = paper("distributed-l1").example("ex2").measure({ degree: 2, cells: 4, steps: 4, beta: 1 });
  expect(Object.keys(values)).toEqual(["H1semiMax", "H1semiMaxTrapezoid", "H1supercloseMax"]);
  expect(Object.values(values).every((value) => value > 0)).toBe(true);
});

test("includeStart counts the error of the initial value", () => {
  const cells = 4;
  const solution = problem()
    .caputo(0.5)
    .domain(interval())
    .diffusion(1)
    .exact("(1 - t) * x*(1-x)")
    .mesh(graded({ steps: 4, grading: 1 }))
    .space(fem({ cells, projection: "interpolate" }))
    .solve();
  // The linear interpolant of x(1 − x) is off by h²/√30 in L2.
  const atStart = cells ** -2 / Math.sqrt(30);
  expect(solution.error({ includeStart: true })).toBeCloseTo(atStart, 12);
  expect(solution.error()).toBeLessThan(0.9 * atStart);
  expect(solution.error({ includeStart: true, over: "final" })).toBe(solution.error({ over: "final" }));
  expect(() => solution.error({ includeStart: true, weight: -1 })).toThrow(/weight is negative/);
});
