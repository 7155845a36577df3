import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mittagLeffler } from "../../api/numerics/mittag-leffler.js";
import { erfc, reciprocalGamma } from "../../api/numerics/special.js";
import { outsideFile } from "../support/outside.js";

function relativeErrors(path) {
  const [header, ...lines] = readFileSync(path, "utf8").trim().split("\n");
  return lines.map((line) => {
    const row = Object.fromEntries(
      line.split(",").map((text, index) => [header.split(",")[index].trim(), Number(text)]),
    );
    const value = mittagLeffler({ re: row.re, im: row.im }, row.alpha, row.beta, row.gamma);
    if (row.im === 0) expect(mittagLeffler(row.re, row.alpha, row.beta, row.gamma)).toBe(value.re);
    return Math.hypot(value.re - row.valueRe, value.im - row.valueIm) / Math.hypot(row.valueRe, row.valueIm);
  });
}

test.each([
  ["mittag-leffler.csv", 400],
  ["mittag-leffler-three.csv", 300],
])("agrees with mpmath on %s", (name, rows) => {
  const errors = relativeErrors(new URL(`../../datasets/${name}`, import.meta.url));
  expect(errors).toHaveLength(rows);
  expect(Math.max(...errors)).toBeLessThan(1e-12);
});

const mathematica = outsideFile("mittag-leffler-mathematica.csv");
test.skipIf(!mathematica)("agrees with Mathematica to the six digits of its parameters", () => {
  expect(Math.max(...relativeErrors(mathematica))).toBeLessThan(2e-5);
});

test.each([
  [-27, 0.5, 0.0208816079904209],
  [-30, 0.5, 0.0187958888614168],
  [-1, 0.125, 0.481952081535048],
  [-3, 0.5, Math.exp(9) * erfc(3)],
  [-700, 1, Math.exp(-700)],
  [700, 1, Math.exp(700)],
  [-1e6, 2, Math.cos(1000)],
])("E(%f) for alpha = %f", (z, alpha, expected) => {
  expect(Math.abs(mittagLeffler(z, alpha) / expected - 1)).toBeLessThan(1e-14);
});

test("extreme arguments give limits, not NaN", () => {
  for (const alpha of [0.001, 0.3, 1, 1.5]) {
    for (const gamma of [1, 2, 0.5]) {
      for (const z of [-1e300, -1e150, -Infinity])
        expect(Math.abs(mittagLeffler(z, alpha, 1, gamma))).toBeLessThan(1e-70);
      for (const z of [1e6, 1e300]) expect(mittagLeffler(z, alpha, 1, gamma)).toBe(Infinity);
      expect(mittagLeffler(-1e-300, alpha, 1, gamma)).toBe(1);
    }
  }
});

test("satisfies the recurrence in beta across all methods", () => {
  const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + ((max - min) * k) / 1e6);
  const property = fc.property(between(0.02, 1.99), between(-1, 6), between(-3, 7), (alpha, beta, decades) => {
    const z = -(10 ** decades);
    const [left, first] = [mittagLeffler(z, alpha, beta), reciprocalGamma(beta)];
    const right = first + z * mittagLeffler(z, alpha, alpha + beta);
    const conditioning = 1 + Math.abs(left) * (alpha > 1 ? (-z) ** (1 / alpha) : 1);
    expect(Math.abs(left - right)).toBeLessThan(1e-12 * (conditioning + Math.abs(first)));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("refuses bad arguments by name", () => {
  expect(() => mittagLeffler(0.5, -1)).toThrow(/alpha must be .*above 0/);
  expect(() => mittagLeffler(Number.NaN, 0.5)).toThrow(/z must be/);
  expect(() => mittagLeffler("1", 0.5)).toThrow(/z must be/);
  expect(() => mittagLeffler({ re: 1 }, 0.5)).toThrow(/im: undefined/);
  expect(() => mittagLeffler({ re: 1e3, im: 1 }, 0.5)).toThrow(/overflows/);
});
