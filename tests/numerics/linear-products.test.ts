import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { DenseLU } from "../../api/numerics/linear/dense.js";
import { Workspace } from "../../api/numerics/simd/workspace.js";
import { VectorStore } from "../../api/numerics/vector-store.js";
import { maxNorm } from "../../api/numerics/vectors.js";
import { gridSpace, randomNumbers } from "./linear-systems.js";

const distance = (x, y) => maxNorm(x.map((entry, i) => entry - y[i]));
const between = (min, max) => fc.integer({ min, max });

afterEach(() => {
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});

describe("a workspace", () => {
  it("uses SIMD only where it is large, allowed and available", () => {
    expect(new Workspace(100, 1).simd).toBe(false);
    expect(new Workspace(1e5, 1).simd).toBe(true);
    vi.stubEnv("FRACTIME_SIMD", "0");
    expect(new Workspace(1e5, 1).simd).toBe(false);
    vi.unstubAllEnvs();
    class Exhausted {
      constructor() {
        throw new RangeError("could not allocate memory");
      }
    }
    vi.stubGlobal("WebAssembly", { Memory: Exhausted });
    expect(new Workspace(1e5, 1).simd).toBe(false);
    vi.unstubAllGlobals();
    expect(new Workspace(1e5, 1).simd).toBe(true);
  });

  it("refuses a size that cannot be had", () => {
    expect(() => new Workspace(1e11, 1)).toThrow(expect.objectContaining({ code: "TOO_LARGE" }));
  });

  it("computes the same with SIMD as without", () => {
    const fast = new Workspace(30_000, 1);
    vi.stubEnv("FRACTIME_SIMD", "0");
    const plain = new Workspace(30_000, 1);
    const start = fast.allocate(30_000);
    const [a, b, c] = [start, start + 10_001, start + 20_002];
    const data = randomNumbers()(30_000);
    const property = fc.property(between(0, 11), between(0, 90), between(0, 70), (rows, columns, depth) => {
      const [withSimd, without] = [fast, plain].map(({ reals, kernels }) => {
        reals.set(data, start);
        kernels.multiply(c, 97, a, 1, 13, b, 91, rows, columns, depth, -0.5);
        kernels.mix(a, 2, b, -3, c, columns);
        kernels.addMagnitudes(b, c, columns);
        reals[c] = kernels.dot(a, b, columns);
        reals[c + 1] = kernels.maxNorm(a, columns);
        return reals.subarray(start, start + 30_000);
      });
      expect(distance(withSimd, without)).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
    for (const { reals, kernels } of [fast, plain]) {
      reals[a + 2] = Number.NaN;
      expect(kernels.maxNorm(a, 50)).toBeNaN();
    }
  });
});

describe.each(["1", "0"])("a vector store with FRACTIME_SIMD=%s", (simd) => {
  it("accumulates and absorbs like the sums written out, and grows", () => {
    vi.stubEnv("FRACTIME_SIMD", simd);
    const sizes = fc.constantFrom(1, 3, 8, 67, 513, 3301);
    const property = fc.property(sizes, between(0, 70), between(1, 18), (size, count, targetCount) => {
      const random = randomNumbers(size + count);
      const store = new VectorStore(size, 4);
      const rows = Array.from({ length: count + targetCount }, () => random(size));
      for (const [row, vector] of rows.entries()) store.write(row, vector);
      store.write(0);
      rows[0].fill(0);
      const sources = Int32Array.from({ length: count }, (_, k) => count - 1 - k);
      const targets = Int32Array.from({ length: targetCount }, (_, i) => count + i);
      const weights = random(count * targetCount);
      const decays = random(targetCount);
      const sum = (i, j) => sources.reduce((total, row, k) => total + weights[i * count + k] * rows[row][j], 0);

      const outs = Array.from(targets, (target) => rows[target].slice());
      store.accumulate(sources, count, weights, outs);
      store.absorb(targets, decays, sources, count, weights);
      targets.forEach((target, i) => {
        const sums = rows[target].map((_, j) => sum(i, j));
        const absorbed = new Float64Array(size);
        store.accumulate(Int32Array.of(target), 1, Float64Array.of(1), [absorbed]);
        const added = (scale) => sums.map((entry, j) => entry + scale * rows[target][j]);
        expect(distance(outs[i], added(1))).toBeLessThan(1e-13);
        expect(distance(absorbed, added(decays[i]))).toBeLessThan(1e-13);
      });
    });
    fc.assert(property, { seed: 2, numRuns: 30 });
  });
});

describe("a sparse product", () => {
  it.each([
    ["tridiagonal", [40], {}],
    ["on a grid", [50, 45], {}],
    ["on a solid grid", [9, 10, 12], { element: "box" }],
    ["without structure", [50, 45], { hint: "none" }],
  ])("%s follows the entries through repeated use and rewriting", (_, cells, options) => {
    const space = gridSpace(cells, options);
    const matrix = space.assemble("drift");
    const { rowStart, columns } = matrix.pattern;
    const x = randomNumbers()(space.size);
    for (const coefficient of [() => 1, (point) => point[0] + point.at(-1), () => 2]) {
      space.assemble("drift", coefficient, matrix);
      const expected = x.map((entry, row) => {
        const values = matrix.values.subarray(rowStart[row], rowStart[row + 1]);
        return values.reduce((sum, value, k) => sum - 2 * value * x[columns[rowStart[row] + k]], entry);
      });
      for (let use = 0; use < 6; use++) {
        const y = x.slice();
        matrix.multiplyAdd(-2, x, y);
        expect(distance(y, expected)).toBeLessThan(1e-14);
      }
    }
  });
});

describe("dense LU", () => {
  it("leaves a residual at rounding level, however the rows are scaled", () => {
    const property = fc.property(between(1, 30), between(1, 1e6), (size, seed) => {
      const random = randomNumbers(seed);
      const scales = random(size).map((exponent) => 10 ** (100 * exponent));
      const entries = random(size * size);
      const rhs = random(size);
      const x = rhs.map((entry, i) => entry * scales[i]);
      const factors = new DenseLU(size);
      factors.factor(entries.map((entry, k) => entry * scales[Math.floor(k / size)]));
      factors.solve(x);
      const image = x.map((_, i) => x.reduce((sum, entry, j) => sum + entries[i * size + j] * entry, 0));
      expect(distance(image, rhs)).toBeLessThan(1e-13 * maxNorm(x));
    });
    fc.assert(property, { seed: 3 });
  });
});
