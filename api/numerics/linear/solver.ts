import { addScaled, dot, maxNorm } from "../vectors.js";
import { singularSystem, stalledIteration } from "./failures.js";
import type { Accuracy, BlockTerm, LinearSolver, Pattern, SystemShape } from "./types.js";

/** Numbers the unknowns breadth first, from a far end, which keeps the band narrow. */
function narrowBand({ size, rowStart, columns }: Pattern): Int32Array {
  const rank = new Int32Array(size);
  let order = [0];
  for (let pass = 0; pass < 2; pass++) {
    order = [order[order.length - 1]];
    rank.fill(-1);
    rank[order[0]] = 0;
    for (let head = 0; head < size; head++) {
      if (head === order.length) rank[rank.indexOf(-1)] = order.push(rank.indexOf(-1)) - 1;
      for (let k = rowStart[order[head]]; k < rowStart[order[head] + 1]; k++) {
        if (rank[columns[k]] < 0) rank[columns[k]] = order.push(columns[k]) - 1;
      }
    }
  }
  return rank;
}

/** Banded LU of the sparse terms, and a minimal residual iteration if there are others. */
export function createLinearSolver({ structure, stages, constrained }: SystemShape): LinearSolver {
  const { size, rowStart, columns } = structure.pattern;
  const blocks = stages * constrained.length;
  const total = size * blocks;
  const rank = narrowBand(structure.pattern);
  let reach = 0;
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      reach = Math.max(reach, Math.abs(rank[row] - rank[columns[k]]));
    }
  }
  const half = (reach + 1) * blocks - 1;
  const stride = 3 * half;
  const band = new Float64Array(total * (stride + 1) + half);
  const at = (row: number, column: number): number => row * stride + half + column;
  const fixed = new Uint8Array(total);
  const place = new Int32Array(total);
  for (let block = 0; block < blocks; block++) {
    for (const row of constrained[Math.floor(block / stages)]) fixed[block * size + row] = 1;
    for (let row = 0; row < size; row++) place[block * size + row] = rank[row] * blocks + block;
  }
  const [scales, work, product] = [0, 1, 2].map(() => new Float64Array(total));
  const pivots = new Int32Array(total);
  const ends = new Int32Array(total);
  let held: BlockTerm[] = [];

  function factor(): void {
    for (let row = 0; row < total; row++) {
      const entries = band.subarray(at(row, row - half), at(row, row + half + 1));
      scales[row] = 1 / maxNorm(entries);
      for (let k = 0; k < entries.length; k++) entries[k] *= scales[row];
    }
    let end = 0;
    for (let step = 0; step < total; step++) {
      const last = Math.min(total - 1, step + half);
      let best = step;
      for (let row = step; row <= last; row++) {
        if (Math.abs(band[at(row, step)]) > Math.abs(band[at(best, step)])) best = row;
      }
      if (!band[at(best, step)]) throw singularSystem();
      pivots[step] = best;
      end = ends[step] = Math.max(end, Math.min(total - 1, best + half));
      const top = at(step, 0);
      for (let column = step; best !== step && column <= end; column++) {
        [band[top + column], band[at(best, column)]] = [band[at(best, column)], band[top + column]];
      }
      for (let row = step + 1; row <= last; row++) {
        const start = at(row, 0);
        band[start + step] /= band[top + step];
        const multiplier = band[start + step];
        if (multiplier === 0) continue;
        for (let column = step + 1; column <= end; column++) band[start + column] -= multiplier * band[top + column];
      }
    }
  }

  function substitute(rhs: Float64Array, x: Float64Array): void {
    for (let i = 0; i < total; i++) work[place[i]] = fixed[i] ? 0 : rhs[i] * scales[place[i]];
    for (let step = 0; step < total; step++) {
      const value = work[pivots[step]];
      work[pivots[step]] = work[step];
      work[step] = value;
      const last = Math.min(total - 1, step + half);
      for (let row = step + 1; row <= last; row++) work[row] -= band[at(row, step)] * value;
    }
    for (let row = total - 1; row >= 0; row--) {
      let sum = work[row];
      for (let column = row + 1; column <= ends[row]; column++) sum -= band[at(row, column)] * work[column];
      work[row] = sum / band[at(row, row)];
    }
    for (let i = 0; i < total; i++) x[i] = fixed[i] ? 0 : work[place[i]];
  }

  const part = (vector: Float64Array, block: number): Float64Array => vector.subarray(block * size, (block + 1) * size);
  const solver = {
    name: "banded",
    iterations: 0,
    factorizations: 0,
    prepare(terms: readonly BlockTerm[]): void {
      held = terms.map(({ coefficients, matrix }) => ({ coefficients: coefficients.slice(), matrix }));
      band.fill(0);
      for (const { coefficients, matrix } of terms) {
        const sparse = matrix.kind === "matrixFree" ? matrix.approximation : matrix;
        if (sparse?.kind !== "sparse") continue;
        for (let pair = 0; pair < blocks * blocks; pair++) {
          if (coefficients[pair] === 0) continue;
          for (let row = 0; row < size; row++) {
            for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
              const i = Math.floor(pair / blocks) * size + row;
              const j = (pair % blocks) * size + columns[k];
              if (!fixed[i] && !fixed[j]) band[at(place[i], place[j])] += coefficients[pair] * sparse.values[k];
            }
          }
        }
      }
      for (let i = 0; i < total; i++) if (fixed[i]) band[at(place[i], place[i])] = 1;
      factor();
      solver.factorizations++;
    },
    solve(rhs: Float64Array, x: Float64Array, accuracy: Accuracy): void {
      substitute(rhs, x);
      if (held.every((term) => term.matrix.kind === "sparse")) return;
      const residual = x.slice();
      x.fill(0);
      const found: Float64Array[][] = [];
      while (maxNorm(residual) > Math.max(accuracy.absolute, 0.1 * accuracy.relative * maxNorm(x))) {
        if (found.length === 500) throw stalledIteration(found.length);
        solver.iterations++;
        const direction = residual.slice();
        const image = new Float64Array(total);
        product.fill(0);
        for (const { coefficients, matrix } of held) {
          coefficients.forEach((scale, pair) => {
            if (scale)
              matrix.multiplyAdd(scale, part(direction, pair % blocks), part(product, Math.floor(pair / blocks)));
          });
        }
        substitute(product, image);
        for (const [oldDirection, oldImage] of found) {
          const overlap = dot(image, oldImage) / dot(oldImage, oldImage);
          addScaled(-overlap, oldImage, image);
          addScaled(-overlap, oldDirection, direction);
        }
        const length = dot(residual, image) / dot(image, image);
        addScaled(length, direction, x);
        addScaled(-length, image, residual);
        found.push([direction, image]);
      }
    },
  };
  return solver;
}
