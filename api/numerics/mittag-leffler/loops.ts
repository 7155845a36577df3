import { type Complex, multiply } from "../complex.js";
import { gaussLegendre } from "../quadrature.js";
import { type Estimate, exponential, modulus, type Parameters, singularities } from "./estimate.js";

/** With singularities at least half a panel's length away, this many points reach the rounding level. */
const POINTS = 20;
const PANEL_LENGTH = 2;

/** A strip that runs left from `right`, and holds one or more branch cuts. */
interface Strip {
  bottom: number;
  top: number;
  right: number;
}

/** Strips around the horizontal cuts from each singularity and from 0, merged where they overlap. */
function stripsAround(points: readonly Complex[], { alpha, beta, gamma }: Parameters): Strip[] {
  const around = ({ re, im }: Complex, margin: number): Strip => ({
    bottom: im - margin,
    top: im + margin,
    right: re + margin,
  });
  const all = [
    around({ re: 0, im: 0 }, Math.max(1, beta - alpha)),
    ...points.map((point) => around(point, Math.max(1, gamma))),
  ];
  const strips: Strip[] = [];
  for (const strip of all.sort((lower, upper) => lower.bottom - upper.bottom)) {
    const last = strips.at(-1);
    if (last && strip.bottom < last.top)
      [last.top, last.right] = [Math.max(last.top, strip.top), Math.max(last.right, strip.right)];
    else strips.push(strip);
  }
  return strips;
}

/**
 * Inverts the Laplace transform s^(−β) (1 − z s^(−α))^(−γ) for any γ and z. Its singularities are branch points, so the
 * Bromwich line is bent into a loop around the horizontal cut from each, which Gauss rules integrate.
 */
export function loopIntegral(re: number, im: number, parameters: Parameters): Estimate {
  const { alpha, beta, gamma } = parameters;
  const points = singularities(re, im, alpha).filter((point) => point.re > -800);
  if (points.some((point) => point.re > 1000)) return { re: Infinity, im: 0, error: 0 };
  const all = singularities(re, im, alpha);

  const integrand = (x: number, y: number): Complex => {
    const [logarithm, angle] = [Math.log(Math.hypot(x, y)), Math.atan2(y, x)];
    const ratio = multiply({ re, im }, exponential(-alpha * logarithm, -alpha * angle));
    let phase = Math.atan2(-ratio.im, 1 - ratio.re);
    // The principal value is cut along the segments from 0 to the singularities. This moves each cut to the horizontal.
    for (const point of all) {
      if (y / point.im > 0 && y / point.im < 1 && Math.abs(angle) > Math.abs(point.angle))
        phase -= 2 * Math.PI * Math.sign(y);
    }
    const size = x - beta * logarithm - gamma * Math.log(Math.hypot(1 - ratio.re, ratio.im));
    return exponential(size, y - beta * angle - gamma * phase);
  };

  const { nodes, weights } = gaussLegendre(POINTS);
  let [sumRe, sumIm, total] = [0, 0, 0];
  /** Adds the integral along one panel, divided by 2πi, and returns its size. */
  const addPanel = (x: number, y: number, step: Complex): number => {
    let size = 0;
    for (let i = 0; i < POINTS; i++) {
      const term = multiply(integrand(x + nodes[i] * step.re, y + nodes[i] * step.im), step);
      const weight = weights[i] / (2 * Math.PI);
      sumRe += weight * term.im;
      sumIm -= weight * term.re;
      size += weight * modulus(term.re, term.im);
    }
    total += size;
    return size;
  };

  for (const { bottom, top, right } of stripsAround(points, parameters)) {
    const count = Math.ceil((top - bottom) / PANEL_LENGTH);
    const height = (top - bottom) / count;
    for (let panel = 0; panel < count; panel++) addPanel(right, bottom + panel * height, { re: 0, im: height });
    for (let [x, size] = [right, Infinity]; size > 1e-18 * total; x -= PANEL_LENGTH) {
      size =
        addPanel(x, top, { re: -PANEL_LENGTH, im: 0 }) +
        addPanel(x - PANEL_LENGTH, bottom, { re: PANEL_LENGTH, im: 0 });
    }
  }
  return total === Infinity
    ? { re: Infinity, im: 0, error: 0 }
    : { re: sumRe, im: sumIm, error: 2 * Number.EPSILON * total };
}
