import { STENCIL } from "../../simd/kernels.js";
import type { Workspace } from "../../simd/workspace.js";
import type { AxisMap, GridLevel } from "./coarsening.js";
import { gridIndices, product } from "./geometry.js";
import { type LineLayout, LineTables } from "./lines.js";
import { StencilMatrix, stencilReach } from "./stencil-matrix.js";

const POINTS_AT_ONCE = 2048;

/** A mode of the stencil kernel, and its weight. */
export interface Sweep {
  readonly mode: number;
  readonly weight: number;
}

/** The arguments of one call to the resampling kernel. */
interface Pass {
  readonly firsts: number;
  readonly weights: number;
  readonly outer: number;
  readonly sources: number;
  readonly targets: number;
  readonly inner: number;
}

/** One grid of a multigrid hierarchy in a workspace: its matrix, its vectors and the transfers to the next grid. */
export class Level {
  static readonly PIECES = 20;
  readonly size: number;
  readonly matrix: StencilMatrix;
  /** The constrained points, by line for the matrix and as a list for vectors. */
  readonly fixedLines: LineTables;
  readonly fixedPoints: Int32Array;
  /** The addresses of the solution, the right side and two vectors for work. */
  readonly x: number;
  readonly b: number;
  readonly spare: number;
  private readonly between: number;
  /** The lines that a stencil reaches across. */
  private readonly lag: number;
  private readonly restriction: Pass[] = [];
  private readonly prolongation: Pass[] = [];

  static capacity(grid: GridLevel, layout: LineLayout): number {
    const vectors = 4 * (grid.fixed.length + 2 * stencilReach(layout));
    return StencilMatrix.capacity(layout) + vectors + 8 * grid.points.reduce((sum, count) => sum + count);
  }

  constructor(
    private readonly workspace: Workspace,
    readonly grid: GridLevel,
    readonly layout: LineLayout,
  ) {
    const { fixed, points, transfers } = grid;
    const { lines, width } = layout;
    this.size = fixed.length;
    this.fixedLines = new LineTables(lines, width).load((line, table) => {
      table.set(fixed.subarray(line * width, (line + 1) * width));
    });
    const fixedPoints: number[] = [];
    for (let point = fixed.indexOf(1); point >= 0; point = fixed.indexOf(1, point + 1)) fixedPoints.push(point);
    this.fixedPoints = Int32Array.from(fixedPoints);
    // The first axis is the one that SIMD cannot help, so it is resampled while the others are coarse.
    const extents = [...points];
    for (const { axis, prolong, restrict } of [...transfers].reverse()) {
      const sides = { inner: product(extents.slice(0, axis)), outer: product(extents.slice(axis + 1)) };
      this.restriction.push({ ...sides, ...this.store(restrict) });
      this.prolongation.unshift({ ...sides, ...this.store(prolong) });
      extents[axis] = prolong.sources;
    }
    this.matrix = new StencilMatrix(workspace, layout);
    const reach = stencilReach(layout);
    this.lag = Math.ceil(reach / width);
    const vector = (): number => workspace.allocate(this.size + 2 * reach) + reach;
    this.x = vector();
    this.b = vector();
    this.spare = vector();
    this.between = vector();
  }

  /** spare = A x. */
  multiply(): void {
    const { x, spare } = this;
    this.workspace.kernels.stencil(STENCIL.product, this.matrix.address, 0, this.layout.lines, x, x, 0, spare);
  }

  /**
   * Runs sweeps that alternate between reading x into `spare` and reading `spare` into x. Each trails the one before
   * by the reach of the stencil, so that all share one pass through memory.
   */
  sweep(sweeps: readonly Sweep[]): void {
    const { x, b, spare, lag } = this;
    const { lines, width } = this.layout;
    const band = Math.ceil(POINTS_AT_ONCE / width);
    for (let front = 0; front < lines + lag * (sweeps.length - 1); front += band) {
      for (let i = 0; i < sweeps.length; i++) {
        const first = Math.max(0, front - i * lag);
        const end = Math.min(lines, front + band - i * lag);
        const { mode, weight } = sweeps[i];
        const [from, to] = i % 2 === 0 ? [x, spare] : [spare, x];
        if (first < end) this.workspace.kernels.stencil(mode, this.matrix.address, first, end, from, b, weight, to);
      }
    }
  }

  /** coarse.b = Pᵀ spare, which it overwrites. */
  restrict(coarse: Level): void {
    this.transfer(this.restriction, this.spare, [this.between, this.spare], coarse.b, 0);
  }

  /** x += P coarse.x, on the free points. */
  prolong(coarse: Level): void {
    this.transfer(this.prolongation, coarse.x, [this.between, this.spare], this.x, 1);
    const { reals } = this.workspace;
    for (let i = 0; i < this.fixedPoints.length; i++) reals[this.x + this.fixedPoints[i]] = 0;
  }

  /**
   * The Galerkin matrix Pᵀ A P on the next grid. Its stencils reach only neighbours, so they can be read off its
   * products with 3ᵈ combs, each of which is 1 at every third point along every axis. It overwrites this level's matrix.
   */
  coarsen(tables: LineTables, coarse: Level): LineTables {
    const { reals } = this.workspace;
    const { lines, width, offsets } = coarse.layout;
    const threes = coarse.grid.points.map(() => 3);
    const corners = Array.from({ length: lines }, (_, line) => gridIndices(line * width, coarse.grid.points));
    const images: Float64Array[] = [];
    // The comb with a tooth at the given steps from each line's first point.
    const combAt = (corner: readonly number[], steps: readonly number[]): number =>
      corner.reduceRight((comb, index, axis) => 3 * comb + ((index + steps[axis] + 3) % 3), 0);
    const noSteps = threes.map(() => 0);
    const lineCombs = corners.map((corner) => combAt(corner, noSteps));
    this.matrix.load([tables], [1], this.fixedLines);
    for (let comb = 0; comb < offsets.length; comb++) {
      reals.fill(0, coarse.x, coarse.x + coarse.size);
      for (let line = 0; line < lines; line++) {
        if (lineCombs[line] !== comb - (comb % 3)) continue;
        for (let j = comb % 3; j < width; j += 3) reals[coarse.x + line * width + j] = 1;
      }
      for (const point of coarse.fixedPoints) reals[coarse.x + point] = 0;
      reals.fill(0, this.x, this.x + this.size);
      this.prolong(coarse);
      this.multiply();
      this.restrict(coarse);
      images.push(reals.slice(coarse.b, coarse.b + coarse.size));
    }
    const steps = offsets.map((_, diagonal) => gridIndices(diagonal, threes).map((digit) => digit - 1));
    return new LineTables(lines, offsets.length * width).load((line, table) => {
      for (let diagonal = 0; diagonal < offsets.length; diagonal++) {
        const comb = combAt(corners[line], steps[diagonal]);
        for (let phase = 0; phase < 3; phase++) {
          const image = images[comb - (comb % 3) + ((comb + phase) % 3)];
          for (let j = phase; j < width; j += 3) table[diagonal * width + j] = image[line * width + j];
        }
      }
    });
  }

  private store({ sources, firsts, weights }: AxisMap): Omit<Pass, "inner" | "outer"> {
    const { workspace } = this;
    const addresses = { firsts: workspace.allocateTable(firsts.length), weights: workspace.allocate(weights.length) };
    workspace.integers.set(firsts, addresses.firsts);
    workspace.reals.set(weights, addresses.weights);
    return { ...addresses, sources, targets: firsts.length };
  }

  private transfer(passes: readonly Pass[], source: number, stops: readonly number[], end: number, add: number): void {
    for (let i = 0, from = source; i < passes.length; from = stops[i++]) {
      const { firsts, weights, outer, sources, targets, inner } = passes[i];
      const last = i === passes.length - 1;
      const to = last ? end : stops[i];
      this.workspace.kernels.resample(firsts, weights, outer, sources, targets, inner, from, to, last ? add : 0);
    }
  }
}
