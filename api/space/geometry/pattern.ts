import type { Pattern } from "../../numerics/linear/types.js";

/** Cells with the same number of unknowns each. */
export interface Connectivity {
  readonly perCell: number;
  /** The unknowns of each cell, one cell after another. */
  readonly unknowns: Int32Array;
  /** For each local unknown, the local unknowns that it couples to; all of them if absent. */
  readonly partners?: readonly (readonly number[])[];
}

/** A pattern, and where the entries of each cell's matrix go in it. */
export interface AssemblyPattern {
  readonly pattern: Pattern;
  /** For each block, the place of entry (a, b) of a cell at (cell · perCell + a) · perCell + b. */
  readonly positions: readonly Int32Array[];
}

/** One block, with the places in its list of unknowns at which each row occurs. */
class Incidence {
  readonly positions: Int32Array;
  private readonly unknowns: Int32Array;
  private readonly perCell: number;
  private readonly partners: Int32Array[];
  private readonly starts: Int32Array;
  private readonly places: Int32Array;

  constructor(size: number, { perCell, unknowns, partners }: Connectivity) {
    const all = Array.from({ length: perCell }, (_, local) => local);
    this.unknowns = unknowns;
    this.perCell = perCell;
    this.partners = all.map((local) => Int32Array.from(partners?.[local] ?? all));
    this.positions = new Int32Array(unknowns.length * perCell);
    const starts = new Int32Array(size + 1);
    const places = new Int32Array(unknowns.length);
    for (let place = 0; place < unknowns.length; place++) starts[unknowns[place]]++;
    for (let row = 1; row <= size; row++) starts[row] += starts[row - 1];
    for (let place = unknowns.length - 1; place >= 0; place--) places[--starts[unknowns[place]]] = place;
    this.starts = starts;
    this.places = places;
  }

  /** The most columns that this block can add to a row. */
  bound(row: number): number {
    return (this.starts[row + 1] - this.starts[row]) * this.perCell;
  }

  /** Inserts the row's new columns into the sorted columns[first..end), and returns the new end. */
  collect(row: number, seenIn: Int32Array, columns: Int32Array, first: number, end: number): number {
    const { unknowns, perCell, starts, places } = this;
    let next = end;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const local = places[k] % perCell;
      const cellStart = places[k] - local;
      const partners = this.partners[local];
      for (let partner = 0; partner < partners.length; partner++) {
        const column = unknowns[cellStart + partners[partner]];
        if (seenIn[column] === row) continue;
        seenIn[column] = row;
        let slot = next++;
        for (; slot > first && columns[slot - 1] > column; slot--) columns[slot] = columns[slot - 1];
        columns[slot] = column;
      }
    }
    return next;
  }

  /** Notes where the row's entries of each cell go, given the place of each of its columns. */
  record(row: number, placeOf: Int32Array): void {
    const { unknowns, perCell, starts, places, positions } = this;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const place = places[k];
      const cellStart = place - (place % perCell);
      for (let other = 0; other < perCell; other++) {
        positions[place * perCell + other] = placeOf[unknowns[cellStart + other]];
      }
    }
  }
}

/** The pattern in which unknowns couple if they share a cell, in time linear in the number of cells. */
export function buildPattern(size: number, blocks: readonly Connectivity[]): AssemblyPattern {
  const incidences = blocks.map((block) => new Incidence(size, block));
  const rowStart = new Int32Array(size + 1);
  const seenIn = new Int32Array(size).fill(-1);
  const placeOf = new Int32Array(size);
  let columns = new Int32Array(8 * size);
  const addRow = (row: number): void => {
    const first = rowStart[row];
    let bound = first + 1;
    for (const incidence of incidences) bound += incidence.bound(row);
    if (bound > columns.length) {
      const grown = new Int32Array(2 * bound);
      grown.set(columns);
      columns = grown;
    }
    columns[first] = row;
    seenIn[row] = row;
    let end = first + 1;
    for (const incidence of incidences) end = incidence.collect(row, seenIn, columns, first, end);
    for (let place = first; place < end; place++) placeOf[columns[place]] = place;
    for (const incidence of incidences) incidence.record(row, placeOf);
    rowStart[row + 1] = end;
  };
  for (let row = 0; row < size; row++) addRow(row);
  return {
    pattern: { size, rowStart, columns: columns.slice(0, rowStart[size]) },
    positions: incidences.map((incidence) => incidence.positions),
  };
}

/** The positions of a few more cells, such as boundary facets, in a pattern; −1 for an entry that it lacks. */
export function positionsIn({ rowStart, columns }: Pattern, { perCell, unknowns }: Connectivity): Int32Array {
  return new Int32Array(unknowns.length * perCell).map((_, entry) => {
    const place = Math.floor(entry / perCell);
    const row = unknowns[place];
    const column = unknowns[place - (place % perCell) + (entry % perCell)];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (columns[k] === column) return k;
    return -1;
  });
}
