/** The byte address of a real number, or the bytes that so many take. */
export function bytes(reals: i32): usize {
  return (reals as usize) << 3;
}

/** An entry of a table of integers. */
export function integer(index: i32): i32 {
  return load<i32>((index as usize) << 2);
}

/** sum + a · b, in both lanes. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function addLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Adds a pair to the two numbers at a byte address. */
export function addTo(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}
