/** y += scale · x. */
export function addScaled(scale: number, x: Float64Array, y: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += scale * x[i];
}

/** The inner product xᵀy. */
export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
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
