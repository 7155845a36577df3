/** E^γ_{α,β}(z) for z ≤ 0 and α ≤ 1, by the trapezoidal rule for its Laplace inversion on a parabola. */
export function realMittagLeffler(z: number, alpha: number, beta: number, gamma: number): number {
  if (z > 0 || alpha > 1) return Number.NaN;
  let total = 0;
  for (let k = 0; k < 60; k++) {
    const u = (k + 0.5) * 0.1;
    const [logSize, angle] = [Math.log(1.5 * (1 + u * u)), 2 * Math.atan(u)];
    const size = Math.exp(alpha * logSize);
    const [re, im] = [size * Math.cos(alpha * angle) - z, size * Math.sin(alpha * angle)];
    const modulus = 1.5 * (1 - u * u) + (alpha * gamma - beta + 0.5) * logSize - gamma * Math.log(Math.hypot(re, im));
    total += Math.exp(modulus) * Math.cos(3 * u + (alpha * gamma - beta + 0.5) * angle - gamma * Math.atan2(im, re));
  }
  return (total * 0.2 * Math.sqrt(1.5)) / Math.PI;
}
