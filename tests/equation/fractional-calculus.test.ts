import { expect, test } from "vitest";
import { differentiateInTime } from "../../api/equation/fractional-calculus.js";
import { mittagLeffler } from "../../api/numerics/mittag-leffler.js";
import { gamma } from "../../api/numerics/special.js";
import { relativeError } from "./support.js";

// The references are power series differentiated term by term, which sum to Mittag-Leffler functions.
const ofDampedPower = (p) => (order, t) => gamma(p + 1) * t ** (p - order) * mittagLeffler(-t, 1, p + 1 - order, p + 1);
const ofDecay = (order, t) => {
  const n = Math.max(0, Math.ceil(order));
  return (-1) ** n * t ** (n - order) * mittagLeffler(-t, 1, n + 1 - order);
};
const ofSine = (order, t) => t ** (1 - order) * mittagLeffler(-t * t, 2, 2 - order);
const ofRamp = (order, t) => (t - 1) ** (1 - order) / gamma(2 - order);

test.each([
  ["caputo", "exp(-t)", ofDecay, [-1.5, -0.01, 0.01, 0.5, 0.99, 1, 1.01, 1.7, 2.5], [1e-30, 1e-6, 0.1, 3, 20]],
  ["caputo", "t^0.01 * exp(-t)", ofDampedPower(0.01), [0.01, 0.5], [1e-200, 1e-6, 0.3, 1000]],
  ["caputo", "1 + t^0.3 * exp(-t)", ofDampedPower(0.3), [0.3, 0.9], [1e-40, 0.1, 10]],
  ["caputo", "t^1.2 * exp(-t)", ofDampedPower(1.2), [1.2, 1.9], [1e-20, 0.1, 10]],
  ["riemannLiouville", "t^-0.9 * exp(-t)", ofDampedPower(-0.9), [-0.5, 0.3, 1.5], [1e-6, 2]],
  ["riemannLiouville", "t^-0.99 * exp(-t)", ofDampedPower(-0.99), [-0.5, 0.3], [2]],
  ["riemannLiouville", "sin(t)", ofSine, [-2, -0.5, 0.5, 1.5], [0.01, 2, 500]],
  ["caputo", "max(t - 1, 0)", ofRamp, [-0.5, 0.3, 0.9], [1.001, 1.7, 40]],
])("%s of %s", (kind, formula, expected, orders, times) => {
  for (const order of orders) {
    const derivative = differentiateInTime(kind, order, formula);
    for (const t of times)
      expect(relativeError(derivative(t), expected(order, t)), `${order} at ${t}`).toBeLessThan(2e-12);
  }
});

test.each([
  ["caputo", (t) => Math.exp(-t), ofDecay, [-0.5, 0.3, 0.9, 1], 1e-11],
  ["caputo", ({ t }) => Math.exp(-t), ofDecay, [1.5, 2], 1e-8],
  ["caputo", (t) => 3 * t + t ** 1.5 * Math.exp(-t), ofDampedPower(1.5), [1.2, 1.5], 1e-7],
  ["riemannLiouville", Math.sin, ofSine, [-1, 0.5, 1.5], 1e-9],
  ["riemannLiouville", (t) => (t < 1 ? 0 : 1), (order, t) => (t - 1) ** -order / gamma(1 - order), [-0.5, 0.5], 1e-11],
])("%s of the callback %s", (kind, callback, expected, orders, tolerance) => {
  for (const order of orders) {
    const derivative = differentiateInTime(kind, order, callback);
    for (const t of [1.2, 3])
      expect(relativeError(derivative(t), expected(order, t)), `${order} at ${t}`).toBeLessThan(tolerance);
  }
});

test("a function that cancels at early times is not differentiated into its noise", () => {
  for (const t of [1e-5, 1e-7, 1e-9]) {
    const expected = t ** 0.1 / gamma(1.1) - t ** 1.1 / gamma(2.1) + (2 * t ** 2.1) / gamma(3.1);
    // The values of log(1 + t) carry a relative error of ε/t.
    const noise = Number.EPSILON / t;
    expect(relativeError(differentiateInTime("caputo", 0.9, "log(1 + t)")(t), expected)).toBeLessThan(1e-13);
    expect(relativeError(differentiateInTime("riemannLiouville", 0.9, "log(1 + t)")(t), expected)).toBeLessThan(
      10 * noise,
    );
    expect(relativeError(differentiateInTime("caputo", 0.9, (s) => Math.log(1 + s))(t), expected)).toBeLessThan(
      1e3 * noise,
    );
  }
});

test("values that users of other packages asked for", () => {
  for (const f of ["t", (t) => t]) expect(differentiateInTime("caputo", 0.9, f)(0.6)).toBeCloseTo(0.99879061078454, 13);
  for (const f of ["t^2 - 1", ({ t }) => t * t - 1]) {
    expect(differentiateInTime("riemannLiouville", -0.5, f)(1)).toBeCloseTo(-0.526576944644573, 14);
  }
});

test("the closed form for ml agrees with quadrature, and with the equation that ml solves", () => {
  for (const alpha of [0.1, 0.6, 1.5]) {
    for (const formula of ["ml(-2 t^alpha, alpha)", "ml(-2 t^alpha, alpha) * (sin(t)^2 + cos(t)^2)"]) {
      const derivative = differentiateInTime("caputo", alpha, formula);
      for (const t of [0, 1e-9, 0.7, 5]) {
        expect(relativeError(derivative(t), -2 * mittagLeffler(-2 * t ** alpha, alpha)), `${alpha} ${t}`).toBeLessThan(
          1e-12,
        );
      }
    }
  }
});

test("constants, parameters and the start", () => {
  expect(differentiateInTime("caputo", 0.5, 3)(2)).toBe(0);
  expect(differentiateInTime("riemannLiouville", 0.5, "k", { k: 3 })(4)).toBeCloseTo(1.5 / Math.sqrt(Math.PI), 14);
  expect(differentiateInTime("caputo", 0.5, "sin(t)")(0)).toBe(0);
  expect(differentiateInTime("caputo", 0.5, Math.sin)(0)).toBe(0);
  expect(differentiateInTime("caputo", 0.5, "t < 1 ? 0 : 1")(1)).toBe(0);
});

test("refuses what does not exist", () => {
  expect(() => differentiateInTime("caputo", 1.5, "sqrt(t)")(1)).toThrow(/no finite value/);
  expect(() => differentiateInTime("caputo", 1.5, Math.sqrt)(1)).toThrow(/no finite value/);
  expect(() => differentiateInTime("riemannLiouville", -0.5, "1/t")(1)).toThrow(/integrable at 0/);
  expect(() => differentiateInTime("riemannLiouville", 0.5, "1")(0)).toThrow(/no finite value at t = 0/);
  expect(() => differentiateInTime("caputo", 0.5, "t")(-1)).toThrow(/at least 0/);
  expect(() => differentiateInTime("caputo", 0.5, "x^2")).toThrow(/function of t alone/);
});
