import { addLanes, addProduct, bytes } from "./memory";

export function mix(out: i32, a: f64, x: i32, b: f64, y: i32, length: i32): void {
  const aPair = f64x2.splat(a);
  const bPair = f64x2.splat(b);
  let to = bytes(out);
  let left = bytes(x);
  let right = bytes(y);
  for (; length >= 4; length -= 4, to += 32, left += 32, right += 32) {
    v128.store(to, addProduct(f64x2.mul(aPair, v128.load(left)), bPair, v128.load(right)));
    v128.store(to, addProduct(f64x2.mul(aPair, v128.load(left, 16)), bPair, v128.load(right, 16)), 16);
  }
  for (; length > 0; length--, to += 8, left += 8, right += 8) {
    store<f64>(to, a * load<f64>(left) + b * load<f64>(right));
  }
}

export function dot(x: i32, y: i32, length: i32): f64 {
  let left = bytes(x);
  let right = bytes(y);
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (; length >= 8; length -= 8, left += 64, right += 64) {
    first = addProduct(first, v128.load(left), v128.load(right));
    second = addProduct(second, v128.load(left, 16), v128.load(right, 16));
    third = addProduct(third, v128.load(left, 32), v128.load(right, 32));
    fourth = addProduct(fourth, v128.load(left, 48), v128.load(right, 48));
  }
  for (; length >= 2; length -= 2, left += 16, right += 16) {
    first = addProduct(first, v128.load(left), v128.load(right));
  }
  const sum = addLanes(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  return length > 0 ? sum + load<f64>(left) * load<f64>(right) : sum;
}

export function maxNorm(x: i32, length: i32): f64 {
  let at = bytes(x);
  let low = f64x2.splat(0);
  let high = low;
  // The fast maximum skips NaN, so a sum is carried along to catch it.
  let total = low;
  for (; length >= 4; length -= 4, at += 32) {
    const first = f64x2.abs(v128.load(at));
    const second = f64x2.abs(v128.load(at, 16));
    low = f64x2.pmax(low, first);
    high = f64x2.pmax(high, second);
    total = f64x2.add(total, f64x2.add(first, second));
  }
  low = f64x2.pmax(low, high);
  let largest = max(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
  for (; length > 0; length--, at += 8) largest = max(largest, abs(load<f64>(at)));
  const sum = addLanes(total);
  return sum >= 0 ? largest : sum;
}

export function addMagnitudes(out: i32, x: i32, length: i32): void {
  let to = bytes(out);
  let from = bytes(x);
  for (; length >= 2; length -= 2, to += 16, from += 16) {
    v128.store(to, f64x2.add(v128.load(to), f64x2.abs(v128.load(from))));
  }
  if (length > 0) store<f64>(to, load<f64>(to) + abs(load<f64>(from)));
}
