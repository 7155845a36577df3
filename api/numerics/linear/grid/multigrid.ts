import { STENCIL } from "../../simd/kernels.js";
import { Workspace } from "../../simd/workspace.js";
import { DenseLU } from "../dense.js";
import { notFiniteSystem } from "../failures.js";
import { type Method, type SparseTerm, zeroAt } from "../method.js";
import type { SparseMatrix, SystemShape } from "../types.js";
import { gridLevels } from "./coarsening.js";
import { diagonalSteps, neighborSteps, offsetOf } from "./geometry.js";
import { Level, type Sweep } from "./level.js";
import { type LineLayout, type LineTables, lineLayout, lineTables } from "./lines.js";

/** The strength of diffusion along each axis: the second moments −Σ aᵢⱼ step² of the terms in which they are positive. */
function axisCoupling(terms: readonly SparseTerm[], steps: readonly number[][], width: number): number[] {
  const coupling = steps[0].map(() => 0);
  for (const { coefficients, matrix } of terms) {
    const { tables, kinds } = lineTables(matrix);
    const moments = steps[0].map(() => 0);
    let trace = 0;
    for (let sample = 1; sample < 16; sample++) {
      const table = tables[kinds[Math.floor(((sample * 0.618034) % 1) * kinds.length)]];
      steps.forEach((step, diagonal) => {
        let sum = 0;
        for (let j = 0; j < width; j++) sum += table[diagonal * width + j];
        if (step.every((along) => along === 0)) trace += sum;
        for (let axis = 0; axis < step.length; axis++) moments[axis] -= sum * step[axis] ** 2;
      });
    }
    const scale = Math.abs(coefficients[0]) * Math.sign(trace);
    for (let axis = 0; axis < moments.length; axis++) coupling[axis] += Math.max(0, scale * moments[axis]);
  }
  return coupling;
}

/**
 * One V(2, 2) cycle of geometric multigrid with Chebyshev smoothing, for a scalar system on a grid.
 * Each term is coarsened apart, so new coefficients cost only a linear combination on each level. A term whose
 * entries change keeps its old coarse matrices until `refresh`; the finest level is always up to date.
 */
export class Multigrid implements Method {
  readonly name = "multigrid";
  readonly exact = false;
  readonly factorizations = 0;
  readonly refreshCost: number;
  stale = false;
  private workspace!: Workspace;
  private levels: Level[] = [];
  /** Absent without diffusion: then smoothing on the finest grid is enough. */
  private coarsest: DenseLU | undefined;
  private coarseTerms!: WeakMap<SparseMatrix, { version: number; tables: LineTables[] }>;
  /** Whether the grids were chosen with a diffusion term in view, which shows its anisotropy. */
  private sawDiffusion = false;
  private readonly presmoothing: readonly Sweep[];
  private readonly postsmoothing: readonly Sweep[];
  private readonly grid: readonly number[];
  private terms: readonly SparseTerm[] = [];

  /** The shape's structure must have {@link diagonalSteps}. */
  constructor(private readonly shape: SystemShape) {
    this.grid = shape.structure.grid as readonly number[];
    // The weights are the reciprocal roots of the Chebyshev polynomial on the part of D⁻¹A's spectrum that is rough.
    const lowest = 1 / (2 * this.grid.length);
    const [gentle, strong] = [1, -1].map((side) => 2 / (1 + lowest + side * Math.SQRT1_2 * (1 - lowest)));
    this.presmoothing = [
      { mode: STENCIL.start, weight: gentle },
      { mode: STENCIL.relax, weight: strong },
      { mode: STENCIL.residual, weight: 0 },
    ];
    this.postsmoothing = [strong, gentle].map((weight) => ({ mode: STENCIL.relax, weight }));
    this.refreshCost = 3 ** this.grid.length;
  }

  prepare(terms: readonly SparseTerm[]): void {
    this.terms = terms;
    if (!this.sawDiffusion) {
      const coupling = axisCoupling(terms, diagonalSteps(this.shape.structure) as number[][], this.grid[0]);
      if (!coupling.every(Number.isFinite)) throw notFiniteSystem("matrix");
      this.sawDiffusion = coupling.some((strength) => strength > 0);
      if (this.sawDiffusion || this.levels.length === 0) this.buildLevels(coupling);
    }
    try {
      this.load(false);
    } catch (error) {
      // The fault may lie with the coarse matrices of an earlier version.
      if (!this.stale) throw error;
      this.load(true);
    }
  }

  refresh(): void {
    this.load(true);
  }

  apply(r: Float64Array, z: Float64Array): void {
    const finest = this.levels[0];
    const b = this.workspace.view(finest.b, finest.size);
    b.set(r);
    zeroAt(finest.fixedPoints, b);
    this.cycle(0);
    z.set(this.workspace.view(finest.x, finest.size));
  }

  multiply(x: Float64Array, y: Float64Array): void {
    const finest = this.levels[0];
    this.workspace.reals.set(x, finest.x);
    finest.multiply();
    y.set(this.workspace.view(finest.spare, finest.size));
  }

  private buildLevels(coupling: readonly number[]): void {
    const grids = gridLevels(this.grid, this.shape.constrained[0], coupling);
    const layouts: LineLayout[] = grids.map(({ points, fixed }) => ({
      lines: fixed.length / points[0],
      width: points[0],
      offsets: neighborSteps(points.length).map((steps) => offsetOf(steps, points)),
    }));
    layouts[0] = lineLayout(this.shape.structure.pattern) as LineLayout;
    const capacity = grids.reduce((sum, level, i) => sum + Level.capacity(level, layouts[i]), 0);
    this.workspace = new Workspace(capacity, Level.PIECES * grids.length);
    this.levels = grids.map((level, i) => new Level(this.workspace, level, layouts[i]));
    this.coarsest = this.sawDiffusion ? new DenseLU(this.levels[grids.length - 1].size) : undefined;
    this.coarseTerms = new WeakMap();
  }

  private load(fresh: boolean): void {
    this.stale = false;
    const hierarchies = this.terms.map(({ matrix }) => {
      let known = this.coarseTerms.get(matrix);
      if (!known || (fresh && known.version !== matrix.version)) {
        known = { version: matrix.version, tables: [lineTables(matrix)] };
        for (let i = 1; i < this.levels.length; i++) {
          known.tables.push(this.levels[i - 1].coarsen(known.tables[i - 1], this.levels[i]));
        }
        this.coarseTerms.set(matrix, known);
      }
      this.stale ||= known.version !== matrix.version;
      known.tables[0] = lineTables(matrix);
      return known.tables;
    });
    const scales = this.terms.map((term) => term.coefficients[0]);
    this.levels.forEach((level, i) => {
      const parts = hierarchies.map((tables) => tables[i]);
      level.matrix.load(parts, scales, level.fixedLines);
    });
    this.coarsest?.factor(this.coarsestMatrix());
  }

  private coarsestMatrix(): Float64Array {
    const { size, grid, layout, matrix } = this.levels[this.levels.length - 1];
    const entries = new Float64Array(size * size);
    for (let row = 0; row < size; row++) {
      entries[row * size + row] = grid.fixed[row];
      for (let diagonal = 0; diagonal < layout.offsets.length; diagonal++) {
        const column = row + layout.offsets[diagonal];
        if (grid.fixed[column] === 0) entries[row * size + column] += matrix.entry(row, diagonal);
      }
    }
    return entries;
  }

  private cycle(depth: number): void {
    const level = this.levels[depth];
    const coarse = this.levels[depth + 1];
    if (!coarse && this.coarsest) {
      const solution = this.workspace.view(level.x, level.size);
      solution.set(this.workspace.view(level.b, level.size));
      zeroAt(level.fixedPoints, solution);
      this.coarsest.solve(solution);
      return;
    }
    level.sweep(coarse ? this.presmoothing : this.presmoothing.slice(0, -1));
    if (coarse) {
      level.restrict(coarse);
      this.cycle(depth + 1);
      level.prolong(coarse);
    }
    level.sweep(this.postsmoothing);
  }
}
