import { expect, test } from "vitest";
import { minimize } from "../../api/study/fitting/least-squares.js";
import { uncertainty } from "../../api/study/fitting/uncertainty.js";

const open = {
  lower: [-Infinity, -Infinity],
  upper: [Infinity, Infinity],
  longestStep: [Infinity, Infinity],
  noise: 0,
};
const rosenbrock = {
  ...open,
  residuals: ([x, y]) => Float64Array.of(10 * (y - x * x), 1 - x),
  jacobian: ([x]) => [Float64Array.of(-20 * x, -1), Float64Array.of(10, 0)],
};

test("follows Rosenbrock's valley to (1, 1)", () => {
  const { point, converged } = minimize(rosenbrock, [-1.2, 1], 100);
  expect(converged).toBe(true);
  for (const coordinate of point) expect(coordinate).toBeCloseTo(1, 9);
});

test("slides along a bound to the constrained minimum", () => {
  const { point } = minimize({ ...rosenbrock, upper: [0.5, Infinity] }, [-1.2, 1], 100);
  expect(point[0]).toBe(0.5);
  expect(point[1]).toBeCloseTo(0.25, 6);
});

test("steps back from points where the model fails, and says when it runs out of iterations", () => {
  const residuals = (point) => (point[1] < -0.2 ? undefined : rosenbrock.residuals(point));
  expect(minimize({ ...rosenbrock, residuals }, [-1.2, 1], 100).point[0]).toBeCloseTo(1, 9);
  expect(minimize(rosenbrock, [-1.2, 1], 3).converged).toBe(false);
});

test("solves Brown's badly scaled problem, whose minimum is (1e6, 2e-6)", () => {
  const brown = {
    ...open,
    residuals: ([x, y]) => Float64Array.of(x - 1e6, y - 2e-6, x * y - 2),
    jacobian: ([x, y]) => [Float64Array.of(1, 0, y), Float64Array.of(0, 1, x)],
  };
  const { point } = minimize(brown, [1, 1], 200);
  expect(point[0] / 1e6).toBeCloseTo(1, 9);
  expect(point[1] / 2e-6).toBeCloseTo(1, 9);
});

test("standard errors are those of a straight line's textbook formulas", () => {
  const x = Float64Array.of(0, 1, 2, 3);
  const residuals = Float64Array.of(1, -1, -1, 1);
  const { standardErrors } = uncertainty([x.map(() => 1), x], residuals, 1e-8);
  // s² = 4/2 and Σ(x − x̄)² = 5.
  expect(standardErrors[0]).toBeCloseTo(Math.sqrt(2 * (1 / 4 + 1.5 ** 2 / 5)), 12);
  expect(standardErrors[1]).toBeCloseTo(Math.sqrt(2 / 5), 12);
});
