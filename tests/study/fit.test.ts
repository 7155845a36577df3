import { expect, test } from "vitest";
import { graded, interval, mittagLeffler, problem, readData, system } from "../../api/index.js";
import { refusal } from "./support.js";

const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const relaxation = (alpha, k, t) => mittagLeffler(-k * t ** alpha, alpha);
const samples = (u: (t: number) => number, end = 4) =>
  range(40).map((i) => ({ t: (end * i) / 40, u: u((end * i) / 40) }));
const decay = (params) =>
  problem()
    .caputo("a")
    .params({ a: 0.5, k: 1, A: 1, ...params })
    .reaction("-k*u")
    .initial("A");
const clean = samples((t) => relaxation(0.5, 1.5, t));
const noisy = clean.map(({ t, u }, index) => ({ t, u: 2 * u + 0.01 * Math.sin((index + 1) ** 2) }));

function expectNear(found: Record<string, number>, wanted: Record<string, number>, relative: number) {
  for (const [name, value] of Object.entries(wanted))
    expect(Math.abs(found[name] / value - 1), name).toBeLessThan(relative);
}

test("recovers the order and rate of E_0.6(-10 t^0.6) from 200 exact samples", () => {
  const data = range(200).map((i) => ({ Time: i / 40, signal: relaxation(0.6, 10, i / 40) }));
  const start = problem().caputo(0.8).params({ k: 1 }).reaction("-k*u").initial(1);
  const fitted = start.fit(data, { vary: ["alpha", "k"], t: "time", u: "signal" });
  expectNear(fitted.params, { alpha: 0.6, k: 10 }, 1e-6);
  expect(fitted).toMatchObject({ converged: true, warnings: [] });
  expect(fitted.rms).toBeLessThan(1e-7);
  expect(fitted.problem.solve({ tolerance: 1e-8 }).at({ t: 5 })).toBeCloseTo(data[199].signal, 7);
});

// From SciPy 1.10's curve_fit on the closed form A erfcx(k √t).
test.each([
  [{}, { A: 2.01182266, k: 1.51630267 }, { A: 0.01728091, k: 0.0178678 }],
  [{ weights: range(40) }, { A: 1.99751287, k: 1.50224004 }, { A: 0.04296511, k: 0.03870238 }],
  [{ residuals: "log" }, { A: 2.00320508, k: 1.50759822 }, { A: 0.03268964, k: 0.03009393 }],
])("agrees with SciPy on noisy data, case %#", (options, params, standardErrors) => {
  const fitted = decay({}).fit(noisy, { vary: ["A", "k"], ...options });
  expectNear(fitted.params, params, 1e-5);
  expectNear(fitted.standardErrors, standardErrors, 1e-3);
  expect(fitted.warnings).toEqual([]);
});

test("takes parameters and data of very different sizes, from a start that is decades off", () => {
  const data = samples((t) => 3e-9 * relaxation(0.7, 2e-4, t), 1e6);
  const fitted = decay({ k: 1e-2, A: 1e-8 }).fit(data, { vary: ["a", "k", "A"] });
  expectNear(fitted.params, { a: 0.7, k: 2e-4, A: 3e-9 }, 1e-4);
});

test("a parameter may change its sign, or start from zero", () => {
  const growing = samples((t) => relaxation(0.5, -0.4, t));
  for (const k of [1, 0]) expectNear(decay({ k }).fit(growing, { vary: ["k"] }).params, { k: -0.4 }, 1e-6);
});

test("an order stays where the initial data suit it, and a bound that binds is reported", () => {
  const oscillating = samples((t) => relaxation(1.3, 1, t));
  const capped = decay({}).fit(oscillating, { vary: ["a"] });
  expect(capped).toMatchObject({ params: { a: 1 }, warnings: [expect.stringContaining("upper bound")] });
  expectNear(
    decay({ a: 1.8 })
      .initial(1, 0)
      .fit(oscillating, { vary: ["a"] }).params,
    { a: 1.3 },
    1e-6,
  );
  const bounded = decay({ k: 3 }).fit(clean, { vary: ["k", "A"], bounds: { k: [2, 5] } });
  expect(bounded).toMatchObject({
    params: { k: 2 },
    warnings: [expect.stringContaining("k ended at its lower bound")],
  });
});

test("warns of parameters that the data do not determine", () => {
  const redundant = problem().caputo(0.5).params({ b: 1, c: 2, A: 1, idle: 1 }).reaction("-(b + c^2)*u").initial("A");
  const { params, standardErrors, warnings } = redundant.fit(noisy, { vary: ["b", "c", "A", "idle"] });
  expect(warnings).toEqual([expect.stringContaining("determine idle"), expect.stringContaining("determine b and c")]);
  expect(standardErrors).toMatchObject({ b: Infinity, c: Infinity, idle: Infinity });
  expectNear({ k: params.b + params.c ** 2, error: standardErrors.A }, { k: 1.51630267, error: 0.01728091 }, 1e-3);
});

test("says when it has not converged", () => {
  const fitted = decay({ k: 100 }).fit(clean, { vary: ["a", "k"], maxIterations: 1 });
  expect(fitted.converged).toBe(false);
  expect(String(fitted)).toContain("did not converge");
});

test("unsorted and repeated times are used, and gaps and negative times are left out with a warning", () => {
  const rows = [
    { t: -1, u: 0 },
    { t: 1, u: Number.NaN },
    { t: 0, u: 1 },
    ...clean.toReversed(),
    clean[3],
    { t: 2, u: null },
  ];
  const fitted = decay({}).fit(rows, { vary: "k" });
  expectNear(fitted.params, { k: 1.5 }, 1e-6);
  expect(fitted.residuals).toHaveLength(42);
  expect(fitted.warnings).toEqual([
    expect.stringContaining("2 rows with a missing"),
    expect.stringContaining("1 row at negative"),
  ]);
});

test("a given mesh is used as it is", () => {
  const coarse = (k) => decay({ k }).mesh(graded({ steps: 6 }));
  const truth = coarse(2).until(4).solve();
  expectNear(
    coarse(1).fit(
      samples((t) => truth.at({ t })),
      { vary: ["k"] },
    ).params,
    { k: 2 },
    1e-8,
  );
});

test("fits the order and diffusivity of a PDE to readings at several places", () => {
  const data = [0.25, 0.5].flatMap((x) =>
    samples((t) => relaxation(0.7, 0.3 * Math.PI ** 2, t) * Math.sin(Math.PI * x), 1).map((row) => ({ ...row, x })),
  );
  const start = problem().caputo(0.5).params({ D: 1 }).domain(interval()).diffusion("D").initial("sin(pi*x)");
  const fitted = start.fit(data, { vary: ["alpha", "D"] });
  expectNear(fitted.params, { alpha: 0.7, D: 0.3 }, 1e-4);
  expect(JSON.stringify(fitted.plot().spec)).toContain("x = 0.25");
});

test("fits a system to one of its fields", () => {
  const chain = system({
    a: problem().caputo(0.5).reaction("-k*a").initial(1),
    b: problem().caputo(0.5).reaction("k*a").initial(0),
  });
  const data = clean.map(({ t, u }) => ({ t, product: 1 - u }));
  expectNear(chain.params({ k: 1 }).fit(data, { vary: ["k"], u: { b: "product" } }).params, { k: 1.5 }, 1e-6);
});

test("fits the fractional Zener model to the polymer's 31 decades of relaxation", async () => {
  const zener = problem()
    .caputo(0.3)
    .params({ E0: 1700, Einf: 80, tau: 1e15 })
    .reaction("(Einf - u) / tau^alpha")
    .initial("E0");
  const fitted = zener.fit(readData("datasets/polymer-relaxation.csv"), {
    vary: ["alpha", "tau", "E0", "Einf"],
    residuals: "log",
  });
  // From SciPy's curve_fit on Einf + (E0 − Einf) E_α(−(t/τ)^α), with E_α by Talbot's inversion.
  expectNear(
    { ...fitted.params, rms: fitted.rms },
    { alpha: 0.1633064, tau: 9.957e16, E0: 1518.821, Einf: 76.6437, rms: 0.0440131 },
    1e-3,
  );
  expectNear(fitted.standardErrors, { alpha: 1.40105e-3, E0: 4.98956, Einf: 1.19281 }, 1e-3);
  expect(fitted.warnings).toEqual([]);
  expect((await fitted.toMimeBundle())["text/html"]).toContain("<img");
});

test.each([
  [clean, { vary: ["kk"] }, /no parameter.*parameters are a, k, A/],
  [clean, {}, /vary must be/],
  [clean, { vary: ["k"], u: "signal" }, /no such column/],
  [clean, { vary: ["k"], residual: "log" }, /Did you mean "residuals"/],
  [clean, { vary: ["k"], bounds: { k: [2, 1] } }, /larger upper bound/],
  [clean, { vary: ["a"], bounds: { a: [1.2, 1.8] } }, /initial data suit/],
  [clean, { vary: ["k"], weights: [1, 2] }, /each of the 40 rows/],
  [clean, { vary: ["k"], x: "t" }, /no coordinate x/],
  [[...clean, { t: 5, u: 0 }], { vary: ["k"], residuals: "log" }, /positive data.*t = 5/],
  [[...clean, { t: 5, u: "n/a" }], { vary: ["k"] }, /row 41 has "n\/a"/],
  [clean.slice(0, 2), { vary: ["a", "k", "A"] }, /at least 3 usable rows/],
  ["run7.csv", { vary: ["k"] }, /readData/],
])("refusal %#", async (data, options, pattern) => {
  expect((await refusal(() => decay({}).fit(data, options))).message).toMatch(pattern);
});
