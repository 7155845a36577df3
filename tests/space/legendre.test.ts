import { describe, expect, test } from "vitest";
import { scalarFunction } from "../../api/equation/compile.js";
import { box, disk, interval, rectangle } from "../../api/space/geometry/domains.js";
import { legendre } from "../../api/space/legendre/legendre.js";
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

const line = { domain: interval(-1, 2), exact: "exp(sin(x))" };
const plane = { domain: rectangle([0, 1], [-1, 0.5]), exact: "exp(x*y) * cos(2*x + y)" };
const solid = { domain: box([0, 0.5], [0, 0.4], [-0.3, 0.3]), exact: "sin(x + 2*y) * exp(z)" };
const natural = [on("left", "neumann"), on("right", "robin", { coefficient: "2 + x" })];
const walls = [on("front", "neumann"), on("top", "robin", { coefficient: 2 })];

describe("the error falls exponentially to rounding", () => {
  // biome-ignore format: a table
  test.each([
    ["constant coefficients", [8, 16, 32], { ...line, terms: [diffusion(2), absorption(3)] }],
    ["constant transport", [8, 16, 32], { ...line, terms: [diffusion(1), drift(2), advection(-3)] }],
    ["variable coefficients", [8, 16, 32], { ...line, terms: [diffusion("2 + x"), drift("sin(x)"), advection("x^2"), absorption("exp(x)")], boundary: natural }],
    ["a rectangle", [5, 10, 20], { ...plane, terms: [diffusion(1)], boundary: natural }],
    ["a constant matrix", [5, 10, 20], { ...plane, terms: [diffusion([[2, 0.5], [0.3, 1]]), drift([1, -1]), advection([0.5, 2])] }],
    ["a variable matrix", [5, 10, 20], { ...plane, terms: [diffusion([["2 + x", "x*y/2"], ["x*y/2", "2 + y"]]), advection(["y", "-x"])], boundary: [on("top", "robin", { coefficient: "1 + x" })] }],
    ["a box", [3, 6, 10], { ...solid, terms: [diffusion("1 + x*z"), absorption(1)], boundary: walls }],
  ])("%s", (_, degrees, statement) => {
    const [coarse, middle, fine] = degrees.map((degree) => errorsOf(solveSteady(legendre({ degree }), statement)));
    // Doubling the degree squares the error, which no algebraic rate does.
    expect(coarse.L2).toBeGreaterThan(1e-7);
    expect(middle.L2).toBeLessThan(coarse.L2 * 1e-3);
    expect(fine.L2).toBeLessThan(1e-13);
    expect(fine.H1).toBeLessThan(1e-11);
  });

  test.each([diffusion(1), diffusion("2 + x")])("and stays there at degree 500 with $coefficient", (term) => {
    const solved = solveSteady(legendre({ degree: 500 }), { ...line, terms: [term] });
    expect(errorsOf(solved).L2).toBeLessThan(1e-12);
    expect(solved.iterations).toBeLessThan(40);
  });
});

test("a coefficient that varies a millionfold needs no iteration", () => {
  const solved = solveSteady(legendre, { ...plane, terms: [diffusion("exp(14*x)")] });
  expect(solved.iterations).toBe(0);
  expect(errorsOf(solved).L2).toBeLessThan(1e-11);
});

test("mass and stiffness on (−1, 1) have Shen's entries", () => {
  const [stiffness, mass] = solveSteady(legendre({ degree: 9 }), {
    domain: interval(-1, 1),
    terms: [diffusion(1), absorption(1)],
    initial: [0],
  }).matrices;
  const column = (matrix, k) => {
    const image = new Float64Array(10);
    matrix.multiplyAdd(1, image.with(k + 2, 1), image);
    return [...image.subarray(2)];
  };
  expect(column(stiffness, 3)).toEqual([0, 0, 0, 18, 0, 0, 0, 0].map((entry) => expect.closeTo(entry, 13)));
  expect(column(mass, 3)).toEqual(
    [0, -2 / 7, 0, 2 / 7 + 2 / 11, 0, -2 / 11, 0, 0].map((entry) => expect.closeTo(entry, 15)),
  );
  expect([stiffness.kind, mass.kind]).toEqual(["sparse", "sparse"]);
});

test("the Lobatto rule has the classical nodes and weights", () => {
  const equation = equationOf({ domain: interval(-1, 1), terms: [], initial: [0] });
  const [{ coordinates, weights }] = legendre({ degree: 4 }).discretize(equation).quadrature("lobatto");
  const root = Math.sqrt(3 / 7);
  expect([...coordinates[0]]).toEqual([-1, -root, 0, root, 1].map((node) => expect.closeTo(node, 15)));
  expect([...weights]).toEqual([9, 49, 64, 49, 9].map((weight) => expect.closeTo(weight / 90, 14)));
});

test("the interpolant is read alike at scattered points and on the plotting grid", () => {
  const equation = equationOf({ ...plane, terms: [] });
  const discretization = legendre.discretize(equation);
  const unknowns = discretization.interpolate(equation.fields[0].exact, 0);
  const { mesh, sampler } = discretization.output();
  const points = Array.from(mesh.coordinates[0], (x, vertex) => [x, mesh.coordinates[1][vertex]]);
  const onGrid = new Float64Array(sampler.count);
  sampler.values(unknowns, onGrid);
  for (const values of [[...onGrid], valuesAt({ discretization, unknowns }, points)]) {
    const errors = points.map(([x, y], vertex) => Math.abs(values[vertex] - Math.exp(x * y) * Math.cos(2 * x + y)));
    expect(Math.max(...errors)).toBeLessThan(1e-13);
  }
});

test("Dirichlet values that disagree at a corner do not spoil the sides", () => {
  const boundary = [on("top", "dirichlet", { value: 1 })];
  const solved = solveSteady(legendre({ degree: 24 }), {
    domain: rectangle(),
    terms: [diffusion(1)],
    boundary,
    initial: [0],
  });
  // The four rotations of this problem add up to u = 1.
  expect(valuesAt(solved, [[0.5, 0.5]])[0]).toBeCloseTo(0.25, 10);
});

test.each(["gauss", "lobatto"])("the reaction's slope is the derivative of its load by the %s rule", (rule) => {
  const discretization = legendre({ degree: 5, rule }).discretize(equationOf({ ...plane, terms: [] }));
  const [state, direction] = [plane.exact, "sin(5*x - y)"].map((f) =>
    discretization.interpolate(scalarFunction(f, "f"), 0),
  );
  for (const reaction of ["u^3 - x*u", "2*u"]) {
    expect(slopeDefect(discretization, scalarFunction(reaction, "g"), state, direction)).toBeLessThan(1e-8);
  }
});

test("bad input is refused with its cause", () => {
  expect(() => legendre({ degree: 1 })).toThrow(/legendre: degree must be a whole number, at least 2/);
  expect(() => legendre({ cells: 8 })).toThrow(/no option "cells"/);
  expect(legendre.refusal(equationOf({ domain: disk(), terms: [], initial: [0] }))).toMatch(
    /rectangle or box. Use fem/,
  );
  expect(() => solveSteady(legendre, { ...line, terms: [diffusion("x")] })).toThrow(
    expect.objectContaining({ code: "NOT_POSITIVE" }),
  );
  expect(() =>
    solveSteady(legendre, {
      ...plane,
      terms: [
        diffusion([
          [1, "3*x"],
          ["3*x", 1],
        ]),
      ],
    }),
  ).toThrow(/positive definite/);
  const solved = solveSteady(legendre, { ...line, terms: [diffusion(1)] });
  expect(() => valuesAt(solved, [[2.001]])).toThrow(expect.objectContaining({ code: "OUTSIDE_DOMAIN" }));
});
