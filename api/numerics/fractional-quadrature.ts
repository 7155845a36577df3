import { FractimeError } from "./errors.js";
import { legendreValues } from "./quadrature.js";
import { reciprocalGamma } from "./special.js";

type RealFunction = (t: number) => number;

/** Functions are sampled on panels at the Gauss-Lobatto nodes, which include the ends, so that no jump goes unseen. */
const DEGREE = 24;
const TOLERANCE = 1e-13;
const MOST_PANELS = 200_000;

interface Lobatto {
  readonly nodes: Float64Array;
  /** Row j gives the j-th Legendre coefficient of the interpolant from its values; row 0 holds the weights. */
  readonly transform: readonly Float64Array[];
}

let rule: Lobatto | undefined;

function lobatto(): Lobatto {
  if (rule) return rule;
  const legendre = (x: number): Float64Array => legendreValues(x, new Float64Array(DEGREE + 1));
  const nodes = new Float64Array(DEGREE + 1).map((_, index) => {
    let x = Math.sin((Math.PI * index) / (2 * DEGREE)) ** 2;
    for (let iteration = 0; iteration < 12; iteration++) {
      const values = legendre(x);
      x -= ((2 * x - 1) * values[DEGREE] - values[DEGREE - 1]) / (2 * (DEGREE + 1) * values[DEGREE]);
    }
    return x;
  });
  const values = Array.from(nodes, legendre);
  const transform = Array.from(nodes, (_, j) =>
    nodes.map(
      (_, i) => ((j < DEGREE ? 2 * j + 1 : DEGREE) * values[i][j]) / (DEGREE * (DEGREE + 1) * values[i][DEGREE] ** 2),
    ),
  );
  rule = { nodes, transform };
  return rule;
}

/** A function sampled on an interval. */
class Panel {
  private readonly values: number[] = [];
  /** The largest sample, in size. */
  readonly size: number = 0;

  constructor(f: RealFunction, from: number, to: number) {
    const { nodes } = lobatto();
    for (let i = 0; i <= DEGREE; i++) {
      // The ends are moved just inside, so that a jump at an end is taken from the inner side.
      const value = f(from + (to - from) * Math.min(Math.max(nodes[i], 1e-15), 1 - 1e-15));
      this.values.push(value);
      this.size = Math.max(this.size, Math.abs(value));
    }
  }

  coefficient(j: number): number {
    const row = lobatto().transform[j];
    let total = 0;
    for (let i = 0; i <= DEGREE; i++) total += row[i] * this.values[i];
    return total;
  }

  /** The size of the last Legendre coefficients: how far the interpolant is from the function. */
  get tail(): number {
    return (Math.abs(this.coefficient(DEGREE)) + Math.abs(this.coefficient(DEGREE - 1))) / 2;
  }
}

/** Adds up integrals by bisection, each to a tolerance relative to the size of all that has been added. */
class Integral {
  value = 0;
  private panels = 0;

  constructor(public size: number = 0) {}

  /** Adds ∫ f over [from, to], and returns a bound on ∫ |f| there. */
  add(f: RealFunction, from: number, to: number): number {
    const panel = new Panel(f, from, to);
    const [width, middle] = [to - from, (from + to) / 2];
    const part = panel.coefficient(0) * width;
    const isResolved = panel.tail * width <= TOLERANCE * (this.size + Math.abs(part));
    if (
      isResolved ||
      !Number.isFinite(part + this.size) ||
      width <= 4 * Number.EPSILON * Math.abs(middle) ||
      width < 1e-200
    ) {
      this.value += part;
      this.size += Math.abs(part);
      return panel.size * width;
    }
    if (++this.panels > MOST_PANELS) {
      const advice = "It is too rough, noisy or oscillatory there; smooth it, or give the result in closed form.";
      throw new FractimeError("NO_CONVERGENCE", `The quadrature of a function of time does not settle. ${advice}`);
    }
    // The first estimate stands in for the half that is still to come, so that a jump in the other is not chased forever.
    const expected = Math.abs(part) / 8;
    this.size += expected;
    const bound = this.add(f, from, middle) + this.add(f, middle, to);
    this.size = Math.max(0, this.size - expected);
    return bound;
  }
}

/** ∫ f over [from, to] to about 1e-13, for f that is piecewise smooth. */
export function integrate(f: RealFunction, from: number, to: number): number {
  const integral = new Integral();
  integral.add(f, from, to);
  return integral.value;
}

/**
 * The derivative of any order, from the start of a panel of unit width to its end, of the panel's interpolant. For the
 * shifted Legendre polynomial Pⱼ it is (order + 1)(order + 2)…(order + j) / Γ(j + 1 − order).
 */
function derivativeOnPanel(panel: Panel, order: number): number {
  // A derivative amplifies the high coefficients, so those that are only rounding noise are left out.
  let degree = DEGREE;
  const noise = Math.max(2 * panel.tail, 8 * Number.EPSILON * panel.size);
  while (order > 0 && degree > 0 && Math.abs(panel.coefficient(degree)) <= noise) degree--;
  let [total, rising, reciprocal] = [0, 1, 0];
  for (let j = 0; j <= degree; j++) {
    reciprocal = reciprocal === 0 ? reciprocalGamma(j + 1 - order) : reciprocal / (j - order);
    total += panel.coefficient(j) * rising * reciprocal;
    rising *= order + j + 1;
  }
  return total;
}

/**
 * The Riemann-Liouville derivative of any real order at t > 0, as the finite part of ∫₀ᵗ (t−s)^(−order−1) f(s) ds / Γ(−order).
 * `derivatives` holds f and as many of f′, f″, ... as are known; with ⌈order⌉ of them no digits are lost near s = t.
 * `noise` is the size of the values from which f was obtained by cancellation. The result is NaN if the integral
 * diverges at 0.
 */
export function riemannLiouvilleAt(derivatives: readonly RealFunction[], order: number, t: number, noise = 0): number {
  const [f] = derivatives;
  const known = Math.max(0, Math.min(derivatives.length - 1, Math.ceil(order)));
  // Lengths are in units of t. The last stretch before t is halved until polynomials resolve the function on it.
  const before = (g: RealFunction) => (lag: number) => g(t - t * Math.max(lag, Number.EPSILON));
  let width = 1;
  let last: Panel;
  let size = noise;
  for (let previous = Infinity; ; ) {
    width /= 2;
    const plain = new Panel(before(f), width, 0);
    last = known > 0 ? new Panel(before(derivatives[known]), width, 0) : plain;
    size = Math.max(size, plain.size);
    const slopeSize = Math.max(last.size, size / t ** known);
    const roughness = Math.max(plain.tail / (size || 1), last.tail / (slopeSize || 1));
    // Where halving no longer helps, what is left is the rounding noise of the function itself.
    const isNoise = roughness < 1e-11 && roughness > previous / 4;
    if (!(roughness > 2e-14) || isNoise || width < 1e-14) break;
    previous = roughness;
  }
  let near = derivativeOnPanel(last, order - known) * t ** known * width ** (known - order);
  for (let j = 0; j < known; j++) {
    near += derivatives[j](t - t * width) * t ** j * width ** (j - order) * reciprocalGamma(j + 1 - order);
  }
  const factor = reciprocalGamma(-order);
  if (factor === 0) return near * t ** -order;

  const far = new Integral(noise + Math.abs(near / factor));
  for (let lag = width; lag < 0.5; lag *= 2) far.add((r) => r ** (-order - 1) * f(t - t * r), lag, 2 * lag);
  // With s = t·e^(−v), powers of s become exponentials, which polynomials resolve.
  const early = (v: number): number => {
    const s = Math.exp(-v);
    return s * (1 - s) ** (-order - 1) * f(t * s);
  };
  const deepest = Math.log(t) + 700;
  for (let [from, to] = [Math.LN2, 2.5]; ; [from, to] = [to, Math.min(2 * to + 1, deepest)]) {
    far.add(early, from, to);
    const beyond = Math.abs(early(to)) + Math.abs(early(to - 0.7));
    if (!Number.isFinite(far.value) || (to > 20 && beyond <= 1e-3 * TOLERANCE * far.size)) break;
    if (to >= deepest)
      return beyond <= 1e3 * TOLERANCE * far.size ? (near + factor * far.value) * t ** -order : Number.NaN;
  }
  return (near + factor * far.value) * t ** -order;
}
