import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { gamma, interval, l1, legendre, mittagLeffler, problem, rectangle } from "../../api/index.js";
import { referenceProblems } from "./reference-problems.js";

const references = readFileSync(new URL("../../datasets/fode-references.csv", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split(","))
  .map(([name, ...numbers]) => [name, ...numbers.map(Number)]);

/** The largest error relative to 1 + |u|, on a grid that is fine near t = 0 too. */
function worstError(read, exact, finalTime) {
  const times = Array.from({ length: 200 }, (_, k) => [(finalTime * (k + 1)) / 200, finalTime * 10 ** (-k / 8)]).flat();
  return Math.max(...times.map((t) => Math.abs(read(t) - exact(t)) / (1 + Math.abs(exact(t)))));
}

describe("reference values", () => {
  const solutions = new Map();
  test.each(references)(
    "%s at t = %d, component %d",
    (name, t, component, value, known) => {
      const tolerance = Math.max(known, 1e-10);
      const key = `${name} ${t}`;
      if (!solutions.has(key)) solutions.set(key, referenceProblems[name].until(t).solve({ tolerance }));
      const solution = solutions.get(key);
      expect(Math.abs(solution.at({ field: solution.fields[component - 1] }) - value)).toBeLessThan(tolerance);
      expect(solution.warnings).toEqual([]);
    },
    120_000,
  );

  test.each([
    ["relaxation", 1, 0.427583576155807],
    ["brusselator", 5, 0.890463206346306],
  ])("%s reaches 1e-12 within 100 steps", (name, t, value) => {
    const solution = referenceProblems[name].until(t).solve({ tolerance: 1e-12 });
    expect(Math.abs(solution.at({ field: solution.fields[0] }) - value)).toBeLessThan(1e-12);
    expect(solution.stats.steps).toBeLessThanOrEqual(100);
  });
});

describe("the tolerance holds at every time", () => {
  test.each([
    [0.1, 1, 1e-6],
    [0.5, 1, 1e-4],
    [0.5, 1e6, 1e-9],
    [0.9, 3, 1e-11],
    [1.7, 40, 1e-8],
  ])("order %d, rate %d, tolerance %d", (order, rate, tolerance) => {
    const initial = order > 1 ? [1, 0] : [1];
    const solution = problem()
      .caputo(order)
      .absorption(rate)
      .initial(...initial)
      .until(3)
      .solve({ tolerance });
    const error = worstError(
      (t) => solution.at({ t }),
      (t) => mittagLeffler(-rate * t ** order, order),
      3,
    );
    expect(error).toBeLessThan(tolerance);
    expect(solution.stats.estimate).toBeLessThan(tolerance);
    expect(solution.stats.estimate).toBeGreaterThan(error / 10);
  });

  test.each([
    ["a formula", "t > 0.3 ? 1 : 0"],
    ["a callback", ({ t }) => (t > 0.3 ? 1 : 0)],
  ])("with a jump in %s", (_, source) => {
    const solution = problem().caputo(0.7).source(source).initial(0).solve({ tolerance: 1e-8 });
    const exact = (t) => Math.max(0, t - 0.3) ** 0.7 / gamma(1.7);
    expect(worstError((t) => solution.at({ t }), exact, 1)).toBeLessThan(1e-8);
  });

  test("from T/100 on, where u(0) = 1 breaks the boundary condition", () => {
    const solution = problem().caputo(0.5).domain(interval()).diffusion(1).initial(1).solve({ tolerance: 1e-8 });
    const modes = Array.from({ length: 10_000 }, (_, m) => (2 * m + 1) * Math.PI);
    const series = (x, t) =>
      modes.reduce((sum, k) => sum + (4 / k) * Math.sin(k * x) * mittagLeffler(-k * k * Math.sqrt(t), 0.5), 0);
    for (const t of [0.01, 0.013, 0.1, 1]) {
      for (const x of [0.02, 0.5]) expect(Math.abs(solution.at({ x, t }) - series(x, t))).toBeLessThan(1e-8);
    }
    expect(solution.stats.from).toBe(0.01);
    expect(solution.warnings.join()).toMatch(/from t = 0.01/);
  });

  test("in two dimensions, with the space refined as well", () => {
    const heat = problem().caputo(0.6).domain(rectangle()).diffusion(1).exact("(1 + t^alpha) * exp(x) * cos(5*y)");
    expect(heat.solve({ tolerance: 1e-5 }).error({ norm: "max" })).toBeLessThan(1e-5);
  }, 60_000);
});

test("a tolerance out of reach gives a warning with what was reached", () => {
  const solution = referenceProblems.relaxation.solve({ tolerance: 1e-17 });
  expect(solution.warnings.join()).toMatch(/was not met. The error reached is about/);
  expect(solution.at()).toBeCloseTo(0.427583576155807, 13);
});

test("a given space is kept, and a scheme that is not used is named", () => {
  const solution = problem()
    .caputo(0.5)
    .space(legendre({ degree: 16 }))
    .scheme(l1)
    .solve({ tolerance: 1e-6, keep: [0.5] });
  expect(solution.method.space).toBe("legendre({ degree: 16 })");
  expect(solution.warnings.join()).toMatch(/did not use l1/);
  expect(solution.times).toEqual([0.5, 1]);
  expect(solution.at({ x: 0.5 })).toBeCloseTo(0.0568753387190782, 6);
});
