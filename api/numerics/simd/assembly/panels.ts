import { addLanes, addProduct, bytes, integer } from "./memory";

const PANEL_FIELDS: i32 = 6;

function real(index: i32): f64 {
  return load<f64>(bytes(index));
}

function setReal(index: i32, value: f64): void {
  store<f64>(bytes(index), value);
}

// Both sweeps take two rows of a panel at a time, which halves the traffic to `work`.

function forward(panel: i32, rowOrder: i32, x: i32, work: i32): void {
  const first = integer(panel);
  const pivots = integer(panel + 1);
  const order = integer(panel + 2);
  const unknowns = integer(panel + 3);
  const end = bytes(work + order);
  for (let k = 0; k < pivots; k++) setReal(work + k, real(x + integer(rowOrder + first + k)));
  for (let k = pivots; k < order; k++) setReal(work + k, real(x + integer(unknowns + k)));
  for (let k = 0; k < pivots; k += 2) {
    const diagonal = integer(panel + 4) + k * order + k;
    const value = real(work + k) * real(diagonal);
    setReal(x + first + k, value);
    if (k + 1 === pivots) {
      for (let j = 1; k + j < order; j++) setReal(work + k + j, real(work + k + j) - value * real(diagonal + j));
      break;
    }
    const nextValue = (real(work + k + 1) - value * real(diagonal + 1)) * real(diagonal + order + 1);
    setReal(x + first + k + 1, nextValue);
    const upperWeight = f64x2.splat(-value);
    const lowerWeight = f64x2.splat(-nextValue);
    let upper = bytes(diagonal + 2);
    let lower = upper + bytes(order);
    let at = bytes(work + k + 2);
    for (; at + 16 <= end; at += 16, upper += 16, lower += 16) {
      const sum = addProduct(v128.load(at), upperWeight, v128.load(upper));
      v128.store(at, addProduct(sum, lowerWeight, v128.load(lower)));
    }
    if (at < end) store<f64>(at, load<f64>(at) - value * load<f64>(upper) - nextValue * load<f64>(lower));
  }
  for (let k = pivots; k < order; k++) setReal(x + integer(unknowns + k), real(work + k));
}

function backward(panel: i32, x: i32, work: i32): void {
  const pivots = integer(panel + 1);
  const order = integer(panel + 2);
  const unknowns = integer(panel + 3);
  const end = bytes(work + order);
  for (let k = 0; k < order; k++) setReal(work + k, real(x + integer(unknowns + k)));
  for (let k = pivots - 1; k >= 0; k -= 2) {
    const diagonal = integer(panel + 5) + k * order + k;
    let lower = bytes(diagonal + 1);
    let upper = k > 0 ? lower - bytes(order) : lower;
    let at = bytes(work + k + 1);
    let lowerSums = f64x2.splat(0);
    let upperSums = lowerSums;
    for (; at + 16 <= end; at += 16, upper += 16, lower += 16) {
      const known = v128.load(at);
      lowerSums = addProduct(lowerSums, known, v128.load(lower));
      upperSums = addProduct(upperSums, known, v128.load(upper));
    }
    let lowerSum = addLanes(lowerSums);
    let upperSum = addLanes(upperSums);
    if (at < end) {
      lowerSum += load<f64>(at) * load<f64>(lower);
      upperSum += load<f64>(at) * load<f64>(upper);
    }
    const value = (real(work + k) - lowerSum) * real(diagonal);
    setReal(work + k, value);
    if (k === 0) break;
    upperSum += value * real(diagonal - order);
    setReal(work + k - 1, (real(work + k - 1) - upperSum) * real(diagonal - order - 1));
  }
  for (let k = 0; k < pivots; k++) setReal(x + integer(panel) + k, real(work + k));
}

export function substitute(panels: i32, count: i32, rowOrder: i32, x: i32, work: i32): void {
  for (let node = 0; node < count; node++) forward(panels + node * PANEL_FIELDS, rowOrder, x, work);
  for (let node = count - 1; node >= 0; node--) backward(panels + node * PANEL_FIELDS, x, work);
}
