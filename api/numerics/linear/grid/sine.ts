import { Workspace } from "../../simd/workspace.js";
import { DenseLU } from "../dense.js";
import { singularSystem } from "../failures.js";
import { blockCount, type Method, type SparseTerm } from "../method.js";
import { perVersion } from "../summary.js";
import type { SparseMatrix, SystemShape } from "../types.js";
import { diagonalSteps, gridIndices, offsetOf, product } from "./geometry.js";
import { lineTables } from "./lines.js";
import { SineTransform } from "./sine-transform.js";

/** The dense products of the transform lose to multigrid beyond this many points on an axis. */
const MOST_POINTS = 2100;

/** The eigenvalue of a mirror-symmetric stencil on a sine mode, as a polynomial in hₐ = 1 − cos θₐ for each axis a. */
interface Eigenvalues {
  /** The coefficient of Π hₐ over each set of axes, given as bits. */
  readonly coefficients: Float64Array;
  /** Whether the matrix is that stencil; if not, the stencil is its mean. */
  readonly exact: boolean;
}

/** The first interior point of each interior line. */
function interiorLines(grid: readonly number[]): number[] {
  const inner = grid.map((count) => count - 2);
  return Array.from({ length: product(inner.slice(1)) }, (_, line) => {
    const corner = gridIndices(line * inner[0], inner).map((index) => index + 1);
    return offsetOf(corner, grid);
  });
}

function eigenvaluesOf(matrix: SparseMatrix, grid: readonly number[], steps: readonly number[][]): Eigenvalues {
  const width = grid[0];
  const { tables, kinds } = lineTables(matrix);
  const inside = [...new Set(interiorLines(grid).map((point) => tables[kinds[Math.floor(point / width)]]))];
  const axesOf = steps.map((step) => step.reduce((bits, along, axis) => bits | (Math.abs(along) << axis), 0));
  const sums = new Float64Array(2 ** grid.length);
  const ranges = steps.map((_, diagonal) => {
    const first = inside[0][diagonal * width + 1];
    let excess = 0;
    let spread = 0;
    for (const table of inside) {
      for (let k = diagonal * width + 1; k < (diagonal + 1) * width - 1; k++) {
        excess += table[k] - first;
        spread = Math.max(spread, Math.abs(table[k] - first));
      }
    }
    const mean = first + excess / (inside.length * (width - 2));
    sums[axesOf[diagonal]] += mean;
    return { mean, spread };
  });
  const countBits = (bits: number): number => (bits & 1) + ((bits >> 1) & 1) + (bits >> 2);
  const exact = ranges.every(({ mean, spread }, diagonal) => {
    const mirrored = sums[axesOf[diagonal]] / 2 ** countBits(axesOf[diagonal]);
    return spread + Math.abs(mean - mirrored) <= 4 * Number.EPSILON * Math.abs(sums[0]);
  });
  // Expanding Π cos θₐ = Π (1 − hₐ) spares the smooth modes a cancellation.
  const coefficients = sums.map((_, axes) => {
    const total = sums.reduce((sum, value, wider) => ((wider & axes) === axes ? sum + value : sum), 0);
    return (-1) ** countBits(axes) * total;
  });
  return { coefficients, exact };
}

/**
 * Sine transforms, for a grid whose whole boundary is constrained. They diagonalise every constant mirror-symmetric
 * stencil, which leaves one small dense system for each mode. Other terms are replaced by their mean stencil.
 */
export class SineSolver implements Method {
  readonly name = "sine transform";
  readonly factorizations = 0;
  exact = false;
  private readonly blocks: number;
  private readonly grid: readonly number[];
  private readonly lines: readonly number[];
  private readonly modes: number;
  private readonly eigenvalues: (matrix: SparseMatrix) => Eigenvalues;
  /** For each set of axes, the block matrix that multiplies its Π hₐ, with the rows scaled by `rowScales`. */
  private readonly polynomial: Float64Array;
  private readonly rowScales: Float64Array;
  private tools: { workspace: Workspace; transforms: SineTransform[]; data: number; spare: number } | undefined;

  static suits({ structure, constrained }: SystemShape): boolean {
    const grid = structure.grid;
    if (!grid || !diagonalSteps(structure) || Math.max(...grid) > MOST_POINTS) return false;
    const boundary = product(grid) - product(grid.map((count) => count - 2));
    const onBoundary = (point: number): boolean =>
      gridIndices(point, grid).some((index, axis) => index === 0 || index === grid[axis] - 1);
    return constrained.every((points) => points.length === boundary && points.every(onBoundary));
  }

  constructor(shape: SystemShape) {
    const grid = shape.structure.grid as readonly number[];
    const steps = diagonalSteps(shape.structure) as number[][];
    this.grid = grid;
    this.blocks = blockCount(shape);
    this.lines = interiorLines(grid);
    this.modes = this.lines.length * (grid[0] - 2);
    this.eigenvalues = perVersion((matrix) => eigenvaluesOf(matrix, grid, steps));
    this.polynomial = new Float64Array(2 ** grid.length * this.blocks ** 2);
    this.rowScales = new Float64Array(this.blocks);
  }

  diagonalizes(terms: readonly SparseTerm[]): boolean {
    return terms.every((term) => this.eigenvalues(term.matrix).exact);
  }

  prepare(terms: readonly SparseTerm[]): void {
    const { blocks, polynomial, rowScales } = this;
    const pairs = blocks * blocks;
    const rowOf = (k: number): number => Math.floor((k % pairs) / blocks);
    this.exact = this.diagonalizes(terms);
    polynomial.fill(0);
    for (const term of terms) {
      const { coefficients } = this.eigenvalues(term.matrix);
      for (let k = 0; k < polynomial.length; k++) {
        polynomial[k] += coefficients[Math.floor(k / pairs)] * term.coefficients[k % pairs];
      }
    }
    rowScales.fill(0);
    for (let k = 0; k < polynomial.length; k++) rowScales[rowOf(k)] += Math.abs(polynomial[k]);
    if (rowScales.includes(0)) throw singularSystem();
    for (let k = 0; k < polynomial.length; k++) polynomial[k] /= rowScales[rowOf(k)];
  }

  apply(r: Float64Array, z: Float64Array): void {
    const { blocks, grid, lines, modes } = this;
    this.tools ??= this.allocate();
    const { workspace, transforms, data, spare } = this.tools;
    const width = grid[0] - 2;
    const size = product(grid);
    const transform = (at: number): void => {
      for (let axis = grid.length - 1; axis >= 0; axis--) {
        transforms[axis].applyAndTranspose(at, modes / (grid[axis] - 2), spare);
      }
    };
    const normalization = product(grid.map((count) => 2 / (count - 1)));
    for (let block = 0, at = data; block < blocks; block++, at += modes) {
      for (let line = 0; line < lines.length; line++) {
        const start = block * size + lines[line];
        workspace.reals.set(r.subarray(start, start + width), at + line * width);
      }
      workspace.kernels.mix(at, normalization / this.rowScales[block], at, 0, at, modes);
      transform(at);
    }
    this.solveModes(workspace.view(data, blocks * modes));
    z.fill(0);
    for (let block = 0, at = data; block < blocks; block++, at += modes) {
      transform(at);
      for (let line = 0; line < lines.length; line++) {
        z.set(workspace.view(at + line * width, width), block * size + lines[line]);
      }
    }
  }

  private allocate(): NonNullable<SineSolver["tools"]> {
    const needs = this.grid.map((count) => SineTransform.capacity(count - 1));
    const workspace = new Workspace(
      needs.reduce((sum, { room }) => sum + room, (this.blocks + 1) * this.modes),
      needs.reduce((sum, { pieces }) => sum + pieces, 2),
    );
    const transforms = this.grid.map((count) => new SineTransform(workspace, count - 1));
    const data = workspace.allocate(this.blocks * this.modes);
    return { workspace, transforms, data, spare: workspace.allocate(this.modes) };
  }

  private solveModes(data: Float64Array): void {
    const { blocks, grid, modes, polynomial } = this;
    const pairs = blocks * blocks;
    const inner = grid.map((count) => count - 2);
    const versines = inner.map((count) =>
      Float64Array.from({ length: count }, (_, k) => 2 * Math.sin((Math.PI * (k + 1)) / (2 * count + 2)) ** 2),
    );
    // Along a line of modes the matrix is constant + slope · h₀; these two lie side by side.
    const line = new Float64Array(2 * pairs);
    const matrix = new Float64Array(pairs);
    const vector = new Float64Array(blocks);
    const dense = new DenseLU(blocks);
    for (let start = 0; start < modes; start += inner[0]) {
      const indices = gridIndices(start, inner);
      line.fill(0);
      for (let axes = 0; axes < 2 ** grid.length; axes += 2) {
        const weight = product(indices.map((index, axis) => ((axes >> axis) & 1 ? versines[axis][index] : 1)));
        for (let k = 0; k < 2 * pairs; k++) line[k] += weight * polynomial[axes * pairs + k];
      }
      for (let j = 0, mode = start; j < inner[0]; j++, mode++) {
        for (let k = 0; k < pairs; k++) matrix[k] = line[k] + line[pairs + k] * versines[0][j];
        if (blocks === 2) {
          const determinant = matrix[0] * matrix[3] - matrix[1] * matrix[2];
          if (Math.abs(determinant) <= 8 * Number.EPSILON * Math.abs(matrix[0] * matrix[3])) throw singularSystem();
          const first = data[mode];
          data[mode] = (matrix[3] * first - matrix[1] * data[modes + mode]) / determinant;
          data[modes + mode] = (matrix[0] * data[modes + mode] - matrix[2] * first) / determinant;
          continue;
        }
        for (let block = 0; block < blocks; block++) vector[block] = data[block * modes + mode];
        dense.factor(matrix);
        dense.solve(vector);
        for (let block = 0; block < blocks; block++) data[block * modes + mode] = vector[block];
      }
    }
  }
}
