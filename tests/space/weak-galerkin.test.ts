import { describe, expect, test } from "vitest";
import { scalarFunction } from "../../api/equation/compile.js";
import { dot } from "../../api/numerics/vectors.js";
import { box, interval, meshFrom, rectangle } from "../../api/space/geometry/domains.js";
import { weakGalerkin } from "../../api/space/weak-galerkin/weak-galerkin.js";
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

/** The unit square in `cells` squares per side, of which those in x < 1/2 are cut into `parts` per side. */
function hangingMesh(cells, parts = 2) {
  const fine = cells * parts;
  const nodes = Array.from({ length: (fine + 1) ** 2 }, (_, node) => [
    (node % (fine + 1)) / fine,
    Math.floor(node / (fine + 1)) / fine,
  ]);
  const triangles = [];
  for (const [step, from] of [
    [1, 0],
    [parts, fine / 2],
  ]) {
    for (let row = 0; row < fine; row += step) {
      for (let column = from; column < from + fine / 2; column += step) {
        const [low, high] = [row, row + step].map((level) => level * (fine + 1) + column);
        triangles.push([low, low + step, high + step], [low, high + step, high]);
      }
    }
  }
  return meshFrom({ nodes, cells: triangles });
}

const poisson = { domain: rectangle(), terms: [diffusion(1)], exact: "2*sin(pi*x)*sin(pi*y)" };

/** ‖∇_w(π_h u − U)‖, from the matrix of unit diffusion. */
function energyError({ discretization, unknowns, exact, matrices }) {
  const error = discretization.interpolate(exact, 0).map((value, index) => value - unknowns[index]);
  const image = new Float64Array(error.length);
  matrices[0].multiplyAdd(1, error, image);
  return Math.sqrt(dot(error, image));
}

// Four digits from an independent implementation of Toprakseven and Dinibutun (2023).
test.each([
  [1, 4, 6.675e-2, 1.131],
  [2, 4, 5.172e-3, 1.464e-1],
  [3, 4, 4.505e-4, 1.537e-2],
  [1, 8, 1.7e-2, 5.775e-1],
  [2, 8, 6.487e-4, 3.765e-2],
  [3, 8, 2.83e-5, 1.96e-3],
  [1, "hanging", 4.68e-2, 8.989e-1],
  [2, "hanging", 3.738e-3, 1.064e-1],
  [3, "hanging", 3.2e-4, 1.09e-2],
])("degree %i on %s cells has the reference errors", (degree, cells, L2, energy) => {
  const solved =
    cells === "hanging"
      ? solveSteady(weakGalerkin({ degree }), { ...poisson, domain: hangingMesh(4) })
      : solveSteady(weakGalerkin({ degree, cells }), poisson);
  expect(errorsOf(solved).L2 / L2).toBeCloseTo(1, 3);
  expect(energyError(solved) / energy).toBeCloseTo(1, 3);
});

describe.each([1, 2, 3])("degree %i converges at the declared rates", (degree) => {
  const boundary = [on("left", "neumann"), on("right", "robin", { coefficient: "1 + x" })];
  const exact = "exp(x*y) * cos(2*x + y)";
  // biome-ignore format: a table
  const variable = [diffusion([["2 + x", "x*y/2"], ["x*y/2", "1 + y"]]), absorption("1 + x"), drift(["y", "sin(x)"]), advection(["1 + x", "-y"])];
  const constant = [
    diffusion([
      [2, 0.5],
      [0.2, 1],
    ]),
    absorption(2),
    drift([1, -1]),
    advection([2, 1]),
  ];
  test.each([
    ["with variable coefficients", (cells) => [{ cells }, { domain: rectangle(), terms: variable, exact }]],
    [
      "on alternating diagonals",
      (cells) => [
        { cells, diagonal: "alternating" },
        { domain: rectangle(), terms: constant, exact },
      ],
    ],
    [
      "with two hanging nodes on a side",
      (cells) => [{}, { domain: hangingMesh(cells, 3), terms: [diffusion("1 + x*y")], exact }],
    ],
    [
      "on an interval",
      (cells) => [
        { cells: 4 * cells },
        { domain: interval(0, 2), terms: [diffusion("1 + x"), drift("x"), advection(1)], exact: "exp(sin(x))" },
      ],
    ],
  ])("%s", (_, build) => {
    const [coarse, fine] = [4, 8]
      .map(build)
      .map(([options, statement]) =>
        errorsOf(solveSteady(weakGalerkin({ degree, ...options }), { ...statement, boundary })),
      );
    const { L2, H1 } = weakGalerkin({ degree }).rates;
    expect(Math.abs(Math.log2(coarse.L2 / fine.L2) - L2)).toBeLessThan(0.2);
    expect(Math.abs(Math.log2(coarse.H1 / fine.H1) - H1)).toBeLessThan(0.2);
    expect(Math.log2(coarse.flux / fine.flux)).toBeGreaterThan(H1 - 0.2);
    expect(fine.L2).toBeLessThan(10 ** (-degree - 1));
  });
});

test.each([1, 2, 3])("the classical gradient of degree %i loses an order", (degree) => {
  const space = weakGalerkin({ degree, gradient: "classical" });
  const [coarse, fine] = [8, 16].map((cells) => solveSteady(space({ cells }), poisson));
  expect(Math.abs(Math.log2(errorsOf(coarse).L2 / errorsOf(fine).L2) - space.rates.L2)).toBeLessThan(0.25);
  expect(Math.abs(Math.log2(energyError(coarse) / energyError(fine)) - space.rates.H1)).toBeLessThan(0.25);
  expect(fine.discretization.warnings).toHaveLength(degree === 1 ? 1 : 0);
});

test("a polynomial of the element's degree is reproduced at any point, across hanging nodes", () => {
  const solved = solveSteady(weakGalerkin({ degree: 2 }), {
    domain: hangingMesh(2),
    terms: [diffusion(1)],
    exact: "x^2 - 3*x*y + y",
  });
  const { mesh, sampler } = solved.discretization.output();
  const values = new Float64Array(sampler.count);
  sampler.values(solved.unknowns, values);
  const [x, y] = mesh.coordinates;
  expect([...values]).toEqual(Array.from(x, (_, at) => expect.closeTo(x[at] ** 2 - 3 * x[at] * y[at] + y[at], 12)));
  expect(valuesAt(solved, [[0.7, 0.2]])[0]).toBeCloseTo(0.27, 12);
  expect(errorsOf(solved).flux).toBeLessThan(1e-12);
});

test("the load of a gradient gives the Ritz projection, and the reaction's slope the derivative of its load", () => {
  const { discretization, unknowns, exact, matrices } = solveSteady(weakGalerkin({ degree: 2, cells: 3 }), {
    ...poisson,
    exact: "x*y + x^2",
  });
  const residual = new Float64Array(discretization.size);
  discretization.addLoad(
    { kind: "gradient", flux: [exact.derivative("x"), exact.derivative("y")] },
    { t: 0 },
    1,
    residual,
  );
  expect(dot(residual, unknowns)).toBeCloseTo(3, 12);
  matrices[0].multiplyAdd(-1, unknowns, residual);
  expect(Math.sqrt(dot(residual, residual))).toBeLessThan(1e-12);
  const direction = discretization.interpolate(scalarFunction("cos(3*x + y)", "f"), 0);
  expect(slopeDefect(discretization, scalarFunction("u^3 - x*u", "g"), unknowns, direction)).toBeLessThan(1e-8);
});

test("the estimate counts the unknowns", () => {
  const space = weakGalerkin({ degree: 3, cells: 5 });
  expect(space.estimate(equationOf(poisson)).unknowns).toBe(space.discretize(equationOf(poisson)).size);
});

test("what the method does not cover is refused with the reason", () => {
  expect(() => weakGalerkin({ degree: 4 })).toThrow(/at most 3/);
  expect(weakGalerkin.refusal(equationOf({ ...poisson, terms: [absorption(1)] }))).toMatch(/needs a diffusion term/);
  expect(weakGalerkin.refusal(equationOf({ ...poisson, terms: [{ kind: "biharmonic", coefficient: 1 }] }))).toMatch(
    /biharmonic/,
  );
  expect(weakGalerkin.refusal(equationOf({ ...poisson, domain: box() }))).toMatch(/triangles only. Use fem/);
  expect(() => solveSteady(weakGalerkin({ cells: 2 }), { ...poisson, terms: [diffusion("x - 0.5")] })).toThrow(
    /must be positive/,
  );
  // biome-ignore format: a table
  const staggered = meshFrom({
    nodes: [[0, 0], [0, 0.4], [0, 0.6], [0, 1], [-1, 0.5], [1, 0.5]],
    cells: [[0, 1, 4], [1, 3, 4], [0, 2, 5], [2, 3, 5]],
  });
  expect(() => solveSteady(weakGalerkin, { ...poisson, domain: staggered })).toThrow(/only overlap/);
});
