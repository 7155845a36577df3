import { FractimeError } from "./errors.js";
import { legendreValues } from "./quadrature.js";
import { reciprocalGamma } from "./special.js";

type RealFunction = (t: number) => number;

/** Functions are sampled on panels at the Gauss-Lobatto nodes, which include the ends, so that no jump goes unseen. */
const DEGREE = 24;
/** The ends of a panel are moved just inside, so that a jump at an end is taken from the inner side. */
const INSIDE = 1 - 1e-15;
const TOLERANCE = 1e-13;
/** Polynomials resolve a function once their last coefficients are this small beside it. */
const RESOLVED = 2e-14;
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
      const value = f(from + (to - from) * Math.min(Math.max(nodes[i], 1 - INSIDE), INSIDE));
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

  /** Adds ∫ f over [from, to]. */
  add(f: RealFunction, from: number, to: number): void {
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
      return;
    }
    if (++this.panels > MOST_PANELS) {
      const advice = "It is too rough, noisy or oscillatory there; smooth it, or give the result in closed form.";
      throw new FractimeError("NO_CONVERGENCE", `The quadrature of a function of time does not settle. ${advice}`);
    }
    // The first estimate stands in for the half that is still to come, so that a jump in the other is not chased forever.
    const expected = Math.abs(part) / 8;
    this.size += expected;
    this.add(f, from, middle);
    this.add(f, middle, to);
    this.size = Math.max(0, this.size - expected);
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
  const noise = (j: number): number => Math.max(2 * panel.tail, (2 * j + 1) * Number.EPSILON * panel.size);
  while (order > 0 && degree > 0 && Math.abs(panel.coefficient(degree)) <= noise(degree)) degree--;
  let [total, rising, reciprocal] = [0, 1, 0];
  for (let j = 0; j <= degree; j++) {
    reciprocal = reciprocal === 0 ? reciprocalGamma(j + 1 - order) : reciprocal / (j - order);
    total += panel.coefficient(j) * rising * reciprocal;
    rising *= order + j + 1;
  }
  return total;
}

/** The last stretch before t, in units of t, with the samples on it and the rounding noise that was found in f. */
interface Stretch {
  readonly width: number;
  readonly panel: Panel;
  readonly noise: number;
}

/**
 * Halves the stretch before t until polynomials resolve f and its derivative `top` on it; both take the lag.
 * Halving must stop at noise, which a derivative amplifies the more the shorter the stretch is. Unlike a jump or a
 * kink, noise also shows in the discarded half, level after level.
 */
function lastStretch(f: RealFunction, top: RealFunction, scale: number): Stretch {
  let noisy: Stretch[] = [];
  for (let [width, size, previous] = [1, scale, Infinity]; ; width /= 2) {
    const plain = new Panel(f, width, 0);
    // The whole of (0, t) is tried first, and is all that a smooth function needs.
    if (width === 1 && !(plain.tail <= RESOLVED * Math.max(scale, plain.size) && plain.size < Infinity)) continue;
    const panel = top === f ? plain : new Panel(top, width, 0);
    size = Math.max(size, plain.size) || Number.MIN_VALUE;
    const topRoughness = panel.tail / Math.max(panel.size, size);
    const roughness = Math.max(plain.tail / size, topRoughness);
    if (width === 1 && !(roughness <= RESOLVED)) continue;
    const hasStalled = roughness < 1e-11 && roughness > previous / 4;
    if (!(roughness > RESOLVED) || hasStalled || width < 1e-14) return { width, panel, noise: 0 };
    const isFaint = topRoughness < 1e-6 && roughness < 1e-2;
    const isEverywhere = isFaint && plain.tail > 0 && new Panel(f, width, width / 2).tail > plain.tail / 50;
    noisy = isEverywhere ? [...noisy, { width, panel, noise: plain.tail }] : [];
    if (noisy.length === 6) return noisy[0];
    previous = roughness;
  }
}

/** Adds ∫ g(v) dv from ln 2 to infinity, where v = ln(t/s) and g ends in exponential decay. */
function addDecaying(integral: Integral, g: RealFunction, t: number): void {
  // It goes on until s is far below both t and 1, and at most until s underflows.
  const [shallowest, deepest] = [Math.max(Math.log(t), 0) + 20, Math.min(Math.log(t), 0) + 700];
  for (let [from, to] = [Math.LN2, 2.5]; ; [from, to] = [to, Math.min(2 * to + 1, deepest)]) {
    integral.add(g, from, to);
    const last = g(to);
    if (!Number.isFinite(integral.value)) return;
    if (to < shallowest && to < deepest) continue;
    const negligible = 1e-3 * TOLERANCE * integral.size;
    if (Math.abs(last) + Math.abs(g(to - 0.7)) <= negligible) return;
    // Once g is a pure exponential, as two measurements of its rate confirm, the rest is known.
    const [rest, check] = [0.2, 0.4].map((share) => (last * share * to) / Math.log(g(to - share * to) / last));
    if (
      rest / last > 0 &&
      Math.abs(rest - check) <= 0.1 * TOLERANCE * (integral.size + Math.abs(rest)) &&
      rest / last < 1e6
    ) {
      integral.value += rest;
      return;
    }
    if (to >= deepest) {
      if (Math.abs(last) > 1e3 * negligible) integral.value = Number.NaN;
      return;
    }
  }
}

/**
 * The Riemann-Liouville derivative of any real order at t > 0: the finite part of ∫₀ᵗ (t−s)^(−order−1) f(s) ds / Γ(−order).
 * `derivatives` holds f and as many of f′, f″, ... as are known; with ⌈order⌉ of them no digits are lost near s = t.
 * `scale` is the size of the values from which f was obtained by cancellation. The result is NaN if the integral
 * diverges at 0.
 */
export function riemannLiouvilleAt(derivatives: readonly RealFunction[], order: number, t: number, scale = 0): number {
  const [f] = derivatives;
  const known = Math.max(0, Math.min(derivatives.length - 1, Math.ceil(order)));
  // From here on, lengths are in units of t.
  const lagged = derivatives.slice(0, known + 1).map((g, j): RealFunction => {
    const unit = t ** j;
    return (lag) => unit * g(t - t * Math.max(lag, Number.EPSILON));
  });
  const { width, panel, noise } = lastStretch(lagged[0], lagged[known], scale);
  let near = derivativeOnPanel(panel, order - known) * width ** (known - order);
  for (let j = 0; j < known; j++)
    near += lagged[j](width * INSIDE) * width ** (j - order) * reciprocalGamma(j + 1 - order);
  const factor = reciprocalGamma(-order);
  if (factor === 0 || width === 1) return near * t ** -order;

  const far = new Integral(scale + Math.abs(near / factor) + (10 * noise) / TOLERANCE);
  for (let lag = width; lag < 0.5; lag *= 2) far.add((r) => r ** (-order - 1) * lagged[0](r), lag, 2 * lag);
  // With s = t·e^(−v), powers of s become exponentials, which polynomials resolve.
  const early = (v: number): number => {
    const s = Math.exp(-v);
    return s * (1 - s) ** (-order - 1) * f(t * s);
  };
  addDecaying(far, early, t);
  return (near + factor * far.value) * t ** -order;
}
