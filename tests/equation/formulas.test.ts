import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { advectionSlope, scalarFunction } from "../../api/equation/compile.js";
import { UNARY } from "../../api/equation/formula/functions.js";
import { mittagLeffler } from "../../api/numerics/mittag-leffler.js";
import { gamma } from "../../api/numerics/special.js";
import { at } from "./support.js";

const compile = (data, scope = {}) =>
  scalarFunction(data, "the source", { params: { alpha: 0.4, gamma: 3, β: 2 }, ...scope });
const [x, y, t, u] = [0.3, 0.6, 0.5, 0.7];
const { sin, cos, exp, PI } = Math;

function separatedValue(f, point = {}) {
  const { steady, terms, rest } = f.separate();
  const parts = terms.map(({ time, space }) => time(point.t ?? t) * at(space, { ...point, t: Number.NaN }));
  return parts.reduce((total, part) => total + part, (steady ? at(steady, point) : 0) + (rest ? at(rest, point) : 0));
}

describe("formulas as people type them", () => {
  test.each([
    ["x**2 + x.^3 .* y ./ t", x ** 2 + (x ** 3 * y) / t],
    ["2x + sin(pi x) + cos(2πx)", 2 * x + sin(PI * x) + cos(2 * PI * x)],
    ["x(1-x)^2", x * (1 - x) ** 2],
    ["t^alpha(1 − x)", t ** 0.4 * (1 - x)],
    ["u(1-u)(u - 0.25)", u * (1 - u) * (u - 0.25)],
    ["t^α + beta + ln(x) + log(8, 2)", t ** 0.4 + 2 + Math.log(x) + 3],
    ["gamma * gamma(1 + alpha) / Γ(gamma)", (3 * gamma(1.4)) / 2],
    ["3sech(x)² + √x + x⁻¹", 3 / Math.cosh(x) ** 2 + Math.sqrt(x) + 1 / x],
    ["-x^2 + 2^-x + e^t + 1e-3x", -(x ** 2) + 2 ** -x + exp(t) + 1e-3 * x],
    ["exp(-x^2/4t) + 1/2x", exp(-(x ** 2) / (4 * t)) + x / 2],
    ["(0 < x < 0.5) + (x ≥ y) + (t < 1 ? 8 : 0)", 9],
    ["x > 1 && log(x - 1) > 0 || not (y == 2)", 1],
    ["x > 1 ? sqrt(x - 1) : min(x, y, t) + max(x, y)", x + y],
    ["ml(-t^alpha, alpha) + ml(-x, 0.5, 2)", mittagLeffler(-(t ** 0.4), 0.4) + mittagLeffler(-x, 0.5, 2)],
    ["Math.sin(Math.PI * x)\n + mod(-x, 1) + 3!", sin(PI * x) + 0.7 + 6],
    ["sqrt((x - 1)^2) + ((x - 1)^2)^1.5", 0.7 + 0.7 ** 3],
  ])("%s", (formula, expected) => {
    expect(at(compile(formula))).toBeCloseTo(expected, 13);
  });

  test.each(
    [
      ["sinn(x)", /Did you mean "sin"/],
      ["t^alhpa", /Did you mean "alpha"/],
      ["xy", /Did you mean "x\*y"/],
      ["sin x", /Write sin\(x\)/],
      ["sin(x", /never closed/],
      ["x +* 2", /after "x \+"/],
      ["0,5*x", /comma/],
      ["|x|", /abs\(x\)/],
      ["ml(x)", /takes 2 to 4 arguments/],
      ["u(t - 1)", /delays are not supported/],
      ["u*u_x", /Use .advection/],
      ["x % -2", /mod\(a, b\)/],
      ["1/0", /is Infinity/],
      ["", /empty/],
      [`${"(".repeat(101)}x${")".repeat(101)}`, /nest more than 100/],
      [`${"-".repeat(50_000)}x`, /nest more than/],
      ["x+".repeat(500_001), /limit is 1000000/],
    ].map(([formula, message]) => [formula.slice(0, 20), formula, message]),
  )("refuses %s", (_, formula, message) => {
    expect(() => compile(formula)).toThrow(message);
  });

  test.each([
    "x.constructor",
    "constructor",
    "toString(x)",
    "__proto__",
    'import("fs")',
    "f(x) = x",
    "x = 1",
    "[1, 2]",
    "x; y",
    "1:3",
    "evaluate(x)",
    "process",
    "null",
    "x to y",
  ])("reaches nothing but mathematics: %s", (formula) =>
    expect(() => compile(formula)).toThrow(expect.objectContaining({ name: "FractimeError" })),
  );

  test("names the place of a value that is not finite, also behind a comparison", () => {
    expect(() => at(compile("log(x - u)"))).toThrow(/The source is NaN at x = 0.3.*t = 0.5, u = 0.7/);
    expect(() => at(compile("max(sqrt(-x), 0)"))).toThrow(/NaN/);
  });

  test("a series of 600 terms evaluates and separates", () => {
    const modes = Array.from({ length: 600 }, (_, m) => (2 * m + 1) * PI);
    const f = compile(
      `2 * (${modes.map((k) => `${4 / k ** 3} * ml(-${k * k} * t^alpha, alpha) * sin(${k} * x)`).join(" + ")})`,
    );
    const expected = modes.reduce(
      (total, k) => total + (8 / k ** 3) * mittagLeffler(-k * k * t ** 0.4, 0.4) * sin(k * x),
      0,
    );
    expect(at(f)).toBeCloseTo(expected, 15);
    expect(f.separate().terms).toHaveLength(600);
    expect(separatedValue(f)).toBeCloseTo(expected, 15);
  });
});

const difference = (f) => (at(f, { x: x + 1e-6 }) - at(f, { x: x - 1e-6 })) / 2e-6;

test.each([
  ...Object.keys(UNARY).map((name) => `${name}(${name === "acosh" ? "2 + " : ""}2x)`),
  "x^x",
  "cbrt(-x)",
  "atan2(x, 1 - x)",
  "ml(-3x, 0.7, 0.4)",
  "ml(-1, x)",
  "min(x^2, 1)",
  "hypot(x, y)",
])("the derivative of %s agrees with differences", (formula) =>
  expect(at(compile(formula).derivative("x"))).toBeCloseTo(difference(compile(formula)), 6),
);

test.each([
  ["(1 + t^alpha) sin(pi x) * (1 - (1 + t^alpha) sin(pi x))", 2],
  ["t*x + t*y + t^2*x*y + t^3*y*x", 2],
  ["sin(x - t)", 2],
  ["(t*x)^0.3", 1],
  ["t < 1 ? t*x : x", 1],
])("%s separates into %i products", (formula, count) => {
  const f = compile(formula);
  expect(f.separate().rest).toBeUndefined();
  expect(f.separate().terms).toHaveLength(count);
  expect(separatedValue(f)).toBeCloseTo(at(f), 14);
});

test("random formulas keep their value through simplifying, compiling and separating", () => {
  const leaves = [
    ["x", x],
    ["y", y],
    ["t", t],
    ["u", u],
    ["alpha", 0.4],
    ["2", 2],
    ["1", 1],
    ["0", 0],
    ["(-1.5)", -1.5],
  ];
  const { tree } = fc.letrec((tie) => {
    const pair = (combine) => fc.tuple(tie("tree"), tie("tree")).map(([[a, p], [b, q]]) => combine(a, b, p, q));
    const single = (wrap) => tie("tree").map(([a, p]) => wrap(a, p));
    return {
      tree: fc.oneof(
        { maxDepth: 4, depthSize: "max" },
        fc.constantFrom(...leaves),
        pair((a, b, p, q) => [`(${a} + ${b})`, p + q]),
        pair((a, b, p, q) => [`(${a} - ${b})`, p - q]),
        pair((a, b, p, q) => [`(${a} * ${b})`, p * q]),
        pair((a, b, p, q) => [`(${a} / (1 + ${b}^2))`, p / (1 + q * q)]),
        pair((a, b, p, q) => [`(x < t ? ${a} : ${b})`, x < t ? p : q]),
        pair((a, b, p, q) => [`(t > 1 ? ${a} : ${b})`, t > 1 ? p : q]),
        single((a, p) => [`(${a}^2)`, p * p]),
        single((a, p) => [`((${a}^2)^1.5)`, Math.abs(p) ** 3]),
        single((a, p) => [`cos(${a})`, cos(p)]),
      ),
    };
  });
  const property = fc.property(tree, ([formula, expected]) => {
    const f = compile(formula);
    const tolerance = 1e-9 * (1 + Math.abs(expected));
    expect(Math.abs(at(f) - expected)).toBeLessThan(tolerance);
    expect(Math.abs(separatedValue(f) - expected)).toBeLessThan(tolerance);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("u |u|^p has a derivative at zero", () => {
  const slope = compile("u abs(u)^0.5").derivative(0);
  expect([0, -4].map((value) => at(slope, { fields: [value] }))).toEqual([0, 3]);
});

test("the slope of an advection term uses the gradient", () => {
  const slope = advectionSlope([compile("u^2"), compile("x u")], 0, 0);
  expect(slope.usesGradients).toBe(true);
  expect(at(slope, { gradients: [[2, 3]] })).toBeCloseTo(2 * u * 2 + x * 3, 14);
});

describe("callbacks", () => {
  test("depend on what they read, and have derivatives", () => {
    const f = compile(({ x, u, alpha }) => alpha * x ** 2.5 * u);
    expect(["x", "y", "t", 0].map((name) => f.dependsOn(name))).toEqual([true, false, false, true]);
    expect(at(f.derivative(0))).toBeCloseTo(0.4 * x ** 2.5, 10);
    expect(at(f.derivative("x"), { x: 0 })).toBeCloseTo(0, 7);
    expect(compile(({ t }) => t).separate().terms).toHaveLength(1);
  });

  test("a rare read is found in the text, or else refused when it happens", () => {
    expect(
      at(
        compile((v) => (v.x > 50 ? v.t : 0)),
        { x: 51 },
      ),
    ).toBe(t);
    const late = (v) => v.t;
    expect(() =>
      at(
        compile((v) => (v.x > 50 ? late(v) : 0)),
        { x: 51 },
      ),
    ).toThrow(/reads t only now and then/);
  });

  test("one that reads nothing is a constant, unless it varies", () => {
    let calls = 0;
    expect(compile(() => 3).constant).toBe(3);
    expect(compile(() => calls++).dependsOn("x")).toBe(true);
  });

  test.each([
    [({ y }) => y, /uses "y", but the domain has only the coordinate x/],
    [({ alhpa }) => alhpa, /Did you mean "alpha"/],
    [(x) => 2 * x, /receives one object/],
    [(x, t) => x * t, /receives one object/],
    [() => {}, /must return a number, but returned undefined/],
    [({ x }) => Math.sqrt(-x), /NaN at x = 0.3/],
  ])("refuses %s", (callback, message) => {
    expect(() => at(compile(callback, { dimension: 1 }))).toThrow(message);
  });
});
