import { FractimeError } from "../numerics/errors.js";
import { gaussLegendre, legendreValues } from "../numerics/quadrature.js";
import { reciprocalGamma } from "../numerics/special.js";
import { lagrangePolynomials } from "./generating-function.js";
import { Kernel } from "./history/kernel.js";
import { vectorWeight } from "./history/piece.js";
import { PieceIntegrals } from "./history/piece-integrals.js";
import { hasEqualSteps } from "./mesh.js";
import { historyPolicy, type Scheme, type TimeTerm } from "./scheme.js";

/** Values of a function at increasing times, the first of which is 0. */
export interface Series {
  readonly times: readonly number[];
  readonly values: readonly number[];
}

/** How many derivatives D^order takes: ⌈order⌉, and none for an integral. */
export function wholeDerivatives(order: number): number {
  return Math.max(0, Math.ceil(order));
}

/** The m-th derivative of the polynomial through the `count` samples around interval k, as a function of time. */
function localDerivative({ times, values }: Series, interval: number, count: number, m: number): (t: number) => number {
  const first = Math.max(0, Math.min(interval + 1 - Math.ceil(count / 2), times.length - count));
  const [origin, length] = [times[interval], times[interval + 1] - times[interval]];
  const basis = lagrangePolynomials(times.slice(first, first + count).map((t) => (t - origin) / length));
  let polynomial = basis.map((_, power) =>
    basis.reduce((sum, lagrange, node) => sum + values[first + node] * lagrange[power], 0),
  );
  for (let taken = 0; taken < m; taken++)
    polynomial = polynomial.slice(1).map((a, power) => (a * (power + 1)) / length);
  return (t) => polynomial.reduceRight((sum, a) => (sum * (t - origin)) / length + a, 0);
}

/** u(0), u′(0), ... as far as the order needs, from the first samples. */
export function initialDerivatives(series: Series, order: number): number[] {
  const count = Math.min(series.times.length, wholeDerivatives(order) + 2);
  return Array.from({ length: wholeDerivatives(order) }, (_, m) => localDerivative(series, 0, count, m)(0));
}

/** The Riemann-Liouville derivative of the Taylor polynomial, Σ uⱼ t^(j−α)/Γ(j+1−α), by which it exceeds Caputo's. */
export function derivativeOfTaylor(initial: readonly number[], order: number, t: number): number {
  const terms = initial.map((value, j) => value * reciprocalGamma(j + 1 - order));
  return terms.reduce((sum, term, j) => (term === 0 ? sum : sum + term * t ** (j - order)), 0);
}

/**
 * The Caputo derivative (or integral) at any time of a local interpolant: a broken line for orders up to 1, which is the
 * L1 formula, and cubics or higher above. D^α u = I^(m−α) u^(m) with m = ⌈α⌉ is integrated exactly.
 */
export function interpolatedDerivative(series: Series, order: number): (t: number) => number {
  const m = wholeDerivatives(order);
  const count = Math.min(series.times.length, m <= 1 ? 2 : 2 * m);
  const densities = count - m;
  const integrals = new PieceIntegrals(new Kernel([{ order: order - m + 1, coefficient: 1 }]), 1, densities);
  const { nodes, weights } = gaussLegendre(densities);
  const derivatives = series.times.slice(1).map((_, interval) => localDerivative(series, interval, count, m));
  return (t) => {
    let total = 0;
    for (let interval = 0; series.times[interval] < t && interval < derivatives.length; interval++) {
      const [start, end] = [series.times[interval], Math.min(t, series.times[interval + 1])];
      const slope = new Float64Array(densities);
      for (const [node, x] of nodes.entries()) {
        const value = weights[node] * derivatives[interval](start + x * (end - start));
        for (const [j, legendre] of legendreValues(x, new Float64Array(densities)).entries())
          slope[j] += (2 * j + 1) * legendre * value;
      }
      const piece = { start, end, first: 0, slopes: [slope] };
      total += vectorWeight(piece, 0, integrals.compute(piece, { start: t, end: t, degree: 0 }), 0);
    }
    return total;
  };
}

function checkApplies(scheme: Scheme, term: TimeTerm, times: readonly number[]): void {
  const [{ order }] = term.orders;
  const reasons = [
    (scheme.stages ?? 1) > 1 && `${scheme} needs a polynomial on each step, which samples do not give`,
    order > scheme.maxOrder && `${scheme} takes orders up to ${scheme.maxOrder}`,
    order <= 0 && !scheme.symbol && `${scheme} is a formula for derivatives, not for order ${order}`,
    scheme.needsUniformMesh && !hasEqualSteps(Float64Array.from(times)) && `${scheme} needs equally spaced samples`,
    scheme.refusal?.([term]),
  ];
  const reason = reasons.find(Boolean);
  if (reason)
    throw new FractimeError("INCOMPATIBLE_METHOD", `${reason}. Leave the scheme out, or use btTheta on equal steps.`);
}

/** A scheme's Caputo derivative (or integral) of the samples, at the times where the scheme takes its equations. */
export function schemeDerivative(
  { times, values }: Series,
  order: number,
  initial: readonly number[],
  scheme: Scheme,
): Series {
  const term: TimeTerm = { role: "rate", position: 0, orders: [{ order, coefficient: 1 }] };
  checkApplies(scheme, term, times);
  const steps = times.length - 1;
  const history = historyPolicy("auto", 1e-14, steps);
  const stepper = scheme.begin({ derivatives: [term], finalTime: times[steps], steps, singularSource: true, history });
  const operator = stepper.operator(term, 1);
  const departures = times.map((t, level) => values[level] - derivativeOfTaylor(initial, 0, t));
  const result = { times: [] as number[], values: [] as number[] };
  for (let index = 0, before: number | undefined; index < steps; index = result.times.length) {
    const levels = index === 0 ? (stepper.startingLevels ?? 1) : 1;
    const step = { index, before, start: times[index], end: times[index + levels] };
    const increments = Array.from({ length: levels }, (_, j) =>
      Float64Array.of(departures[index + j + 1] - departures[index + j]),
    );
    const { weights, past } = operator.prepare(step);
    for (const [i, { t }] of stepper.plan(step).nonlinear.entries()) {
      result.times.push(t);
      result.values.push(
        increments.reduce((sum, [increment], j) => sum + weights[i * levels + j] * increment, past[i][0]),
      );
    }
    operator.accept(increments);
    before = step.start;
  }
  return result;
}
