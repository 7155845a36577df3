import type { Workspace } from "../../simd/workspace.js";
import type { LineLayout, LineTables } from "./lines.js";

/** The kernel's table starts with the width of the lines and the number of diagonals. */
const HEADER = 2;

/** How far beyond a vector's ends the diagonals reach. That much memory must hold finite numbers. */
export function stencilReach(layout: LineLayout): number {
  return Math.max(...layout.offsets.map(Math.abs));
}

/** A linear combination of matrices stored by lines, in a workspace and ready for the stencil kernel. */
export class StencilMatrix {
  /** The table to pass to the kernel. */
  readonly address: number;
  private readonly scratch: number;
  private readonly storage: number;
  private readonly entries: number;
  private readonly kinds: Int32Array;

  /** The room that it takes, in three pieces, if at most `distinct` lines differ. */
  static capacity({ lines, width, offsets }: LineLayout, distinct: number = lines): number {
    return HEADER + offsets.length + lines + (distinct + 1) * (offsets.length + 1) * width;
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly layout: LineLayout,
    distinct: number = layout.lines,
  ) {
    const { lines, width, offsets } = layout;
    this.entries = offsets.length * width;
    this.address = workspace.allocateTable(HEADER + offsets.length + lines);
    workspace.integers.set([width, offsets.length, ...offsets], this.address);
    this.scratch = workspace.allocate(this.entries);
    this.storage = workspace.allocate(distinct * (this.entries + width));
    this.kinds = new Int32Array(lines);
  }

  /**
   * Becomes Σ scales[t] · parts[t]. Given `fixed`, which is 1 at constrained points, it zeros their rows and finds the
   * weights 1 / Σⱼ |aᵢⱼ| of l1-Jacobi smoothing (Baker, Falgout, Kolev and Yang 2011), signed like the diagonal.
   */
  load(parts: readonly LineTables[], scales: readonly number[], fixed?: LineTables): void {
    const { reals, integers, kernels } = this.workspace;
    const { lines, width, offsets } = this.layout;
    const { entries, scratch } = this;
    this.classify(fixed ? [...parts, fixed] : parts);
    for (let line = 0, written = 0; line < lines; line++) {
      const table = this.storage + this.kinds[line] * (entries + width);
      integers[this.address + HEADER + offsets.length + line] = table;
      if (this.kinds[line] < written) continue;
      written++;
      reals.fill(0, table, table + entries + width);
      for (let t = 0; t < parts.length; t++) {
        reals.set(parts[t].tables[parts[t].kinds[line]], scratch);
        kernels.mix(table, 1, table, scales[t], scratch, entries);
      }
      if (fixed) this.weigh(table, fixed.tables[fixed.kinds[line]]);
    }
  }

  /** The entry on a diagonal in the row of a point. */
  entry(point: number, diagonal: number): number {
    const { width } = this.layout;
    const table = this.storage + this.kinds[Math.floor(point / width)] * (this.entries + width);
    return this.workspace.reals[table + diagonal * width + (point % width)];
  }

  /** Numbers the lines in order of appearance, so that two share a number if they do in every part. */
  private classify(parts: readonly LineTables[]): void {
    const kinds = this.kinds.fill(0);
    for (const part of parts) {
      const numbers = new Map<number, number>();
      for (let line = 0; line < kinds.length; line++) {
        const pair = kinds[line] * part.count + part.kinds[line];
        if (!numbers.has(pair)) numbers.set(pair, numbers.size);
        kinds[line] = numbers.get(pair) as number;
      }
      if (numbers.size === kinds.length) return;
    }
  }

  private weigh(table: number, fixed: Float64Array): void {
    const { reals, kernels } = this.workspace;
    const { width, offsets } = this.layout;
    const weights = table + this.entries;
    const diagonal = table + offsets.indexOf(0) * width;
    for (let at = table; at < weights; at += width) kernels.addMagnitudes(weights, at, width);
    for (let j = 0; j < width; j++) {
      if (fixed[j] === 0) reals[weights + j] = (reals[diagonal + j] < 0 ? -1 : 1) / reals[weights + j];
      else for (let at = table + j; at < weights + width; at += width) reals[at] = 0;
    }
  }
}
