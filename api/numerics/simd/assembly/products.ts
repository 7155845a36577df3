import { addProduct, addTo, bytes, integer } from "./memory";

// Rows are combined in chunks that stay in the cache, from so few sources at a time that the processor prefetches all.
const CHUNK: i32 = 512;
const GROUP_FOR_ONE: i32 = 8;
const GROUP_FOR_MANY: i32 = 32;

/** The byte addresses of the sources in hand. */
const SOURCES: usize = memory.data(4 * GROUP_FOR_MANY, 16);
/** Their scaled weights, four for each source. */
const WEIGHTS: usize = memory.data(32 * GROUP_FOR_MANY, 16);

function source(k: i32): usize {
  return load<u32>((k as usize) << 2, SOURCES) as usize;
}

/** Copies the weights of one of four targets, `step` bytes apart, next to those of the others. */
function packWeights(target: i32, from: usize, step: usize, count: i32, scale: f64): void {
  let to = bytes(target);
  for (let k = 0; k < count; k++, from += step, to += 32) store<f64>(to, scale * load<f64>(from), WEIGHTS);
}

/** Adds the sources to one target, from byte `at` to byte `end`, eight numbers at a time. */
function addToOne(target: usize, lane: i32, count: i32, at: usize, end: usize): void {
  const weights = bytes(lane);
  for (; at + 64 <= end; at += 64) {
    const out = target + at;
    let first = v128.load(out);
    let second = v128.load(out, 16);
    let third = v128.load(out, 32);
    let fourth = v128.load(out, 48);
    for (let k = 0; k < count; k++) {
      const from = source(k) + at;
      const weight = v128.load64_splat(weights + ((k as usize) << 5), WEIGHTS);
      first = addProduct(first, weight, v128.load(from));
      second = addProduct(second, weight, v128.load(from, 16));
      third = addProduct(third, weight, v128.load(from, 32));
      fourth = addProduct(fourth, weight, v128.load(from, 48));
    }
    v128.store(out, first);
    v128.store(out, second, 16);
    v128.store(out, third, 32);
    v128.store(out, fourth, 48);
  }
  for (; at + 16 <= end; at += 16) {
    let sum = v128.load(target + at);
    for (let k = 0; k < count; k++) {
      sum = addProduct(sum, v128.load64_splat(weights + ((k as usize) << 5), WEIGHTS), v128.load(source(k) + at));
    }
    v128.store(target + at, sum);
  }
  if (at < end) {
    let sum = load<f64>(target + at);
    for (let k = 0; k < count; k++)
      sum += load<f64>(weights + ((k as usize) << 5), WEIGHTS) * load<f64>(source(k) + at);
    store<f64>(target + at, sum);
  }
}

/** Adds the sources to four targets, in tiles of four by four numbers that stay in registers. */
function addToFour(a: usize, b: usize, c: usize, d: usize, count: i32, at: usize, end: usize): void {
  for (; at + 32 <= end; at += 32) {
    let aLow = f64x2.splat(0);
    let aHigh = aLow;
    let bLow = aLow;
    let bHigh = aLow;
    let cLow = aLow;
    let cHigh = aLow;
    let dLow = aLow;
    let dHigh = aLow;
    for (let k = 0; k < count; k++) {
      const from = source(k) + at;
      const low = v128.load(from);
      const high = v128.load(from, 16);
      const weights = (k as usize) << 5;
      let weight = v128.load64_splat(weights, WEIGHTS);
      aLow = addProduct(aLow, weight, low);
      aHigh = addProduct(aHigh, weight, high);
      weight = v128.load64_splat(weights, WEIGHTS + 8);
      bLow = addProduct(bLow, weight, low);
      bHigh = addProduct(bHigh, weight, high);
      weight = v128.load64_splat(weights, WEIGHTS + 16);
      cLow = addProduct(cLow, weight, low);
      cHigh = addProduct(cHigh, weight, high);
      weight = v128.load64_splat(weights, WEIGHTS + 24);
      dLow = addProduct(dLow, weight, low);
      dHigh = addProduct(dHigh, weight, high);
    }
    addTo(a + at, aLow);
    addTo(a + at + 16, aHigh);
    addTo(b + at, bLow);
    addTo(b + at + 16, bHigh);
    addTo(c + at, cLow);
    addTo(c + at + 16, cHigh);
    addTo(d + at, dLow);
    addTo(d + at + 16, dHigh);
  }
  if (at === end) return;
  addToOne(a, 0, count, at, end);
  addToOne(b, 1, count, at, end);
  addToOne(c, 2, count, at, end);
  addToOne(d, 3, count, at, end);
}

/** The byte address of row i: rows lie `step` apart from `first`, or `first` is a table of them if `step` is −1. */
function row(first: i32, step: i32, i: i32): usize {
  return bytes(step < 0 ? integer(first + i) : first + i * step);
}

export function multiply(
  c: i32,
  cRow: i32,
  a: i32,
  aRow: i32,
  aColumn: i32,
  b: i32,
  bRow: i32,
  rows: i32,
  columns: i32,
  depth: i32,
  scale: f64,
): void {
  const group = rows < 4 ? GROUP_FOR_ONE : GROUP_FOR_MANY;
  const chunk = rows < 4 ? 4 * CHUNK : CHUNK;
  for (let column = 0, last = 0; column < columns; column = last) {
    last = columns - column < chunk + chunk / 2 ? columns : column + chunk;
    const at = bytes(column);
    const end = bytes(last);
    for (let first = 0; first < depth; first += group) {
      const count = min(group, depth - first);
      for (let k = 0; k < count; k++) store<u32>((k as usize) << 2, row(b, bRow, first + k) as u32, SOURCES);
      const weights = a + first * aColumn;
      let i = 0;
      for (; i + 4 <= rows; i += 4) {
        for (let lane = 0; lane < 4; lane++) {
          packWeights(lane, bytes(weights + (i + lane) * aRow), bytes(aColumn), count, scale);
        }
        addToFour(row(c, cRow, i), row(c, cRow, i + 1), row(c, cRow, i + 2), row(c, cRow, i + 3), count, at, end);
      }
      for (; i < rows; i++) {
        packWeights(0, bytes(weights + i * aRow), bytes(aColumn), count, scale);
        addToOne(row(c, cRow, i), 0, count, at, end);
      }
    }
  }
}

export function combine(targets: i32, targetCount: i32, sources: i32, count: i32, weights: i32, length: i32): void {
  multiply(targets, -1, weights, count, 1, sources, -1, targetCount, length, count, 1);
}

export function multiplyRows(size: i32, rowStart: i32, columns: i32, values: i32, x: i32, out: i32): void {
  const base = bytes(x);
  const table = (columns as usize) << 2;
  let column = table;
  let value = bytes(values);
  for (let i = 0; i < size; i++) {
    const end = table + ((integer(rowStart + i + 1) as usize) << 2);
    let even: f64 = 0;
    let odd: f64 = 0;
    for (; column + 8 <= end; column += 8, value += 16) {
      even += load<f64>(value) * load<f64>(base + bytes(load<i32>(column)));
      odd += load<f64>(value, 8) * load<f64>(base + bytes(load<i32>(column, 4)));
    }
    if (column < end) {
      even += load<f64>(value) * load<f64>(base + bytes(load<i32>(column)));
      column += 4;
      value += 8;
    }
    store<f64>(bytes(out + i), even + odd);
  }
}
