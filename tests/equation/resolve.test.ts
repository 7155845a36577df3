import katex from "katex";
import { describe, expect, test } from "vitest";
import { dirichlet, neumann, nonlocal, pointMass, robin, zeroFlux } from "../../api/equation/data.js";
import { parameterValues, withParams } from "../../api/equation/params.js";
import { equationLatex, equationText } from "../../api/equation/typeset.js";
import { mittagLeffler } from "../../api/numerics/mittag-leffler.js";
import { gamma } from "../../api/numerics/special.js";
import {
  at,
  caputo,
  describeField,
  diffusion,
  reaction,
  relativeError,
  resolve,
  resolveField,
  source,
} from "./support.js";

const { sin, cos, log, exp, PI } = Math;
const [x, y] = [0.3, 0.6];
const S = sin(PI * x);
const riemann = (order) => ({ kind: "riemannLiouville", order });
const distributed = (weight, orders, nodes = 2, rule = "midpoint") => ({
  kind: "distributed",
  weight,
  orders,
  nodes,
  rule,
});
/** The Riemann-Liouville derivative of t^p. */
const D = (order, p, t) => (gamma(p + 1) / gamma(p + 1 - order)) * t ** (p - order);

describe("sources derived from an exact solution", () => {
  test.each([
    [
      "Fisher",
      [caputo(0.4), diffusion(), reaction("u(1-u)")],
      "(1 + t^alpha) sin(pi x)",
      (t, u = (1 + t ** 0.4) * S) => gamma(1.4) * S + PI ** 2 * u - u * (1 - u),
    ],
    [
      "variable diffusion",
      [caputo(0.3, "1 + x"), diffusion("(1 + t) x")],
      "t x^2",
      (t) => (1 + x) * D(0.3, 1, t) * x * x - 4 * (1 + t) * t * x,
    ],
    [
      "Fokker-Planck",
      [caputo(1), diffusion(1, riemann(0.4)), { kind: "drift", force: "sin(t) - x", memory: riemann(0.4) }],
      "ml(-pi^2 t^0.6, 0.6) sin(pi x)",
      (t) => t ** -0.4 * mittagLeffler(-(PI ** 2) * t ** 0.6, 0.6, 0.6) * (PI * cos(PI * x) * (sin(t) - x) - S),
    ],
    [
      "cable",
      [caputo(1), diffusion(1, riemann(0.3)), { kind: "absorption", coefficient: 2, memory: riemann(0.8) }],
      "(1 + t^2) sin(pi x)",
      (t) => (2 * t + PI ** 2 * (D(0.3, 0, t) + D(0.3, 2, t)) + 2 * (D(0.8, 0, t) + D(0.8, 2, t))) * S,
    ],
    [
      "distributed order",
      [caputo(1), distributed("gamma(5 - alpha)", [0, 1]), diffusion(), diffusion(1, caputo(1))],
      "t^4 x^2 (x - 1)",
      (t) => (4 * t ** 3 + (24 * t ** 3 * (t - 1)) / log(t)) * x * x * (x - 1) - (t ** 4 + 4 * t ** 3) * (6 * x - 2),
    ],
    [
      "distributed across order 1",
      [distributed("a < 1 ? gamma(2 - a) : 1", [0.5, 1.5])],
      "(1 + t) x",
      (t) => (x * (t ** 0.5 - 1)) / log(t),
    ],
    [
      "nonlocal",
      [caputo(0.5), diffusion(nonlocal("3 + sin(s)"))],
      "t^3 sin(pi x)",
      (t) => (D(0.5, 3, t) + (3 + sin((2 * t ** 3) / PI)) * PI ** 2 * t ** 3) * S,
    ],
    [
      "Kirchhoff",
      [caputo(1.5), diffusion(nonlocal((s) => 3 + sin(s), { of: "energy" }))],
      "(t + t^alpha) sin(pi x)",
      (t, c = t + t ** 1.5) => (gamma(2.5) + (3 + sin((c * PI) ** 2 / 2)) * PI ** 2 * c) * S,
    ],
    [
      "Burgers",
      [caputo(1), { kind: "advection", velocity: "1 + u" }],
      "t^2 sin(pi x)",
      (t) => 2 * t * S + (1 + t * t * S) * t * t * PI * cos(PI * x),
    ],
    [
      "plate",
      [caputo(1.2), { kind: "biharmonic", coefficient: 2 }],
      "t^3 sin(pi x)",
      (t) => (D(1.2, 3, t) + 2 * PI ** 4 * t ** 3) * S,
    ],
    [
      "not separable",
      [caputo(0.7), diffusion()],
      "sin(x t)",
      (t) => x * t ** 0.3 * mittagLeffler(-((x * t) ** 2), 2, 1.3) + t * t * sin(x * t),
    ],
    [
      "not separable under a memory",
      [caputo(1), diffusion(1, caputo(0.5))],
      "2^(-(x + t) / log(2))",
      (t) => -exp(-x - t) + exp(-x) * t ** 0.5 * mittagLeffler(-t, 1, 1.5),
    ],
  ])("%s", (_, terms, exact, expected) => {
    const field = resolveField(terms, { exact });
    for (const t of [1e-5, 0.5, 7])
      expect(relativeError(at(field.source, { t }), expected(t)), `t = ${t}`).toBeLessThan(1e-12);
  });

  test("a matrix coefficient, with a source that separates fully", () => {
    const field = resolveField(
      [
        caputo(0.5),
        diffusion([
          [2, "x"],
          [0, 1],
        ]),
        reaction("u - u^3"),
      ],
      { dimension: 2, exact: "(1 + t) x^2 y" },
    );
    const u = 1.5 * x * x * y;
    expect(at(field.source)).toBeCloseTo(D(0.5, 1, 0.5) * x * x * y - 1.5 * (4 * y + 3 * x * x) - u + u ** 3, 13);
    expect(field.source.separate().rest).toBeUndefined();
  });

  test("a system without a domain, whose fields shadow x and e", () => {
    const field = (name, order, value, exact) => ({
      name,
      terms: [caputo(order), reaction(value)],
      boundary: [],
      exact,
    });
    const { fields } = resolve({
      fields: [field("x", 0.5, "x e", "t"), field("e", 1, ({ x }) => -x, "t^2")],
      params: {},
    });
    expect(at(fields[0].source)).toBeCloseTo(D(0.5, 1, 0.5) - 0.125, 14);
    expect(at(fields[1].source)).toBeCloseTo(1.5, 14);
    expect(at(fields[0].reaction.derivative(1), { fields: [2, 3] })).toBe(2);
  });

  test("a piecewise solution passes if its flux is continuous", () => {
    const layered = resolveField([caputo(1), diffusion("x < 0.5 ? 1 : 2")], {
      dimension: 2,
      exact: "t y^2 (x < 0.5 ? 2x - 1 : x - 0.5)",
    });
    expect(at(layered.source)).toBeCloseTo(-0.4 * (y * y - 1), 14);
    expect(at(resolveField([caputo(1), diffusion()], { exact: "abs(x - 0.5)^3" }).source)).toBeCloseTo(-1.2, 14);
  });

  test("an exponential separates unless its factors could overflow", () => {
    const derived = (finalTime) => resolveField([caputo(0.5)], { exact: "exp(2(x - t))", finalTime }).source;
    expect(derived(1).separate().rest).toBeUndefined();
    expect(derived(1000).separate().rest).toBeDefined();
    expect(at(derived(1))).toBeCloseTo(at(derived(1000)), 13);
  });

  test("a given source is kept", () => {
    expect(resolveField([caputo(0.5), diffusion(), source(0)], { exact: "t x" }).source).toBeUndefined();
  });

  test.each([
    ["t^0.2", true, { leading: 0.2, singular: 0.2 }],
    ["t^alpha exp(-t)", false, { leading: 0.5, singular: 0.5 }],
    ["cos(t^0.3) x", false, { leading: 0.6, singular: 0.6 }],
    ["1 + t^2 + x t^3.5", false, { leading: 2, singular: 3.5 }],
    ["sin(x t) - x t", false, { leading: 3, singular: Infinity }],
    ["t^2 log(t)", false, undefined],
  ])("the start of %s", (exact, singularSource, powers) => {
    expect(resolveField([caputo(0.5), diffusion()], { exact })).toMatchObject({ singularSource, powers });
  });
});

describe("initial and boundary data", () => {
  test.each([
    ["(2 + 3t + t^alpha) x", 2 * x, 3 * x],
    ["x ml(-t^alpha, alpha)", x, 0],
    ["sin(x t)/t", x, 0],
    ["x + t^2 log(t)", x, 0],
    ["t > 0 ? x + t : 0", x, 1],
  ])("from %s", (exact, value, slope) => {
    const { initial } = resolveField([caputo(1.5), diffusion()], { exact });
    expect(at(initial[0])).toBeCloseTo(value, 14);
    expect(at(initial[1])).toBeCloseTo(slope, 14);
  });

  test("fluxes are taken under the memory", () => {
    const terms = [caputo(1), diffusion(2, riemann(0.3)), { kind: "drift", force: 5 }];
    const value = (condition) =>
      at(resolveField(terms, { exact: "t x^2", boundary: [{ condition }] }).boundary[0].value, { x: 1 });
    const remembered = D(0.3, 1, 0.5);
    expect(value(dirichlet())).toBe(0.5);
    expect(value(neumann())).toBeCloseTo(4 * remembered, 14);
    expect(value(robin(3))).toBeCloseTo(7 * remembered, 14);
    expect(value(zeroFlux)).toBeCloseTo(4 * remembered - 2.5, 14);
    expect(value(neumann(9))).toBe(9);
  });

  test("values that vanish on a box are seen to", () => {
    const constants = (exact, boundary = []) =>
      resolveField([caputo(0.5), diffusion()], { dimension: 2, exact, boundary }).boundary.map(
        ({ value }) => value.constant,
      );
    expect(constants("t sin(3 pi x) y (1 - y)")).toEqual([0]);
    expect(constants("t sin(pi x) y")).toEqual([undefined]);
    expect(constants("t cos(pi x) cos(pi y)", [{ condition: neumann() }])).toEqual([0]);
    expect(constants("t x", [{ condition: dirichlet(), where: "left" }])).toEqual([undefined, 0]);
  });

  test("named parts beat the whole boundary, and later conditions beat earlier ones", () => {
    const boundary = [
      { condition: neumann(1), where: "left" },
      { condition: dirichlet(2), where: "left" },
      { condition: neumann(3) },
    ];
    const parts = resolveField([caputo(0.5), diffusion()], { initial: [0], boundary }).boundary;
    expect(parts.map(({ kind, part, value }) => [kind, part, value.constant])).toEqual([
      ["neumann", { except: ["left"] }, 3],
      ["dirichlet", { only: ["left"], except: [] }, 2],
    ]);
  });
});

test("the model problem has its exact solution", () => {
  const { isModelProblem, fields } = resolve(describeField([caputo(0.5)], { dimension: 0, params: { k: 1 } }));
  expect(isModelProblem).toBe(true);
  expect(at(fields[0].exact, { x: 0.5, t: 1 })).toBeCloseTo(0.0568753387190782, 15);
  expect(resolveField([caputo(1.5)], { dimension: 0 }).initial.map((value) => at(value))).toEqual([S, 0]);
});

test.each([
  ["gauss", [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)], [5 / 18, 8 / 18, 5 / 18]],
  ["midpoint", [1 / 6, 0.5, 5 / 6], [1 / 3, 1 / 3, 1 / 3]],
  ["trapezoid", [0, 0.5, 1], [0.25, 0.5, 0.25]],
])("the %s rule for distributed orders", (rule, nodes, weights) => {
  const { orders } = resolveField([distributed("1 + alpha", [0, 1], 3, rule)], { initial: [0] }).terms[0].derivative;
  expect(orders).toEqual(
    nodes.map((node, i) => ({
      order: expect.closeTo(node, 14),
      coefficient: expect.closeTo(weights[i] * (1 + node), 14),
    })),
  );
});

test("breakpoints are where formulas switch", () => {
  const terms = [caputo(0.5), source("(t <= 0.1 ? 8 : 0) + abs(t - 2) + (x < t)"), reaction("mod(t, 1.5) u")];
  expect(resolve(describeField(terms, { initial: [0], finalTime: 4.5 })).breakpoints).toEqual([0.1, 1.5, 2, 3]);
});

test.each([
  [[caputo(2.5)], {}, "INVALID_ORDER", /at most 2.*but is 2.5/],
  [[caputo("1 - k")], { params: { k: 1 } }, "INVALID_ORDER", /"1 - k" = 0/],
  [[caputo(1), diffusion(1, riemann(1.5))], {}, "INVALID_ORDER", /memory must be at least 0 and at most 1/],
  [[caputo(1.5)], {}, "MISSING_DATA", /u_t\(0\) is missing/],
  [[caputo(0.5)], { initial: [0, 1] }, "INVALID_ARGUMENT", /Leave out u_t\(0\)/],
  [[{ ...riemann(0.5), coefficient: 1 }], { initial: ["x"] }, "INVALID_ARGUMENT", /u\(0\) must be 0/],
  [[diffusion()], {}, "MISSING_DATA", /no time derivative/],
  [[caputo(0.5), diffusion()], { dimension: 0 }, "MISSING_DATA", /needs a domain/],
  [[caputo(0.5)], { dimension: 0, boundary: [{ condition: neumann(0) }] }, "MISSING_DATA", /needs a domain/],
  [[caputo(0.5), source("y")], {}, "UNKNOWN_NAME", /only the coordinate x/],
  [[caputo(0.5), diffusion("1 + u")], {}, "UNKNOWN_NAME", /only .reaction\(\) and .advection\(\)/],
  [[caputo(0.5), caputo(0.3), source("t^alpha")], {}, "UNKNOWN_NAME", /exactly one non-integer order/],
  [[caputo(0.5)], { boundary: [{ condition: neumann(0), where: "rigth" }] }, "UNKNOWN_NAME", /Did you mean "right"/],
  [[caputo(0.5), diffusion([1, 2])], { dimension: 2 }, "INVALID_ARGUMENT", /2 by 2 matrix/],
  [[caputo(0.5), { kind: "advection", velocity: 1 }], { dimension: 2 }, "INVALID_ARGUMENT", /as in \[1, 0\]/],
  [
    [caputo(0.5), { kind: "biharmonic", coefficient: 1 }],
    { boundary: [{ condition: zeroFlux }] },
    "INVALID_ARGUMENT",
    /needs Dirichlet/,
  ],
  [[caputo(0.5)], { exact: ({ t }) => t }, "MISSING_DATA", /\.source\(0\)/],
  [[caputo(1.5)], { initial: [], exact: "sqrt(t)" }, "NOT_FINITE", /no finite u_t\(0\)/],
  [[caputo(0.5), diffusion()], { exact: "t abs(x - 0.4)" }, "INVALID_ARGUMENT", /kink or jump/],
  [[caputo(0.5)], { initial: [pointMass({ x: 2 })] }, "OUTSIDE_DOMAIN", /outside the domain/],
  [[caputo(0.5), { kind: "biharmonic", coefficient: "1 + x" }], {}, "INVALID_ARGUMENT", /not in space/],
  [[caputo(0.5)], { params: { t: 1 } }, "INVALID_ARGUMENT", /it names time/],
  [[distributed("order - 0.5", [0, 1])], {}, "NOT_POSITIVE", /must not be negative/],
])("refusal %#", (terms, options, code, message) => {
  expect(() => resolveField(terms, { initial: [0], ...options })).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(message) }),
  );
});

test("alpha names the one fractional order, through sweeps too", () => {
  const description = describeField([caputo(1), caputo(0.4), diffusion(1, riemann("1 - α"))], {
    initial: [0],
    params: { k: 2 },
  });
  expect(parameterValues(description)).toEqual({ alpha: 0.4, k: 2 });
  const orders = (changed) => resolve(changed).fields[0].terms.map((term) => term.derivative?.orders[0].order);
  expect(orders(withParams(description, { α: 0.75 }))).toEqual([1, 0.75, 0.25]);
  expect(orders(withParams(description, { alpha: 1 }))).toEqual([1, 1, undefined]);
  expect(orders(withParams(withParams(description, { alpha: 1 }), { alpha: 0.5 }))).toEqual([1, 0.5, 0.5]);
  expect(() => withParams(description, { alhpa: 1 })).toThrow(/Did you mean "alpha"/);
});

describe("the display", () => {
  test("states the equation", () => {
    const terms = [
      caputo(0.4),
      caputo(1, -2),
      diffusion("1 + x"),
      reaction("-u(1 - u)/2"),
      { kind: "absorption", coefficient: 3, memory: riemann("1 - alpha") },
    ];
    expect(equationText(describeField(terms, { initial: [0] }))).toContain(
      "D^0.4 u - 2 u_t = ∇·((1 + x) ∇u) - u*(1 - u)/2 - 3 D_RL^(1 - alpha) u",
    );
    expect(equationText(describeField([caputo(0.5)], { dimension: 0 }))).toMatch(/^Model problem/);
  });

  test("is valid LaTeX, with names escaped and long formulas cut", () => {
    const terms = [
      distributed("gamma(5 - order)", [0, 1]),
      diffusion(nonlocal("3 + sin(s)", { of: "energy" })),
      diffusion([
        [1, 0],
        [0, ({ x }) => x],
      ]),
      source(Array.from({ length: 600 }, (_, k) => `1e-9 ml(-${k} t^α, α) sin(${k} π x)`).join(" + ")),
      reaction("t <= 1 ? abs(u)^2^k_1 : sqrt(rate_on)"),
    ];
    const boundary = [{ condition: robin(2, 1), where: "}\\input{a} $%_^~" }];
    const latex = equationLatex(
      describeField(terms, {
        dimension: 2,
        boundary,
        initial: [pointMass({ x: 0.5, y: 0.5 })],
        params: { rate_on: 1e-7 },
      }),
    );
    expect(katex.renderToString(latex, { displayMode: true })).toContain("katex");
    expect(latex).not.toContain("\\input");
    expect(latex.length).toBeLessThan(2000);
  });
});
