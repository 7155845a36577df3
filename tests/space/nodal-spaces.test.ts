import { describe, expect, test } from "vitest";
import { createLinearSolver } from "../../api/numerics/linear/solver.js";
import { dot, maxNorm, zeroVectors } from "../../api/numerics/vectors.js";
import { fem } from "../../api/space/fem.js";
import { finiteDifference } from "../../api/space/finite-difference.js";
import { finiteVolume } from "../../api/space/finite-volume.js";
import { box, disk, interval, lShape, rectangle } from "../../api/space/geometry/domains.js";
import { mixed } from "../../api/space/mixed.js";
import { pointSpace } from "../../api/space/point.js";
import { callback, distorted, HANGING, MIXED_CELLS } from "./meshes.js";

const START = { t: 0 };
const WHOLE = { except: [] };
const ONE = callback(1);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const equationOn = (domain, forms = []) => ({ domain, fields: [{ terms: forms.map((operator) => ({ operator })) }] });

function applied(matrix, vector) {
  const product = new Float64Array(vector.length);
  matrix.multiplyAdd(1, vector, product);
  return product;
}

function loadOf(space, load, instant = START) {
  const vector = new Float64Array(space.size);
  space.addLoad(load, instant, 1, vector);
  return vector;
}

function rowOf({ pattern, values }, row) {
  return [...values.subarray(pattern.rowStart[row], pattern.rowStart[row + 1])];
}

const closeTo = (values, digits = 12) => Array.from(values, (value) => expect.closeTo(value, digits));

/** The errors in L2 and in the H1 seminorm. */
function errorsOf(reconstruction, unknowns, exact, gradient) {
  let [inValue, inGradient] = [0, 0];
  for (const batch of reconstruction.quadrature()) {
    const [values, ...slopes] = zeroVectors(1 + batch.coordinates.length, batch.count);
    batch.values(unknowns, values);
    batch.gradients(unknowns, slopes);
    for (let i = 0; i < batch.count; i++) {
      const [x, y = 0, z = 0] = batch.coordinates.map((coordinate) => coordinate[i]);
      const expected = gradient({ x, y, z });
      inValue += batch.weights[i] * (values[i] - exact({ x, y, z })) ** 2;
      inGradient += batch.weights[i] * sum(slopes.map((slope, axis) => (slope[i] - expected[axis]) ** 2));
    }
  }
  return [Math.sqrt(inValue), Math.sqrt(inGradient)];
}

/**
 * −div(κ ∇u) + div(F u) + b · ∇u + c u = f for u = sin(k · x + 0.3), with κ = (2 + x) A, F = (1 + x/2) F₀. The
 * sides in `natural` carry a Robin condition, and the others Dirichlet values. Without A, κ is a scalar.
 */
function stationaryProblem(dimension, anisotropic, natural) {
  const cut = (vector) => vector.slice(0, dimension);
  const [k, force, velocity] = [cut([2, 1.3, -1.1]), cut([0.5, -0.3, 0.2]), cut([0.4, 0.7, -0.5])];
  // biome-ignore format: a table
  const full = anisotropic ? [[1, 0.3, 0.1], [0.2, 1.5, -0.2], [0.1, -0.2, 0.8]] : [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const A = cut(full).map(cut);
  const Ak = A.map((row) => dot(row, k));
  const phase = ({ x, y, z }) => dot(k, [x, y, z]) + 0.3;
  const exact = (at) => Math.sin(phase(at));
  const slope = (at) => Math.cos(phase(at));
  const kappa = (entry) => callback(({ x }) => (2 + x) * entry);
  const robin = { only: natural, except: [] };
  return {
    exact,
    gradient: (at) => k.map((rate) => rate * slope(at)),
    fixed: { except: natural },
    forms: [
      { kind: "diffusion", coefficient: anisotropic ? A.map((row) => row.map(kappa)) : kappa(1) },
      { kind: "drift", force: force.map((part) => callback(({ x }) => part * (1 + x / 2))) },
      { kind: "advection", velocity: velocity.map((part) => callback(part)) },
      { kind: "mass", coefficient: callback(({ x }) => 1 + x * x) },
      { kind: "boundaryMass", coefficient: callback(2), part: robin },
    ],
    loads: [
      {
        kind: "source",
        value: callback((at) => {
          const ofValue = (2 + at.x) * dot(k, Ak) + force[0] / 2 + 1 + at.x ** 2;
          const ofSlope = -Ak[0] + (1 + at.x / 2) * dot(force, k) + dot(velocity, k);
          return ofValue * exact(at) + ofSlope * slope(at);
        }),
      },
      {
        kind: "boundary",
        part: robin,
        value: callback(
          (at) =>
            (2 + at.x) * dot(Ak, at.normal) * slope(at) + (2 - (1 + at.x / 2) * dot(force, at.normal)) * exact(at),
        ),
      },
    ],
  };
}

function solveStationary(part, domain, { forms, loads, fixed, exact }) {
  const space = part.discretize(equationOn(domain, forms));
  const matrices = forms.map((form) => space.matrix(form, START));
  const constraint = space.constraint(fixed);
  const [lift, rhs, free, values] = zeroVectors(4, space.size);
  constraint.values(callback(exact), 0, values);
  for (const [index, unknown] of constraint.unknowns.entries()) lift[unknown] = values[index];
  for (const load of loads) space.addLoad(load, START, 1, rhs);
  for (const matrix of matrices) matrix.multiplyAdd(-1, lift, rhs);
  const solver = createLinearSolver({ structure: space.structure, stages: 1, constrained: [constraint.unknowns] });
  solver.prepare(matrices.map((matrix) => ({ coefficients: Float64Array.of(1), matrix })));
  solver.solve(rhs, free, { relative: 1e-11, absolute: 0 });
  return { space, unknowns: free.map((value, unknown) => value + lift[unknown]) };
}

const strip = rectangle([0, 1], [0, 0.8]);
const SPACES = [
  ...[1, 2, 3].flatMap((degree) => [
    [fem({ degree, cells: 8 }), interval(-0.5, 1)],
    [fem({ degree, cells: degree === 1 ? 12 : 6 }), strip],
    [fem({ degree, refine: 2 }), distorted(interval(), "interval")],
  ]),
  [fem({ cells: [12, 8], diagonal: "down", sourceRule: "interpolated" }), strip],
  [fem({ cells: 8, shape: "quadrilateral" }), strip],
  [fem({ degree: 2, cells: 4, shape: "quadrilateral" }), strip],
  [fem({ degree: 3, refine: 1 }), distorted(rectangle(), "triangle")],
  [fem({ refine: 3 }), MIXED_CELLS],
  [fem({ degree: 2, refine: 2 }), MIXED_CELLS],
  [fem({ cells: 12 }), disk()],
  [fem({ degree: 2, cells: 8 }), lShape()],
  [fem({ cells: 6 }), box()],
  [fem({ degree: 2, cells: 3 }), box()],
  [fem({ degree: 2, refine: 0 }), distorted(box(), "tetrahedron"), 0.25],
  [fem({ cells: 4, shape: "hexahedron" }), box()],
  [fem({ refine: 1 }), distorted(box(), "hexahedron")],
  [mixed({ cells: 12, diagonal: "alternating", sourceRule: "midpoint" }), strip],
  [finiteDifference({ cells: 16 }), interval(-0.5, 1)],
  // One-sided gradients on the boundary add a term in h^2.5, which fades only on fine grids.
  [finiteDifference({ cells: [24, 16] }), strip, 0.3],
  [finiteDifference({ cells: 8 }), box(), 0.25],
  [finiteVolume({ cells: 8 }), interval(-0.5, 1)],
  [finiteVolume({ cells: 12 }), strip],
  [finiteVolume({ refine: 3 }), distorted(rectangle(), "triangle")],
  [finiteVolume({ cells: 5 }), box()],
].map(([part, domain, slack = 0.15]) => {
  const dimension = domain.dimension ?? domain.bounds?.length ?? 2;
  return { name: `${part} on a ${domain.kind} in ${dimension}D`, part, domain, dimension, slack };
});

describe.each(SPACES)("$name", ({ part, domain, dimension, slack }) => {
  test.each(["scalar", "matrix"])("converges at its declared rates with a %s coefficient", (kind) => {
    const { cells, refine } = part.options;
    const finer = cells
      ? part({ cells: cells.map?.((count) => 2 * count) ?? 2 * cells })
      : part({ refine: refine + 1 });
    const stationary = stationaryProblem(dimension, kind === "matrix", ["right", "top", "notch"]);
    const [coarse, fine] = [part, finer].map((each) => {
      const { space, unknowns } = solveStationary(each, domain, stationary);
      return errorsOf(space, unknowns, stationary.exact, stationary.gradient);
    });
    expect(Math.abs(Math.log2(coarse[0] / fine[0]) - part.rates.L2)).toBeLessThan(slack);
    expect(Math.abs(Math.log2(coarse[1] / fine[1]) - part.rates.H1)).toBeLessThan(slack);
    expect(fine[0]).toBeLessThan(0.01);
  });

  const space = part.discretize(equationOn(domain));
  const rough = new Float64Array(space.size).map((_, unknown) => Math.sin(unknown * unknown));

  test("conserves mass under diffusion and drift, and agrees with itself on the volume", () => {
    for (const form of stationaryProblem(dimension, false, []).forms.slice(0, 2)) {
      const fluxes = applied(space.matrix(form, START), rough);
      expect(Math.abs(sum(fluxes))).toBeLessThan(1e-15 * space.size * maxNorm(fluxes));
    }
    const volume = sum(Array.from(space.quadrature(), (batch) => sum(batch.weights)));
    expect(sum(space.matrix({ kind: "mass", coefficient: ONE }, START).values)).toBeCloseTo(volume, 12);
    expect(sum(loadOf(space, { kind: "source", value: ONE }))).toBeCloseTo(volume, 12);
  });

  test("reproduces a linear function at any point, in its output, and under a point load", () => {
    const linear = callback(({ x, y, z }) => 1 + 2 * x - 3 * y + 5 * z);
    const unknowns = space.interpolate(linear, 0);
    const { mesh, sampler } = space.output();
    const point = [0.31, 0.47, 0.59].slice(0, dimension);
    for (const reader of [space.sampler(point.map((place) => Float64Array.of(place))), sampler]) {
      const [expected, values, ...slopes] = zeroVectors(2 + dimension, reader.count);
      linear.evaluate(reader, expected);
      reader.values(unknowns, values);
      reader.gradients(unknowns, slopes);
      expect([...values]).toEqual(closeTo(expected));
      expect(slopes.map((slope) => slope.at(-1))).toEqual(closeTo([2, -3, 5].slice(0, dimension), 10));
    }
    expect(mesh.coordinates).toEqual(sampler.coordinates);
    expect(dot(loadOf(space, { kind: "point", point }), unknowns)).toBeCloseTo(1 + dot(point, [2, -3, 5]), 12);
    const flux = [2, -3, 5].slice(0, dimension).map((rate) => callback(rate));
    const stiffness = space.matrix({ kind: "diffusion", coefficient: ONE }, START);
    expect([...loadOf(space, { kind: "gradient", flux })]).toEqual(closeTo(applied(stiffness, unknowns), 11));
  });
});

test.each(
  [
    ...["gauss", "midpoint", "vertex", "simpson", "interpolated", { degree: 4 }].map((reactionRule) =>
      fem({ reactionRule }),
    ),
    finiteDifference,
    finiteVolume,
  ].map((part) => [part({ cells: 3 })]),
)("the reaction's slope is the derivative of its load in %s", (part) => {
  const space = part.discretize(equationOn(strip));
  const [state, direction] = [1, 2].map((rate) => new Float64Array(space.size).map((_, i) => Math.sin(rate * i * i)));
  const value = callback(({ u, x }) => x * u * u);
  const [ahead, behind] = [0.5, -0.5].map((step) =>
    loadOf(space, { kind: "reaction", value }, { t: 0, states: [state.map((u, i) => u + step * direction[i])] }),
  );
  const form = { kind: "reactionSlope", coefficient: callback(({ u, x }) => 2 * x * u) };
  const earlier = space.matrix(form, { t: 0, states: [direction] });
  const { version } = earlier;
  const slope = space.matrix(form, { t: 0, states: [state] }, earlier);
  expect(slope).toBe(earlier);
  expect(slope.version).toBeGreaterThan(version);
  expect([...applied(slope, direction)]).toEqual(
    closeTo(
      ahead.map((entry, i) => entry - behind[i]),
      14,
    ),
  );
});

test.each([
  [fem({ cells: 72 }), strip],
  [fem({ cells: 72, shape: "quadrilateral" }), strip],
  [finiteVolume({ cells: 72 }), strip],
])("the lean rules of a fine mesh do not show in the error of %s", (part, domain) => {
  const stationary = stationaryProblem(2, false, ["right"]);
  const [lean, rich] = [part, part({ sourceRule: { degree: 5 } })].map((each) => {
    const { space, unknowns } = solveStationary(each, domain, stationary);
    return errorsOf(space, unknowns, stationary.exact, stationary.gradient)[0];
  });
  expect(Math.abs(lean / rich - 1)).toBeLessThan(1e-3);
});

test("finite differences are the seven-point stencil times the volume of a cell", () => {
  const space = finiteDifference({ cells: 2 }).discretize(equationOn(box()));
  const stiffness = space.matrix({ kind: "diffusion", coefficient: ONE }, START);
  expect(rowOf(stiffness, 13)).toEqual(closeTo([-1, -1, -1, 6, -1, -1, -1].map((entry) => entry / 2)));
  expect(rowOf(space.matrix({ kind: "mass", coefficient: ONE }, START), 13)).toEqual([0, 0, 0, 1 / 8, 0, 0, 0]);
});

test("the L2 projection of finite differences reproduces bilinear data, on the boundary too", () => {
  const space = finiteDifference({ cells: 3, projection: "l2" }).discretize(equationOn(strip));
  const value = callback(({ x, y }) => (1 + x) * (2 - y));
  const weighted = applied(space.matrix({ kind: "mass", coefficient: ONE }, START), space.interpolate(value, 0));
  expect([...loadOf(space, { kind: "projection", value })]).toEqual(closeTo(weighted));
});

test("finite volumes have the mass matrix of Karaa, Mustapha and Pani", () => {
  const space = finiteVolume({ cells: 2 }).discretize(equationOn(rectangle([0, 2], [0, 2])));
  const mass = space.matrix({ kind: "mass", coefficient: ONE }, START);
  expect(rowOf(mass, 4)).toEqual(closeTo([7, 7, 7, 66, 7, 7, 7].map((entry) => entry / 108)));
});

test("finite volumes balance the flux out of each control volume with the source inside it", () => {
  const domain = distorted(rectangle(), "triangle");
  const kappa = ({ x, y }) => 1 + x * x + y;
  const forms = [{ kind: "diffusion", coefficient: callback(kappa) }];
  const loads = [{ kind: "source", value: callback(3) }];
  const { space, unknowns } = solveStationary(finiteVolume({ refine: 1 }), domain, {
    forms,
    loads,
    fixed: WHOLE,
    exact: 0,
  });
  const { coordinates, blocks } = space.output().mesh;
  const imbalance = new Float64Array(space.size);
  const mean = (nodes) => coordinates.map((values) => sum(nodes.map((node) => values[node])) / nodes.length);
  for (let first = 0; first < blocks[0].vertices.length; first += 3) {
    const corners = [...blocks[0].vertices.subarray(first, first + 3)];
    const [x, y] = mean(corners);
    const slopes = zeroVectors(2, 1);
    space.sampler([Float64Array.of(x), Float64Array.of(y)]).gradients(unknowns, slopes);
    for (const [index, from] of corners.entries()) {
      const to = corners[(index + 1) % 3];
      const [edgeX, edgeY] = mean([from, to]);
      const along = (share) => kappa({ x: edgeX + share * (x - edgeX), y: edgeY + share * (y - edgeY) });
      const meanKappa = (along(0) + 4 * along(0.5) + along(1)) / 6;
      const outflow = -meanKappa * (slopes[0][0] * (y - edgeY) - slopes[1][0] * (x - edgeX));
      const sixth = ((edgeX - coordinates[0][from]) * (y - edgeY) - (edgeY - coordinates[1][from]) * (x - edgeX)) / 2;
      imbalance[from] += outflow - 3 * sixth;
      imbalance[to] += -outflow - 3 * sixth;
    }
  }
  for (const unknown of space.constraint(WHOLE).unknowns) imbalance[unknown] = 0;
  expect(maxNorm(unknowns)).toBeGreaterThan(0.05);
  expect(maxNorm(imbalance)).toBeLessThan(1e-11);
});

describe("post-processing of bilinear elements", () => {
  test("gains one order in the gradient", () => {
    const stationary = stationaryProblem(2, false, []);
    const [coarse, fine] = [8, 16].map((cells) => {
      const { space, unknowns } = solveStationary(fem({ cells, shape: "quadrilateral" }), strip, stationary);
      return errorsOf(space.postprocessed(), unknowns, stationary.exact, stationary.gradient)[1];
    });
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
  });

  test("leaves the unpaired strip as it is", () => {
    const space = fem({ cells: [5, 3], shape: "quadrilateral" }).discretize(equationOn(rectangle([0, 5], [0, 3])));
    const post = space.postprocessed();
    const values = new Float64Array(2);
    const parabola = space.interpolate(
      callback(({ x, y }) => x * x + y),
      0,
    );
    post.sampler([Float64Array.of(4.5, 2.5), Float64Array.of(1, 1.5)]).values(parabola, values);
    expect([...values]).toEqual(closeTo([21.5, 7.75]));
    expect(sum(Array.from(post.quadrature(), (batch) => sum(batch.weights)))).toBeCloseTo(8, 12);
    expect(() => post.sampler([Float64Array.of(6), Float64Array.of(1)])).toThrow(/outside the domain/);
  });
});

test("unknowns on a line are banded, and on a box they follow the grid", () => {
  const { pattern } = fem({ degree: 3 }).discretize(equationOn(distorted(interval(), "interval"))).structure;
  expect([...pattern.columns.subarray(0, 4)]).toEqual([0, 1, 2, 3]);
  const part = fem({ degree: 2, cells: [2, 1] });
  const { structure, size } = part.discretize(equationOn(rectangle([0, 4], [0, 2])));
  expect([...structure.coordinates().subarray(8, 12)]).toEqual([4, 0, 0, 1]);
  expect(part.estimate(equationOn(strip)).unknowns).toBe(size);
});

test.each([
  [callback(0), /positive, but is 0 at x = .*t = 2/],
  [callback(({ x }) => 0.9 - x), /positive, but is -0\.\d+ at x = 0\.9\d*, y = .*t = 2/],
  [
    [
      [1, 2],
      [2, 1],
    ].map((row) => row.map((entry) => callback(entry))),
    /positive definite, but is \[\[1, 2\], \[2, 1\]\]/,
  ],
])("diffusion coefficient %# is refused as not positive", (coefficient, message) => {
  const space = fem({ cells: 4 }).discretize(equationOn(strip));
  expect(() => space.matrix({ kind: "diffusion", coefficient }, { t: 2 })).toThrow(message);
});

test.each([
  [fem, HANGING, /hanging node.*weakGalerkin/],
  [fem({ degree: 3 }), box(), /at most 2/],
  [fem({ cells: 4 }), MIXED_CELLS, /own mesh/],
  [finiteDifference, disk(), /Use fem/],
  [finiteVolume, MIXED_CELLS, /quadrilateral/],
  [mixed, undefined, /needs a domain/],
])("%s refuses an unsuitable domain", (part, domain, message) => {
  expect(part.refusal(equationOn(domain))).toMatch(message);
  expect(() => part.discretize(equationOn(domain))).toThrow(message);
});

test.each([{ degree: 4 }, { cells: 2.5 }, { cells: [4, 0] }, { sourceRule: "gaus" }, { diagonal: "left" }])(
  "fem(%j) is refused",
  (options) => expect(() => fem(options)).toThrow(`fem: ${Object.keys(options)}`),
);

test("the space of an ODE reads data at its one point", () => {
  const space = pointSpace();
  const instant = { t: 2, states: [Float64Array.of(3)] };
  const value = callback(({ t, u }) => t * u);
  expect([...loadOf(space, { kind: "reaction", value }, instant)]).toEqual([6]);
  expect([...space.matrix({ kind: "reactionSlope", coefficient: value }, instant).values]).toEqual([6]);
});
