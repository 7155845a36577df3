/**
 * The two inner loops of assembly. Both apply one small table to every cell of a batch. A table of moderate size is
 * written out as straight-line code with its entries as constants, which is several times faster than looping over it.
 */

/** A small dense matrix, by rows. */
export type Table = readonly ArrayLike<number>[];

/** out[cell · rows + r] = Σₖ table[r][k] · source[index[(first + cell) · columns + k]], for `cells` cells. */
export type Gather = (index: Int32Array, first: number, cells: number, source: Float64Array, out: Float64Array) => void;

/** target[index[(first + cell) · rows + r]] += scale · sizes[first + cell] · Σₖ table[r][k] · input[cell · columns + k]. */
export type Scatter = (
  index: Int32Array,
  first: number,
  cells: number,
  input: Float64Array,
  sizes: Float64Array,
  scale: number,
  target: Float64Array,
) => void;

/** V8 leaves very long functions unoptimised, so tables with more entries than this are looped over. */
const MOST_UNROLLED_ENTRIES = 1200;

/** Kernels by their source, so that later solves get code that is already optimised. */
const compiled = new Map<string, unknown>();

function compile<Kernel>(parameters: string, loopBody: readonly string[]): Kernel {
  const source = `for (let cell = 0; cell < cells; cell++) {\n${loopBody.join("\n")}\n}`;
  if (!compiled.has(source)) compiled.set(source, new Function(parameters, source));
  return compiled.get(source) as Kernel;
}

/** The table without its zeros and without repeated rows, such as the lower half of a symmetric matrix. */
interface Compressed {
  readonly distinct: readonly (readonly { column: number; entry: number }[])[];
  /** For each row of the table, its place in `distinct`; −1 if it is zero. */
  readonly placeOfRow: readonly number[];
  readonly entryCount: number;
}

function compress(table: Table): Compressed {
  const distinct: { column: number; entry: number }[][] = [];
  const places = new Map<string, number>();
  const placeOfRow = table.map((row) => {
    const entries = Array.from(row, (entry, column) => ({ column, entry })).filter(({ entry }) => entry !== 0);
    if (entries.length === 0) return -1;
    const key = Array.from(row).join();
    if (!places.has(key)) places.set(key, distinct.push(entries) - 1);
    return places.get(key) as number;
  });
  return { distinct, placeOfRow, entryCount: distinct.reduce((sum, entries) => sum + entries.length, 0) };
}

function sumSource(entries: Compressed["distinct"][number]): string {
  return entries.map(({ column, entry }) => `${entry} * value${column}`).join(" + ");
}

/** The kernel that reads functions at the points of each cell. */
export function gatherKernel(table: Table): Gather {
  const [rows, columns] = [table.length, table[0].length];
  const { distinct, placeOfRow, entryCount } = compress(table);
  if (entryCount <= MOST_UNROLLED_ENTRIES) {
    return compile("index, first, cells, source, out", [
      `const from = (first + cell) * ${columns}, to = cell * ${rows};`,
      ...Array.from({ length: columns }, (_, k) => `const value${k} = source[index[from + ${k}]];`),
      ...distinct.map((entries, place) => `const sum${place} = ${sumSource(entries)};`),
      ...placeOfRow.map((place, row) => `out[to + ${row}] = ${place < 0 ? 0 : `sum${place}`};`),
    ]);
  }
  const entries = Float64Array.from(table.flatMap((row) => Array.from(row)));
  return (index, first, cells, source, out) => {
    for (let cell = 0; cell < cells; cell++) {
      const from = (first + cell) * columns;
      for (let row = 0; row < rows; row++) {
        let sum = 0;
        for (let k = 0; k < columns; k++) sum += entries[row * columns + k] * source[index[from + k]];
        out[cell * rows + row] = sum;
      }
    }
  };
}

function loopedScatter({ distinct, placeOfRow }: Compressed, columns: number): Scatter {
  const rows = placeOfRow.length;
  const places = Int32Array.from(placeOfRow);
  const entries = new Float64Array(distinct.length * columns);
  for (const [place, row] of distinct.entries()) {
    for (const { column, entry } of row) entries[place * columns + column] = entry;
  }
  const sums = new Float64Array(distinct.length);
  return (index, first, cells, input, sizes, scale, target) => {
    for (let cell = 0; cell < cells; cell++) {
      const factor = scale * sizes[first + cell];
      for (let place = 0; place < sums.length; place++) {
        let sum = 0;
        for (let k = 0; k < columns; k++) sum += entries[place * columns + k] * input[cell * columns + k];
        sums[place] = factor * sum;
      }
      const to = (first + cell) * rows;
      for (let row = 0; row < rows; row++) if (places[row] >= 0) target[index[to + row]] += sums[places[row]];
    }
  };
}

/** The kernel that adds each cell's vector or matrix to the global one. The index of a zero row is never read. */
export function scatterKernel(table: Table): Scatter {
  const [rows, columns] = [table.length, table[0].length];
  const compressed = compress(table);
  if (compressed.entryCount > MOST_UNROLLED_ENTRIES) return loopedScatter(compressed, columns);
  return compile("index, first, cells, input, sizes, scale, target", [
    `const from = cell * ${columns}, to = (first + cell) * ${rows}, factor = scale * sizes[first + cell];`,
    ...Array.from({ length: columns }, (_, k) => `const value${k} = input[from + ${k}];`),
    ...compressed.distinct.map((entries, place) => `const sum${place} = factor * (${sumSource(entries)});`),
    ...compressed.placeOfRow.map((place, row) => (place < 0 ? "" : `target[index[to + ${row}]] += sum${place};`)),
  ]);
}
