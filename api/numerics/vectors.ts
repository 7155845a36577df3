// The loops take four entries a turn, since V8 neither unrolls nor vectorises them and each turn checks for interrupts.

/** y += scale · x. */
export function addScaled(scale: number, x: Float64Array, y: Float64Array): void {
  const length = y.length;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    y[i] += scale * x[i];
    y[i + 1] += scale * x[i + 1];
    y[i + 2] += scale * x[i + 2];
    y[i + 3] += scale * x[i + 3];
  }
  for (; i < length; i++) y[i] += scale * x[i];
}

/** The inner product xᵀy. */
export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  const length = x.length;
  let i = 0;
  for (; i + 4 <= length; i += 4)
    sum += x[i] * y[i] + x[i + 1] * y[i + 1] + (x[i + 2] * y[i + 2] + x[i + 3] * y[i + 3]);
  for (; i < length; i++) sum += x[i] * y[i];
  return sum;
}

/** The largest |xᵢ|, or NaN if an entry is NaN. */
export function maxNorm(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]);
    if (size <= largest) continue;
    if (Number.isNaN(size)) return Number.NaN;
    largest = size;
  }
  return largest;
}

/** `count` zero vectors of one length. */
export function zeroVectors(count: number, size: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(size));
}
