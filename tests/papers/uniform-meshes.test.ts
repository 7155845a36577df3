import { describe, expect, test } from "vitest";
import { paper } from "../../api/index.js";

const measure = (key, id, params, quantity) => paper(key).example(id).measure(params, [quantity])[quantity];
const fig2 = { lambda: 0.5, alpha: 0.1, beta: 0.3, cells: 150, steps: 5, T: 0.5 };

// The targets come from a separate implementation of the method.
test.each([
  ["ex1", fig2, "maxError", 0.0348736],
  ["ex2", { steps: 30 }, "centreValue", 6.59448],
  ["ex2", { steps: 30, variant: "keepInitial" }, "centreValue", 57.2822],
  ["ex2", { lambda: 0.25 }, "centreValue", -10.5465],
])("cable-weighted-average %s with %o", (id, params, quantity, target) => {
  expect(measure("cable-weighted-average", id, params, quantity) / target).toBeCloseTo(1, 5);
});

test("a run that overflows before the final time has no error to report", () => {
  const unstable = { lambda: 1, alpha: 0.1, beta: 0.9, cells: 80, steps: 140 };
  expect(() => measure("cable-weighted-average", "ex1", unstable, "maxError")).toThrow(/t = 1 /);
});

describe("parameters that no table varies give the expected order in time", () => {
  test.each([
    ["theta-quadrature", "ex2", { variant: "BN", theta1: 0.5, mu: 1.4, corrections: 2, T: 2 }, "maxError", 2],
    ["theta-quadrature", "ex4", { theta: 0.2, corrections: 0 }, "maxError", 0.8],
    ["theta-quadrature", "ex4", { variant: "BN", theta: 0.2, alpha: 1.5, corrections: 2 }, "maxError", 2],
    ["cable-theta-fem", "ex2", { firstStep: "theta", kappa: 2.5, degree: 3, cells: 100, T: 0.5 }, "L2nodal", 2],
    ["cable-weighted-average", "ex1", { alpha: 1, beta: 1, lambda: 0.5, cells: 1000 }, "maxError", 1],
    ["fractional-crank-nicolson", "ex1", { alpha: 0.8, degree: 3, cells: 64, T: 0.7 }, "L2", 2],
  ])("%s %s with %o", (key, id, params, quantity, expected) => {
    const [coarse, fine] = [64, 128].map((steps) => measure(key, id, { ...params, steps }, quantity));
    expect(Math.abs(Math.log2(coarse / fine) - expected)).toBeLessThan(0.15);
  });
});
