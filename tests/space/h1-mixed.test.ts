import { describe, expect, test } from "vitest";
import { scalarFunction } from "../../api/equation/compile.js";
import { interval, rectangle } from "../../api/space/geometry/domains.js";
import { h1Mixed } from "../../api/space/h1-mixed/h1-mixed.js";
import {
  absorption,
  advection,
  diffusion,
  drift,
  equationOf,
  errorsOf,
  on,
  slopeDefect,
  solveSteady,
  valuesAt,
} from "./steady-problem.js";

const line = { domain: interval(-0.5, 1.5), exact: "exp(sin(2*x))" };

describe.each([
  ["constant coefficients", [diffusion(2), absorption(3), drift(1), advection(-2)]],
  ["variable coefficients", [diffusion("2 + sin(x)"), absorption("1 + x^2"), drift("cos(x)"), advection("x")]],
])("with %s", (_, terms) => {
  // biome-ignore format: a table
  test.each([[1, 1], [2, 2], [3, 3], [2, 1], [1, 2]])("degrees %i and %i converge at the declared rates", (degree, fluxDegree) => {
    const space = h1Mixed({ degree, fluxDegree });
    const [coarse, fine] = [32, 64].map((cells) => errorsOf(solveSteady(space({ cells }), { ...line, terms })));
    for (const norm of ["L2", "H1"]) expect(Math.abs(Math.log2(coarse[norm] / fine[norm]) - space.rates[norm])).toBeLessThan(0.1);
    const fluxOrder = Math.log2(coarse.flux / fine.flux);
    expect(fluxOrder).toBeGreaterThan(space.rates.L2 - 0.1);
    expect(fluxOrder).toBeLessThan(fluxDegree + 1.1);
    expect(fine.L2).toBeLessThan(2e-3);
  });
});

test("u is recovered from the cell means of the flux", () => {
  const discretization = h1Mixed({ cells: 3 }).discretize(
    equationOf({ domain: interval(0, 3), terms: [], initial: [0] }),
  );
  // The means 2, 1 and −6 have the mean −1.
  const unknowns = Float64Array.of(0, 1, 3, -1, -11, 0);
  const values = valuesAt({ discretization, unknowns }, [[0], [1], [1.5], [2], [3]]);
  expect(values).toEqual([0, 3, 4, 5, 0].map((value) => expect.closeTo(value, 13)));
});

test("a zero flux boundary fixes the flux at both ends, and warns", () => {
  const { discretization, unknowns } = solveSteady(h1Mixed({ cells: 4, fluxBoundary: "zero" }), {
    ...line,
    terms: [diffusion(1), absorption(1)],
  });
  const ends = [unknowns[0], unknowns[1], unknowns.at(-2), unknowns.at(-1)];
  expect(ends).toEqual([Math.exp(Math.sin(-1)), 0, 0, Math.exp(Math.sin(3))].map((value) => expect.closeTo(value, 14)));
  expect(discretization.warnings[0]).toMatch(/flat/);
});

test("the reaction's slope is the derivative of its load", () => {
  const discretization = h1Mixed({ cells: 6, degree: 2 }).discretize(equationOf({ ...line, terms: [] }));
  const [state, direction] = [line.exact, "cos(3*x)"].map((f) => discretization.interpolate(scalarFunction(f, "f"), 0));
  expect(slopeDefect(discretization, scalarFunction("u^3 - x*u", "g"), state, direction)).toBeLessThan(1e-8);
});

test.each([
  ["sin(pi*x)", "interpolate"],
  [0, "interpolate"],
  [1, "l2"],
  ["x < 0.3 ? 1 : 0", "l2"],
  ["sqrt(x) * (1 - x)", "l2"],
])("the initial value %s enters by %s", (initial, projection) => {
  expect(
    h1Mixed.discretize(
      equationOf({ domain: interval(), terms: [{ kind: "diffusion", coefficient: 1 }], initial: [initial] }),
    ).projection,
  ).toBe(projection);
});

test.each([
  [{ domain: rectangle() }, /needs an interval/],
  [{ boundary: [on("left", "neumann")] }, /value of u at both ends/],
  [{ terms: [{ kind: "biharmonic", coefficient: 1 }] }, /biharmonic/],
  [{ terms: [diffusion({ kind: "nonlocal", coefficient: "1 + s", of: "energy" })] }, /nonlocal/],
  [{ initial: [{ kind: "pointMass", x: 0.5, mass: 1 }] }, /point mass/],
])("refusal %# gives the reason and another space", (change, reason) => {
  const refusal = h1Mixed.refusal(equationOf({ domain: interval(), terms: [diffusion(1)], initial: [0], ...change }));
  expect(refusal).toMatch(reason);
  expect(refusal).toMatch(/Use .*fem/);
});
