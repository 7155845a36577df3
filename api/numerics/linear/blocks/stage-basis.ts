import { createRequire } from "node:module";
import { addScaled, dot, maxNorm } from "../../vectors.js";
import { DenseLU } from "../dense.js";

/** Matrices by rows that make left · C · right block upper triangular for every C of a pencil. */
export interface StageBasis {
  readonly left: Float64Array;
  readonly right: Float64Array;
  /** The size of each diagonal block: 1, or 2 for a block [[a, −b], [b, a]] that acts like a complex number. */
  readonly groups: readonly number[];
}

function columnsOf(matrix: Float64Array, size: number): Float64Array[] {
  return Array.from({ length: size }, (_, j) => Float64Array.from({ length: size }, (_, i) => matrix[i * size + j]));
}

function fromColumns(columns: readonly Float64Array[]): Float64Array {
  const size = columns.length;
  return Float64Array.from({ length: size * size }, (_, k) => columns[k % size][Math.floor(k / size)]);
}

function identity(size: number): Float64Array {
  return Float64Array.from({ length: size * size }, (_, k) => (k % (size + 1) === 0 ? 1 : 0));
}

/** A⁻¹ B. */
function divide(a: Float64Array, b: Float64Array, size: number): Float64Array {
  const factors = new DenseLU(size);
  factors.factor(a);
  const columns = columnsOf(b, size);
  for (const column of columns) factors.solve(column);
  return fromColumns(columns);
}

/** Real eigenvectors alone and complex ones as pairs, in an order that stays the same while the matrix changes a little. */
function eigenvectorGroups(matrix: Float64Array, size: number): Float64Array[][] {
  const { EigenvalueDecomposition } = createRequire(import.meta.url)("ml-matrix") as typeof import("ml-matrix");
  const rows = Array.from({ length: size }, (_, i) => [...matrix.subarray(i * size, (i + 1) * size)]);
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(rows);
  const groups: { real: number; imaginary: number; vectors: Float64Array[] }[] = [];
  for (let j = 0; j < size; j++) {
    const [real, imaginary] = [realEigenvalues[j], imaginaryEigenvalues[j]];
    const vectors = [Float64Array.from(eigenvectorMatrix.getColumn(j))];
    // The sign makes b positive in the pair's block.
    if (imaginary !== 0)
      vectors.push(Float64Array.from(eigenvectorMatrix.getColumn(++j), (v) => -Math.sign(imaginary) * v));
    groups.push({ real, imaginary: Math.abs(imaginary), vectors });
  }
  return groups.sort((a, b) => a.imaginary - b.imaginary || a.real - b.real).map((group) => group.vectors);
}

/** Makes each group orthogonal to those before, which gives Schur vectors. A pair keeps its shape, and so its block. */
function orthogonalize(groups: readonly Float64Array[][]): void {
  const units: Float64Array[] = [];
  const project = (vector: Float64Array): void => {
    for (const unit of [...units, ...units]) addScaled(-dot(unit, vector), unit, vector);
  };
  for (const group of groups) {
    group.forEach(project);
    const length = Math.sqrt(group.reduce((sum, vector) => sum + dot(vector, vector), 0) / group.length);
    for (const vector of group) {
      vector.set(vector.map((entry) => entry / length));
      const rest = vector.slice();
      project(rest);
      const restLength = Math.sqrt(dot(rest, rest));
      units.push(rest.map((entry) => entry / restLength));
    }
  }
}

/**
 * The real Schur basis of rough⁻¹ · smooth, with `left` chosen so that `rough` becomes the identity. The eigenvectors
 * themselves would decouple the stages fully, but their condition number grows exponentially with the degree.
 */
export function stageBasis(rough: Float64Array, smooth: Float64Array, size: number): StageBasis {
  if (size === 1) return { left: identity(1), right: identity(1), groups: [1] };
  const quotient = divide(rough, smooth, size);
  const mean = dot(quotient, identity(size)) / size;
  addScaled(-mean, identity(size), quotient);
  const spread = maxNorm(quotient);
  let groups = columnsOf(identity(size), size).map((column) => [column]);
  // If one matrix dominates, the quotient is a multiple of the identity and any basis will do.
  if (spread > 1e-8 * Math.abs(mean)) {
    const normalized = quotient.map((entry) => entry / spread);
    groups = eigenvectorGroups(normalized, size);
    orthogonalize(groups);
  }
  const right = fromColumns(groups.flat().map((vector) => vector.map((entry) => entry || 0)));
  const left = divide(right, divide(rough, identity(size), size), size);
  return { left, right, groups: groups.map((group) => group.length) };
}
