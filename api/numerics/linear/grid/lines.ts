import { perVersion } from "../summary.js";
import type { Pattern, SparseMatrix } from "../types.js";

const MOST_DIAGONALS = 27;
const NARROWEST_LINE = 3;
/** How many of the latest distinct lines a new one is compared with. A chessboard in 3D cycles through about twenty. */
const LINES_COMPARED = 24;

/** A matrix whose entries lie on a few diagonals, with its rows cut into lines of equal width. */
export interface LineLayout {
  readonly lines: number;
  readonly width: number;
  /** Column minus row, for each diagonal. */
  readonly offsets: readonly number[];
}

/**
 * A table of numbers for each line, equal tables being stored once. A matrix with constant coefficients has only a
 * few, whatever its boundary conditions, so they stay in the cache and cost nothing to combine.
 */
export class LineTables {
  /** For each line, the index of its table. */
  readonly kinds: Int32Array;
  readonly tables: Float64Array[] = [];
  count = 0;

  constructor(
    lines: number,
    private readonly length: number,
  ) {
    this.kinds = new Int32Array(lines);
  }

  /** Replaces all tables; `fill` writes one line's into zeros. */
  load(fill: (line: number, table: Float64Array) => void): this {
    this.count = 0;
    for (let line = 0; line < this.kinds.length; line++) {
      this.tables[this.count] ??= new Float64Array(this.length);
      fill(line, this.tables[this.count].fill(0));
      this.kinds[line] = this.find(this.tables[this.count]);
      if (this.kinds[line] === this.count) this.count++;
    }
    return this;
  }

  private find(table: Float64Array): number {
    const length = this.length;
    const middle = length >> 1;
    for (let kind = this.count - 1; kind >= Math.max(0, this.count - LINES_COMPARED); kind--) {
      const other = this.tables[kind];
      if (other[middle] !== table[middle]) continue;
      let k = 0;
      while (k < length && other[k] === table[k]) k++;
      if (k === length) return kind;
    }
    return this.count;
  }
}

interface PatternLayout extends LineLayout {
  /** The diagonal of each entry. */
  readonly diagonals: Uint8Array;
}

function findLayout({ size, rowStart, columns }: Pattern): PatternLayout | undefined {
  const offsets: number[] = [];
  const diagonalAt = new Uint8Array(2 * size);
  const diagonals = new Uint8Array(columns.length);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const shifted = columns[k] - row + size;
      if (diagonalAt[shifted] === 0) {
        if (offsets.length === MOST_DIAGONALS) return undefined;
        diagonalAt[shifted] = offsets.push(columns[k] - row);
      }
      diagonals[k] = diagonalAt[shifted] - 1;
    }
  }
  // On a grid, the nearest neighbour beyond the same line that divides the size lies one line away.
  const width = Math.min(...offsets.filter((offset) => offset >= NARROWEST_LINE && size % offset === 0));
  return width < size ? { lines: size / width, width, offsets, diagonals } : undefined;
}

const layouts = /* @__PURE__ */ new WeakMap<Pattern, PatternLayout | undefined>();

/** The pattern's diagonals and lines, if it has few diagonals. */
export function lineLayout(pattern: Pattern): PatternLayout | undefined {
  if (!layouts.has(pattern)) layouts.set(pattern, findLayout(pattern));
  return layouts.get(pattern);
}

/** The entries of a matrix whose pattern has a {@link lineLayout}: in each table, one diagonal after another. */
export const lineTables: (matrix: SparseMatrix) => LineTables = /* @__PURE__ */ perVersion<LineTables>(
  ({ pattern, values }, previous) => {
    const { lines, width, offsets, diagonals } = lineLayout(pattern) as PatternLayout;
    const { rowStart } = pattern;
    return (previous ?? new LineTables(lines, offsets.length * width)).load((line, table) => {
      let k = rowStart[line * width];
      for (let j = 0; j < width; j++) {
        for (const end = rowStart[line * width + j + 1]; k < end; k++) table[diagonals[k] * width + j] = values[k];
      }
    });
  },
);
