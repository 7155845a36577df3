import { describe, expect, test } from "vitest";
import {
  alikhanov,
  bdf,
  dg,
  fem,
  graded,
  interval,
  l1,
  legendre,
  problem,
  rectangle,
  system,
  twoGrid,
  uniform,
} from "../../api/index.js";
import { refusal } from "./support.js";

const ode = (alpha, exact) => problem().caputo(alpha).reaction("-u").exact(exact);
const pde = (exact) => problem().caputo(0.5).domain(interval()).diffusion(1).exact(exact);
const relaxation = problem().caputo(0.5).reaction("-u").initial(1);
const unknown = problem().caputo(0.5).domain(interval()).diffusion(0.1).reaction("-u^3").initial("sin(pi*x)");
const singular = pde("(1 + t^alpha) * sin(pi*x)");
const smooth = pde("(1 + t^2) * sin(pi*x)");
/** L1 and Alikhanov are exact in time for it. */
const linearInTime = pde("(1 + t) * sin(pi*x)")
  .mesh(uniform({ steps: 4 }))
  .scheme(l1);
const steps = [32, 64, 128];
const cells = [8, 16, 32];

describe("a clean table has the expected order, and no warning", () => {
  test.each([
    ["steps", ode(0.5, "t^2").scheme(l1).mesh(uniform), { steps }, 1.5],
    ["unevenly spaced steps", ode(0.5, "t^2").scheme(l1).mesh(uniform), { steps: [30, 50, 140] }, 1.5],
    ["steps from fine to coarse", ode(0.5, "t^2").scheme(l1).mesh(uniform), { steps: [256, 128, 64] }, 1.5],
    ["step sizes", ode(0.5, "t^2").scheme(l1).mesh(uniform), { stepSize: [0.04, 0.02, 0.01] }, 1.5],
    ["a singular solution at the end", ode(0.5, "t^alpha").scheme(l1).mesh(uniform), { steps, over: "final" }, 1],
    ["too little grading", ode(0.5, "t^alpha").scheme(alikhanov), { steps, grading: 2 }, 1],
    ["steps of a PDE", singular.space(legendre({ degree: 16 })), { steps }, 2],
    ["cells", linearInTime, { cells }, 2],
    ["cells in H1", linearInTime, { cells, norm: "H1", degree: 2 }, 2],
    ["steps and cells", smooth.scheme(l1).mesh(uniform), { cells, steps: [8, 32, 128] }, 2],
    ["steps and cells, the other way round", smooth.scheme(l1).mesh(uniform), { steps: [8, 32, 128], cells }, 1],
    ["successive meshes", relaxation, { steps }, 2],
    ["successive, unevenly spaced meshes", relaxation, { steps: [30, 50, 140] }, 2],
    ["successive meshes under a coarse space", unknown.space(fem({ cells: 4 })), { steps }, 2],
    ["successive cells", unknown.mesh(graded({ steps: 8 })), { cells, over: "final" }, 2],
    ["a reference run", relaxation, { steps, reference: { steps: 1024 } }, 2],
    ["a reference solution", relaxation, { steps, reference: relaxation.mesh(graded({ steps: 1024 })).solve() }, 2],
  ])("%s", (_, p, options, order) => {
    const { rows, warnings } = p.convergence(options);
    expect(rows.map((row) => row.error > 0 && row.seconds > 0)).toEqual([true, true, true]);
    expect(rows[0].order).toBeNull();
    expect(rows[2].expected).toBeCloseTo(order, 12);
    expect(Math.abs(rows[2].order - order)).toBeLessThan(0.12);
    expect(warnings).toEqual([]);
  });
});

test("a row holds the error of a single solve", () => {
  const [row] = singular.convergence({ steps: [8, 16], cells: 64, norm: "H1", over: "final" }).rows;
  const single = singular
    .mesh(graded({ steps: 8 }))
    .space(fem({ cells: 64 }))
    .solve();
  expect(row).toMatchObject({ steps: 8, cells: 64, error: single.error({ norm: "H1", over: "final" }) });
});

test("errors fall exponentially with a degree, in space and in time", () => {
  const inSpace = linearInTime.space(legendre).convergence({ degree: [4, 8, 12] }).rows;
  const inTime = ode(0.5, "t^6")
    .scheme(dg)
    .mesh(uniform({ steps: 8 }))
    .convergence({ timeDegree: [1, 2, 3] }).rows;
  for (const rows of [inSpace, inTime]) {
    expect(rows[2].error).toBeLessThan(rows[0].error / 100);
    expect(rows[2].expected).toBeNull();
  }
  const successive = unknown.mesh(graded({ steps: 4 })).convergence({ degree: [1, 2, 3] }).rows;
  expect(
    successive.every((row, index) => row.error > 0 && (index === 0 || row.error < successive[index - 1].error)),
  ).toBe(true);
});

test("other lists give a series each, side by side in LaTeX", () => {
  const table = ode(0.5, "t^2")
    .scheme(l1)
    .mesh(uniform)
    .convergence({ alpha: [0.4, 0.8], steps });
  expect(table.rows.map((row) => [row.alpha, row.order === null])).toEqual(
    [0.4, 0.8].flatMap((alpha) => steps.map((count) => [alpha, count === 32])),
  );
  expect(table.rows[2].order).toBeCloseTo(1.6, 1);
  expect(table.rows[5].order).toBeCloseTo(1.2, 1);
  expect(table.toLatex().match(/\\multicolumn\{2\}\{c\}/g)).toHaveLength(2);
});

test("field picks one equation of a system", () => {
  const pair = system({ u: ode(0.5, "t^2"), v: problem().caputo(0.5).reaction("-v").exact("100 * t^2") })
    .scheme(l1)
    .mesh(uniform);
  const [u, , v] = pair.convergence({ field: ["u", "v"], steps: [8, 16] }).rows;
  expect(v.error / u.error).toBeCloseTo(100, 6);
});

describe("a spoilt table says by what", () => {
  const square = problem().caputo(0.5).domain(rectangle()).diffusion(1).exact("(1 + t^2) * sin(pi*x) * sin(pi*y)");
  test.each([
    ["space", singular.space(fem({ cells: 8 })), { steps }, /spatial error .* cells = 8, the error in space/],
    ["space in 2D", square.space(fem({ cells: 8 })), { steps: [8, 16] }, /spatial error .* cells = 8/],
    ["a spectral space", singular.space(legendre({ degree: 3 })), { steps }, /spatial error .* degree = 3/],
    ["time", smooth.scheme(l1).mesh(uniform({ steps: 4 })), { cells }, /temporal error .* steps = 4/],
    ["rounding", linearInTime.space(legendre), { degree: [12, 24, 48] }, /^Rounding/],
    ["rounding in an exact scheme", ode(0.5, "1 + t").scheme(l1).mesh(uniform), { steps }, /^Rounding/],
    ["amplified rounding", linearInTime.space(fem({ degree: 3 })), { cells: [256, 1024, 4096] }, /^Rounding/],
    ["the reference", relaxation, { steps, reference: { steps: 160 } }, /reference is too coarse/],
  ])("%s", (_, p, options, pattern) => {
    const table = p.convergence(options);
    expect(table.warnings).toEqual([expect.stringMatching(pattern)]);
    expect(String(table)).toContain(table.warnings[0]);
  });

  test("the size that it names is the other discretisation's error", () => {
    const coarse = singular.space(fem({ cells: 8 }));
    const named = Number(/about (\S+),/.exec(coarse.convergence({ steps }).warnings[0])?.[1]);
    const ratio = named / coarse.solve().error();
    // Richardson's estimate is exact if the errors on two meshes are parallel, and √15/3 of it if they are orthogonal.
    expect(ratio).toBeGreaterThan(0.95);
    expect(ratio).toBeLessThan(1.35);
  });
});

test.each([
  [singular, { step: [8, 16] }, /Did you mean "steps"/],
  [singular, { steps: [8, 16], cells }, /steps has 2 and cells has 3/],
  [singular, { steps: [8, 8, 16] }, /must not repeat/],
  [singular, { steps: [] }, /one or more/],
  [singular, { steps: [8, 16.5] }, /whole number/],
  [singular, { steps, norm: "H2" }, /norm must be one of/],
  [singular, { alpha: [0.3, 0.4] }, /needs a list of steps/],
  [singular, undefined, /takes lists/],
  [singular.space(legendre), { cells }, /legendre has no option "cells"/],
  [relaxation, { steps, tolerance: 1e-6 }, /not both/],
  [relaxation, { cells }, /ordinary differential equation/],
  [relaxation, { steps, reference: { steps: 128 } }, /must be finer/],
  [relaxation, { steps, alpha: [0.3], reference: relaxation.solve() }, /alpha = 0.5, not 0.3/],
])("refusal %#", async (p, options, pattern) => {
  expect((await refusal(() => p.convergence(options))).message).toMatch(pattern);
});

describe("compare", () => {
  const p = ode(0.5, "t^alpha");

  test("has a row for each pair, with the numbers of convergence", () => {
    const table = p.compare({ scheme: [l1, alikhanov], steps });
    expect(table.rows.map((row) => `${row.scheme} ${row.steps}`)).toEqual(
      ["l1", "alikhanov"].flatMap((name) => steps.map((count) => `${name} ${count}`)),
    );
    const alone = p.scheme(l1).convergence({ steps }).rows;
    expect(table.rows.slice(0, 3).map((row) => [row.error, row.order])).toEqual(
      alone.map((row) => [row.error, row.order]),
    );
    expect(JSON.stringify(table.plot().spec)).toContain("seconds");
  });

  test("a tolerance is measured against a stricter one", () => {
    for (const { tolerance, error } of relaxation.compare({ tolerance: [1e-3, 1e-5] }).rows) {
      expect(error).toBeGreaterThan(0);
      expect(error).toBeLessThan(2 * tolerance);
    }
  });

  test("a bare mesh keeps the steps of the one that it replaces", () => {
    const { rows } = p.mesh(graded({ steps: 10 })).compare({ mesh: [uniform, graded] });
    expect(rows[0].error).toBe(
      p
        .mesh(uniform({ steps: 10 }))
        .solve()
        .error(),
    );
  });

  test("a refused combination is a row with its reason, unless all are refused", async () => {
    const { rows, warnings } = p.compare({ scheme: [l1, bdf], mesh: [uniform, graded], steps: [8, 16] });
    expect(rows.filter((row) => row.reason).map((row) => [row.scheme, row.mesh])).toEqual(
      Array(2).fill(["bdf", "graded"]),
    );
    expect(warnings).toContainEqual(expect.stringMatching(/^For scheme = bdf, mesh = graded: .*equal steps/));
    expect((await refusal(() => p.mesh(graded).compare({ scheme: [bdf] }))).code).toBe("INCOMPATIBLE_METHOD");
  });
});

test("the coarse grid of the two-grid method counts in the expected order", () => {
  const base = linearInTime.reaction("-u^2").nonlinear(twoGrid);
  const expected = (coarseCells) => base.convergence({ cells: [16, 256], coarseCells }).rows[1].expected;
  expect(expected([4, 16])).toBeCloseTo(2, 12);
  expect(expected([4, 8])).toBeCloseTo(1, 12);
});
