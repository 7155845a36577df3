import { addLanes, addProduct, bytes, integer } from "./memory";

const PRODUCT: i32 = 0;
const RESIDUAL: i32 = 1;
const RELAX: i32 = 2;
const START: i32 = 3;

/** weight · D⁻¹ (b − A x) for two points. All addresses from here on are in bytes. */
function correction(product: v128, b: v128, inverse: v128, weight: v128): v128 {
  return f64x2.mul(f64x2.sub(b, product), f64x2.mul(weight, inverse));
}

/** The points of one line in groups of eight; returns the bytes covered. */
function wideLine(mode: i32, layout: i32, table: usize, x: usize, b: usize, weight: f64, out: usize): usize {
  const width = bytes(integer(layout));
  const diagonals = integer(layout + 1);
  const offsets = ((layout + 2) as usize) << 2;
  const offsetsEnd = mode === START ? offsets : offsets + ((diagonals as usize) << 2);
  const inverses = table + (diagonals as usize) * width;
  const weights = f64x2.splat(weight);
  let at: usize = 0;
  for (; at + 64 <= width; at += 64) {
    const centre = x + at;
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let offset = offsets, entries = table + at; offset < offsetsEnd; offset += 4, entries += width) {
      const from = centre + bytes(load<i32>(offset));
      first = addProduct(first, v128.load(entries), v128.load(from));
      second = addProduct(second, v128.load(entries, 16), v128.load(from, 16));
      third = addProduct(third, v128.load(entries, 32), v128.load(from, 32));
      fourth = addProduct(fourth, v128.load(entries, 48), v128.load(from, 48));
    }
    const right = b + at;
    if (mode === RESIDUAL) {
      first = f64x2.sub(v128.load(right), first);
      second = f64x2.sub(v128.load(right, 16), second);
      third = f64x2.sub(v128.load(right, 32), third);
      fourth = f64x2.sub(v128.load(right, 48), fourth);
    } else if (mode !== PRODUCT) {
      const inverse = inverses + at;
      first = correction(first, v128.load(right), v128.load(inverse), weights);
      second = correction(second, v128.load(right, 16), v128.load(inverse, 16), weights);
      third = correction(third, v128.load(right, 32), v128.load(inverse, 32), weights);
      fourth = correction(fourth, v128.load(right, 48), v128.load(inverse, 48), weights);
    }
    if (mode === RELAX) {
      first = f64x2.add(first, v128.load(centre));
      second = f64x2.add(second, v128.load(centre, 16));
      third = f64x2.add(third, v128.load(centre, 32));
      fourth = f64x2.add(fourth, v128.load(centre, 48));
    }
    v128.store(out + at, first);
    v128.store(out + at, second, 16);
    v128.store(out + at, third, 32);
    v128.store(out + at, fourth, 48);
  }
  return at;
}

/** The rest of a line, in pairs. The last may overlap the one before, which is harmless as `out` is apart. */
function restOfLine(
  mode: i32,
  layout: i32,
  done: usize,
  table: usize,
  x: usize,
  b: usize,
  weight: f64,
  out: usize,
): void {
  const width = bytes(integer(layout));
  const diagonals = integer(layout + 1);
  for (let next = done; next < width; next += 16) {
    const at = min(next, width - 16);
    let sum = f64x2.splat(0);
    for (let k = 0; mode !== START && k < diagonals; k++) {
      const from = x + at + bytes(integer(layout + 2 + k));
      sum = addProduct(sum, v128.load(table + (k as usize) * width + at), v128.load(from));
    }
    const inverse = table + (diagonals as usize) * width + at;
    if (mode === RESIDUAL) sum = f64x2.sub(v128.load(b + at), sum);
    else if (mode !== PRODUCT) sum = correction(sum, v128.load(b + at), v128.load(inverse), f64x2.splat(weight));
    v128.store(out + at, mode === RELAX ? f64x2.add(sum, v128.load(x + at)) : sum);
  }
}

export function stencil(mode: i32, layout: i32, first: i32, end: i32, x: i32, b: i32, weight: f64, out: i32): void {
  const width = integer(layout);
  const tables = layout + 2 + integer(layout + 1);
  for (let line = first, start = first * width; line < end; line++, start += width) {
    const table = bytes(integer(tables + line));
    const done = wideLine(mode, layout, table, bytes(x + start), bytes(b + start), weight, bytes(out + start));
    restOfLine(mode, layout, done, table, bytes(x + start), bytes(b + start), weight, bytes(out + start));
  }
}

function resampleLine(firsts: i32, taps: usize, targets: i32, from: usize, to: usize, add: i32): void {
  for (let i = 0; i < targets; i++, taps += 24, to += 8) {
    const source = from + bytes(integer(firsts + i));
    const sum = addLanes(f64x2.mul(v128.load(taps), v128.load(source))) + load<f64>(taps, 16) * load<f64>(source, 16);
    store<f64>(to, add ? load<f64>(to) + sum : sum);
  }
}

export function resample(
  firsts: i32,
  weights: i32,
  outer: i32,
  sources: i32,
  targets: i32,
  inner: i32,
  from: i32,
  to: i32,
  add: i32,
): void {
  if (inner === 1) {
    for (let line = 0; line < outer; line++) {
      resampleLine(firsts, bytes(weights), targets, bytes(from + line * sources), bytes(to + line * targets), add);
    }
    return;
  }
  const step = bytes(inner);
  let target = bytes(to);
  for (let slab = 0; slab < outer; slab++) {
    const slabStart = bytes(from + slab * sources * inner);
    for (let i = 0, taps = bytes(weights); i < targets; i++, taps += 24) {
      let source = slabStart + (integer(firsts + i) as usize) * step;
      const end = target + step;
      const left = v128.load64_splat(taps);
      const middle = v128.load64_splat(taps, 8);
      const right = v128.load64_splat(taps, 16);
      for (; target + 16 <= end; target += 16, source += 16) {
        let sum = f64x2.mul(left, v128.load(source));
        sum = addProduct(sum, middle, v128.load(source + step));
        sum = addProduct(sum, right, v128.load(source + 2 * step));
        v128.store(target, add ? f64x2.add(v128.load(target), sum) : sum);
      }
      if (target === end) continue;
      let sum = load<f64>(taps) * load<f64>(source);
      sum += load<f64>(taps, 8) * load<f64>(source + step);
      sum += load<f64>(taps, 16) * load<f64>(source + 2 * step);
      store<f64>(target, add ? load<f64>(target) + sum : sum);
      target = end;
    }
  }
}
