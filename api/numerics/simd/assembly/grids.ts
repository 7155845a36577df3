import { addProduct, bytes, integer } from "./memory";

const PRODUCT: i32 = 0;
const RELAX: i32 = 2;
const START: i32 = 3;

/** Turns two entries of A x into what the mode asks for. All addresses are in bytes. */
function finish(mode: i32, product: v128, x: usize, b: usize, inverse: usize, weight: v128): v128 {
  if (mode === PRODUCT) return product;
  const residual = f64x2.sub(v128.load(b), product);
  if (mode < RELAX) return residual;
  const change = f64x2.mul(residual, f64x2.mul(weight, v128.load(inverse)));
  return mode === START ? change : f64x2.add(change, v128.load(x));
}

/** One line of at least eight points. Its last group overlaps the one before, which is harmless as `out` is apart. */
function wideLine(mode: i32, layout: i32, table: usize, x: usize, b: usize, weight: f64, out: usize): void {
  const width = bytes(integer(layout + 1));
  const diagonals = integer(layout + 2);
  const offsets = ((layout + 3) as usize) << 2;
  const offsetsEnd = mode === START ? offsets : offsets + ((diagonals as usize) << 2);
  const inverses = table + (diagonals as usize) * width;
  const weights = f64x2.splat(weight);
  for (let next: usize = 0; next < width; next += 64) {
    const at = min(next, width - 64);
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
    const inverse = inverses + at;
    v128.store(out + at, finish(mode, first, centre, right, inverse, weights));
    v128.store(out + at, finish(mode, second, centre + 16, right + 16, inverse + 16, weights), 16);
    v128.store(out + at, finish(mode, third, centre + 32, right + 32, inverse + 32, weights), 32);
    v128.store(out + at, finish(mode, fourth, centre + 48, right + 48, inverse + 48, weights), 48);
  }
}

/** One line of two to seven points. */
function narrowLine(mode: i32, layout: i32, table: usize, x: usize, b: usize, weight: f64, out: usize): void {
  const width = bytes(integer(layout + 1));
  const diagonals = integer(layout + 2);
  for (let next: usize = 0; next < width; next += 16) {
    const at = min(next, width - 16);
    let sum = f64x2.splat(0);
    for (let k = 0; mode !== START && k < diagonals; k++) {
      const from = x + at + bytes(integer(layout + 3 + k));
      sum = addProduct(sum, v128.load(table + (k as usize) * width + at), v128.load(from));
    }
    const inverse = table + (diagonals as usize) * width + at;
    v128.store(out + at, finish(mode, sum, x + at, b + at, inverse, f64x2.splat(weight)));
  }
}

export function stencil(mode: i32, layout: i32, x: i32, b: i32, weight: f64, out: i32): void {
  const lines = integer(layout);
  const width = integer(layout + 1);
  const tables = layout + 3 + integer(layout + 2);
  for (let line = 0, start = 0; line < lines; line++, start += width) {
    const table = bytes(integer(tables + line));
    if (width >= 8) wideLine(mode, layout, table, bytes(x + start), bytes(b + start), weight, bytes(out + start));
    else narrowLine(mode, layout, table, bytes(x + start), bytes(b + start), weight, bytes(out + start));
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
  const step = bytes(inner);
  let target = bytes(to);
  for (let slab = 0; slab < outer; slab++) {
    const slabStart = bytes(from + slab * sources * inner);
    for (let i = 0, taps = bytes(weights); i < targets; i++, taps += 24) {
      let source = slabStart + (integer(firsts + i) as usize) * step;
      const end = target + step;
      for (; target + 16 <= end; target += 16, source += 16) {
        let sum = f64x2.mul(v128.load64_splat(taps), v128.load(source));
        sum = addProduct(sum, v128.load64_splat(taps, 8), v128.load(source + step));
        sum = addProduct(sum, v128.load64_splat(taps, 16), v128.load(source + 2 * step));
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
