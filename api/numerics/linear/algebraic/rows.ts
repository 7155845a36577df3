import type { Pattern } from "../types.js";

/** A matrix of `size` rows and `width` columns in compressed rows, which need not be sorted. */
export interface Rows extends Pattern {
  readonly width: number;
  readonly values: Float64Array;
}

export function transpose({ size, width, rowStart, columns, values }: Rows): Rows {
  const starts = new Int32Array(width + 1);
  for (let k = 0; k < rowStart[size]; k++) starts[columns[k] + 1]++;
  for (let column = 0; column < width; column++) starts[column + 1] += starts[column];
  const next = starts.slice();
  const result = { columns: new Int32Array(rowStart[size]), values: new Float64Array(rowStart[size]) };
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const place = next[columns[k]]++;
      result.columns[place] = row;
      result.values[place] = values[k];
    }
  }
  return { size: width, width: size, rowStart: starts, ...result };
}

/** The product A B, row by row (Gustavson 1978). */
export function multiplyRows(a: Rows, b: Rows): Rows {
  const rowStart = new Int32Array(a.size + 1);
  const places = new Int32Array(b.width).fill(-1);
  let columns = new Int32Array(a.size + b.width);
  let values = new Float64Array(columns.length);
  let count = 0;
  for (let row = 0; row < a.size; row++) {
    const start = count;
    if (start + b.width > columns.length) {
      const old = { columns, values };
      columns = new Int32Array(2 * old.columns.length);
      values = new Float64Array(columns.length);
      columns.set(old.columns);
      values.set(old.values);
    }
    for (let k = a.rowStart[row]; k < a.rowStart[row + 1]; k++) {
      const scale = a.values[k];
      if (scale === 0) continue;
      for (let l = b.rowStart[a.columns[k]], end = b.rowStart[a.columns[k] + 1]; l < end; l++) {
        const column = b.columns[l];
        if (places[column] < start) {
          places[column] = count;
          columns[count++] = column;
        }
        values[places[column]] += scale * b.values[l];
      }
    }
    rowStart[row + 1] = count;
  }
  return { size: a.size, width: b.width, rowStart, columns: columns.slice(0, count), values: values.slice(0, count) };
}
