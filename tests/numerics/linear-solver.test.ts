import { afterEach, describe, expect, it, vi } from "vitest";
import { rankOneMatrix } from "../../api/numerics/linear/rank-one.js";
import { createLinearSolver } from "../../api/numerics/linear/solver.js";
import { sparseMatrix } from "../../api/numerics/linear/sparse.js";
import { galerkinStages, gridSpace, multiplyTerms, randomNumbers, term, trial } from "./linear-systems.js";

/** Iterations are asked for 1e-10; direct solves lose the condition number, at most 1e6 here, times the rounding unit. */
const TOLERANCE = 3e-10;
const NONE = new Int32Array(0);
const EXACT = { relative: 1e-14, absolute: 0 };
const failure = (code) => expect.objectContaining({ name: "FractimeError", code });

function lazily(cells, options) {
  const built = [];
  return () => {
    built[0] ??= gridSpace(cells, options);
    return built[0];
  };
}

const line = lazily([200]);
const triangles = lazily([48, 48]);
const rectangles = lazily([53, 38], { element: "box" });
const scattered = lazily([40, 40], { hint: "coordinates" });

afterEach(() => vi.unstubAllEnvs());

describe.each([
  ["an interval", line, "banded"],
  ["an interval numbered at random", lazily([37], { hint: "none" }), "banded"],
  ["a small grid", lazily([7, 5]), "banded"],
  ["triangles", triangles, "multigrid conjugate gradients"],
  ["rectangles with odd cell counts", rectangles, "multigrid conjugate gradients"],
  ["cells 17 times as high as wide", lazily([203, 12]), "multigrid conjugate gradients"],
  ["tetrahedra", lazily([11, 13, 10]), "multigrid conjugate gradients"],
  ["a mesh with coordinates", scattered, "sparse Cholesky"],
  ["a bare graph", lazily([30, 30], { hint: "none" }), "sparse Cholesky"],
])("a scalar system on %s", (_, create, name) => {
  it("is solved for any weight of the mass and any constraints, in few iterations", () => {
    const space = create();
    const stiffness = space.assemble("stiffness", (point) => 1 + 5 * point[0] * point.at(-1));
    for (const constrained of [space.boundary, NONE, space.where((point) => point[0] === 0 && point.at(-1) < 0.4)]) {
      const { solver, errorOn } = trial(space, [constrained]);
      for (const weight of [1e60, 1e4, 30, 1]) {
        const before = solver.iterations;
        expect(errorOn([term(weight, space.mass), term(1, stiffness)])).toBeLessThan(TOLERANCE);
        expect(solver.iterations - before).toBeLessThanOrEqual(12);
      }
      expect(solver.name).toBe(name);
    }
  });

  it("is solved if it is nonsymmetric, indefinite or negative", () => {
    const { mass, stiffness, assemble } = create();
    const drift = assemble("drift");
    for (const terms of [
      [term(1, stiffness), term(20, drift)],
      [term(1, mass), term(1, stiffness), term(1e4, drift)],
      [term(-333, mass), term(1, stiffness)],
      [term(-1, mass), term(-1, stiffness)],
    ]) {
      expect(trial(create()).errorOn(terms)).toBeLessThan(TOLERANCE);
    }
  });

  it("is solved at any scale, and down to the rounding floor", () => {
    const space = create();
    const { errorOn } = trial(space);
    for (const [matrixScale, scale] of [
      [1e150, 1],
      [1e-150, 1],
      [1, 1e150],
      [1, 1e-150],
      [1e150, 1e-150],
    ]) {
      const terms = [term(matrixScale, space.mass), term(matrixScale, space.stiffness)];
      const exact = randomNumbers(5)(space.size).map((entry) => entry * scale);
      expect(errorOn(terms, { relative: 1e-16, exact })).toBeLessThan(1e-12);
    }
  });

  it("follows a term that is rewritten", () => {
    const space = create();
    const { errorOn } = trial(space);
    const changing = space.assemble("stiffness");
    for (const contrast of [0, 0.1, 0.2, 300, 0]) {
      space.assemble("stiffness", (point) => 1 + contrast * point[0], changing);
      expect(errorOn([term(2, space.mass), term(1, changing)])).toBeLessThan(TOLERANCE);
    }
  });

  it("takes rank-one and matrix-free terms", () => {
    const space = create();
    const { mass, stiffness } = space;
    const border = rankOneMatrix(
      space.sample((point) => point[0]),
      space.sample((point) => 1 + point[0]),
    );
    const varying = space.assemble("stiffness", (point) => 1 + 3 * point[0]);
    const free = { kind: "matrixFree", approximation: stiffness, multiplyAdd: varying.multiplyAdd.bind(varying) };
    const { errorOn } = trial(space);
    expect(errorOn([term(1, mass), term(1, stiffness), term(0.01, border)])).toBeLessThan(TOLERANCE);
    expect(errorOn([term(1, mass), term(1, free)])).toBeLessThan(TOLERANCE);
    expect(errorOn([term(1, mass), term(1, stiffness)])).toBeLessThan(TOLERANCE);
  });

  it("refuses what is singular or not finite, and recovers", () => {
    const space = create();
    const { solver, errorOn } = trial(space, [NONE]);
    const sound = [term(10, space.mass), term(1, space.stiffness)];
    const damaged = space.assemble("mass", (point) => (point[0] > 0.5 ? Number.NaN : 1));
    expect(() => errorOn([term(1, space.stiffness)])).toThrow(failure("SINGULAR_SYSTEM"));
    expect(() => errorOn([term(0, space.mass)])).toThrow(failure("SINGULAR_SYSTEM"));
    expect(() => errorOn([term(Number.NaN, space.mass)])).toThrow(failure("NOT_FINITE"));
    expect(errorOn(sound)).toBeLessThan(TOLERANCE);
    const x = new Float64Array(space.size);
    expect(() => {
      solver.prepare([...sound, term(1, damaged)]);
      solver.solve(x.slice().fill(1), x, EXACT);
    }).toThrow(failure("NOT_FINITE"));
    solver.prepare(sound);
    expect(() => solver.solve(x.slice().fill(Number.NaN), x, EXACT)).toThrow(failure("NOT_FINITE"));
    solver.solve(new Float64Array(space.size), x, EXACT);
    expect(x.every((entry) => entry === 0)).toBe(true);
    expect(errorOn(sound)).toBeLessThan(TOLERANCE);
  });
});

describe.each([
  ["an interval", line, "banded"],
  ["triangles", triangles, "sine transform GMRES"],
  ["rectangles", rectangles, "sine transform"],
  ["hexahedra", lazily([9, 12, 10], { element: "box" }), "sine transform"],
  ["a mesh with coordinates", scattered, "sparse LU"],
])("a block system on %s", (_, create, biharmonicName) => {
  it.each([2, 3, 8])("of %i Galerkin stages costs a few scalar solves", (stages) => {
    const space = create();
    const stiffness = space.assemble("stiffness", (point) => 1 + point[0]);
    const { solver, errorOn } = trial(space, [space.boundary], stages);
    for (const scale of [1e30, 1e3, 1]) {
      const { derivative, weights } = galerkinStages(stages, scale);
      const before = solver.iterations;
      expect(errorOn([term(derivative, space.mass), term(weights, stiffness)])).toBeLessThan(TOLERANCE);
      expect(solver.iterations - before).toBeLessThanOrEqual(30);
    }
    expect(solver.name).toMatch(/^(banded|block)/);
  });

  it("of a biharmonic splitting is solved for any weight of the mass", () => {
    const space = create();
    const { solver, errorOn } = trial(space, [space.boundary, space.boundary]);
    for (const weight of [1e20, 1e6, 1]) {
      // The second field is the Laplacian of the first, which multiplies rounding errors by cells².
      expect(errorOn([term([weight, 0, 0, 1], space.mass), term([0, 1, -1, 0], space.stiffness)])).toBeLessThan(2e-9);
    }
    expect(solver.name).toBe(biharmonicName);
  });

  it("of fields with their own constraints is solved coupled or apart", () => {
    const space = create();
    const { errorOn } = trial(space, [space.boundary, NONE]);
    const diffusion = term([1, 0, 0, 0.1], space.stiffness);
    for (const coupling of [0, 2, 3000, 0]) {
      expect(errorOn([term([10, coupling, -coupling, 20], space.mass), diffusion])).toBeLessThan(TOLERANCE);
    }
    const ramp = space.sample((point) => point[0]);
    const border = term([1e-3, 2e-3, 3e-3, 1e-3], rankOneMatrix(ramp, ramp));
    expect(errorOn([term([10, 0, 0, 20], space.mass), diffusion, border])).toBeLessThan(TOLERANCE);
  });
});

describe("reuse", () => {
  it("starts from earlier solutions", () => {
    const space = triangles();
    const { solver, errorOn } = trial(space);
    const counts = Array.from({ length: 30 }, (_, step) => {
      const before = solver.iterations;
      const exact = space.sample(([x, y]) => Math.sin(x + (y * step) / 100));
      expect(errorOn([term(100 / (1 + step), space.mass), term(1, space.stiffness)], { exact })).toBeLessThan(
        TOLERANCE,
      );
      return solver.iterations - before;
    });
    expect(counts[0]).toBeGreaterThanOrEqual(6);
    expect(Math.max(...counts.slice(10))).toBeLessThanOrEqual(2);
  });

  it("keeps a factorisation while the matrix drifts, and renews it for one that stays", () => {
    const space = gridSpace([70, 70], { hint: "coordinates" });
    const { solver, errorOn } = trial(space);
    const solveWith = (weight) =>
      expect(errorOn([term(weight, space.mass), term(1, space.stiffness)])).toBeLessThan(TOLERANCE);
    for (let step = 0; step < 6; step++) solveWith(10 + step / 10);
    expect(solver.factorizations).toBe(1);
    for (let step = 0; step < 8; step++) solveWith(11);
    const before = solver.iterations;
    solveWith(11);
    expect([solver.factorizations, solver.iterations]).toEqual([2, before]);
  });

  it("factors only the field that changed", () => {
    const space = line();
    const { solver, errorOn } = trial(space, [space.boundary, space.boundary]);
    for (const weight of [1, 2, 3]) errorOn([term([weight, 0, 0, 1], space.mass), term([1, 0, 0, 1], space.stiffness)]);
    expect(solver.factorizations).toBe(4);
  });
});

describe("special cases", () => {
  it("uses algebraic multigrid on a large solid, and leaves it where it is unstable", () => {
    const space = gridSpace([22, 22, 22], { hint: "coordinates" });
    const { solver, errorOn } = trial(space);
    const terms = [term(1, space.mass), term(1, space.stiffness)];
    expect(errorOn(terms)).toBeLessThan(TOLERANCE);
    expect(solver.name).toBe("algebraic multigrid conjugate gradients");
    expect(solver.iterations).toBeLessThanOrEqual(20);
    expect(errorOn([...terms, term(1e4, space.assemble("drift"))])).toBeLessThan(TOLERANCE);
  });

  it("conserves mass to rounding between walls, however loose the accuracy", () => {
    const space = triangles();
    const terms = [term(1, space.mass), term(1e-3, space.stiffness)];
    const solver = createLinearSolver({ structure: space.structure, stages: 1, constrained: [NONE] });
    const rhs = randomNumbers()(space.size).map(Math.abs);
    const x = new Float64Array(space.size);
    solver.prepare(terms);
    solver.solve(rhs, x, { relative: 1e-4, absolute: 0 });
    const total = (vector) => vector.reduce((sum, entry) => sum + entry);
    expect(Math.abs(total(multiplyTerms(terms, x, space.size)) / total(rhs) - 1)).toBeLessThan(1e-13);
  });

  it("solves with no sparse part at all", () => {
    const space = gridSpace([30]);
    const free = { kind: "matrixFree", multiplyAdd: space.stiffness.multiplyAdd.bind(space.stiffness) };
    expect(trial(space).errorOn([term(1, free)])).toBeLessThan(TOLERANCE);
  });

  it("pivots across a zero diagonal", () => {
    const space = gridSpace([31]);
    expect(trial(space).errorOn([term(1, space.assemble("drift"))])).toBeLessThan(TOLERANCE);
    const plane = scattered();
    const swapped = trial(plane, [plane.boundary, plane.boundary]);
    expect(swapped.errorOn([term([0, 1, 1, 0], plane.stiffness)])).toBeLessThan(TOLERANCE);
  });

  it("returns zero when every unknown is constrained", () => {
    const space = gridSpace([1, 1]);
    const solver = createLinearSolver({ structure: space.structure, stages: 1, constrained: [space.boundary] });
    const x = new Float64Array(4).fill(1);
    solver.prepare([term(1, space.mass)]);
    solver.solve(x.slice(), x, EXACT);
    expect([...x]).toEqual([0, 0, 0, 0]);
  });

  it("solves ordinary differential equations whose rows differ in scale", () => {
    const pattern = { size: 1, rowStart: Int32Array.of(0, 1), columns: Int32Array.of(0) };
    const one = sparseMatrix(pattern, Float64Array.of(1));
    const solver = createLinearSolver({ structure: { pattern, dimension: 0 }, stages: 1, constrained: [NONE, NONE] });
    const x = new Float64Array(2);
    solver.prepare([term([2, 1e60, 1, 1], one)]);
    solver.solve(Float64Array.of(3e60, 5), x, EXACT);
    expect(x[0]).toBeCloseTo(2, 14);
    expect(x[1]).toBeCloseTo(3, 14);
    expect(() => solver.prepare([term([0.1, 0.3, 0.7, 2.1], one)])).toThrow(failure("SINGULAR_SYSTEM"));
  });

  it.each([triangles, rectangles, scattered])("gives the same results without SIMD (%#)", (create) => {
    vi.stubEnv("FRACTIME_SIMD", "0");
    const { mass, stiffness, boundary } = create();
    expect(trial(create()).errorOn([term(3, mass), term(1, stiffness)])).toBeLessThan(TOLERANCE);
    const split = [term([3, 0, 0, 1], mass), term([0, 1, -1, 0], stiffness)];
    expect(trial(create(), [boundary, boundary]).errorOn(split)).toBeLessThan(TOLERANCE);
  });
});
