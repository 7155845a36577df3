import type { Workspace } from "../../simd/workspace.js";

const TILE = 16;

function sines(workspace: Workspace, size: number, angle: (row: number, column: number) => number): number {
  const address = workspace.allocate(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      workspace.reals[address + row * size + column] = Math.sin(Math.PI * angle(row, column));
    }
  }
  return address;
}

/**
 * The sine transform X_k = Σⱼ xⱼ sin(π j k / cells), 0 < j, k < cells, of many columns at once; applied twice it
 * multiplies by cells / 2. Odd k see only xⱼ + x_{cells − j} and even k only the difference, which is a transform of
 * half the size. That leaves dense products of about cells² / 3 entries, which run at the full speed of the SIMD
 * kernel for any number of cells.
 */
export class SineTransform {
  private readonly odd: number;
  private readonly even: SineTransform | number;

  static capacity(cells: number): { room: number; pieces: number } {
    return { room: (cells * cells) / 2 + 1, pieces: 2 + Math.ceil(Math.log2(cells)) };
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly cells: number,
  ) {
    const turn = (multiple: number): number => (multiple % (2 * cells)) / cells;
    const upperHalf = Math.ceil(cells / 2);
    this.odd = sines(workspace, cells >> 1, (k, j) => turn((2 * k + 1) * (upperHalf + j)));
    this.even =
      cells % 2 === 0
        ? new SineTransform(workspace, cells / 2)
        : sines(workspace, cells >> 1, (k, j) => turn((2 * k + 2) * (j + 1)));
  }

  /** Transforms the array [cells − 1][columns] at `data` into [columns][cells − 1], through `spare`. */
  applyAndTranspose(data: number, columns: number, spare: number): void {
    const { reals } = this.workspace;
    const rows = this.cells - 1;
    reals.fill(0, spare, spare + rows * columns);
    this.addTo(spare, columns, data, columns);
    for (let first = 0; first < rows; first += TILE) {
      const last = Math.min(rows, first + TILE);
      for (let column = 0; column < columns; column++) {
        for (let row = first; row < last; row++)
          reals[data + column * rows + row] = reals[spare + row * columns + column];
      }
    }
  }

  /** Adds X_k to the row at out + (k − 1) · outRow, and destroys the data. */
  private addTo(out: number, outRow: number, data: number, columns: number): void {
    const { kernels } = this.workspace;
    const { cells, odd, even } = this;
    const half = cells >> 1;
    for (let j = 1; 2 * j < cells; j++) {
      const low = data + (j - 1) * columns;
      const high = data + (cells - j - 1) * columns;
      kernels.mix(low, 1, low, -1, high, columns);
      kernels.mix(high, 1, low, 2, high, columns);
    }
    kernels.multiply(
      out,
      2 * outRow,
      odd,
      half,
      1,
      data + (cells - half - 1) * columns,
      columns,
      half,
      columns,
      half,
      1,
    );
    if (typeof even !== "number") even.addTo(out + outRow, 2 * outRow, data, columns);
    else kernels.multiply(out + outRow, 2 * outRow, even, half, 1, data, columns, half, columns, half, 1);
  }
}
