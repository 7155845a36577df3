import { type Complex, divide } from "../numerics/complex.js";
import { FractimeError } from "../numerics/errors.js";
import { type GeneratingFunction, hasPoleInDisc, onUnitCircle } from "./generating-function.js";
import { type DiscreteOperator, historyPolicy, type Scheme, type TimeTerm } from "./scheme.js";

const ANGLES = 2000;
/** A scheme without a symbol is run for this many steps, from an impulse after its start-up. */
const [RESPONSE_STEPS, IMPULSE_STEP] = [1536, 8];
/** Below this angle the cut-off of that response would show. */
const SMALLEST_MEASURED_ANGLE = 0.05;

/** Half the boundary of an unstable set. */
export interface Locus {
  /** The values of λτ^α at which a mode of D^α u = λu neither grows nor decays, for z = e^(iφ) with φ from 0 to π. */
  readonly upper: readonly Complex[];
  /** Whether the symbol has a pole in the unit disc. Then every large λτ^α is unstable, as for an explicit scheme. */
  readonly isUnstableAtInfinity: boolean;
}

/** A symbol may vanish or grow like a small power at z = −1, so the angles close in on π geometrically. */
function symbolLocus(symbol: GeneratingFunction, angles: readonly number[]): Locus {
  const gap = Math.PI - angles[angles.length - 1];
  const closing = Array.from({ length: 16 }, (_, index) => Math.PI - gap / 2 ** (index + 1));
  return { upper: onUnitCircle(symbol, [...angles, ...closing]), isUnstableAtInfinity: hasPoleInDisc(symbol) };
}

/** The change from step to step of an operator's value after one unit increment: the weights of its levels. */
function levelWeights(operator: DiscreteOperator): number[] {
  const weights: number[] = [];
  for (let index = 0, last = 0; index < RESPONSE_STEPS; index++) {
    const increment = Number(index === IMPULSE_STEP);
    const values = operator.prepare({ index, before: index > 0 ? index - 1 : undefined, start: index, end: index + 1 });
    const value = values.weights[0] * increment + values.past[0][0];
    operator.accept([Float64Array.of(increment)]);
    if (index >= IMPULSE_STEP) weights.push(value - last);
    last = value;
  }
  return weights;
}

/** Σ wₖ e^(ikφ). The weights decay only like k^(−1−α), but a smooth cut-off leaves an error far below a sharp one's. */
function symbolAt(weights: readonly number[], angle: number): Complex {
  const sum = { re: 0, im: 0 };
  for (const [k, weight] of weights.entries()) {
    const kept = weight * Math.exp(-30 * (k / weights.length) ** 8);
    sum.re += kept * Math.cos(k * angle);
    sum.im += kept * Math.sin(k * angle);
  }
  return sum;
}

/** The symbol of the derivative over that of the identity, both measured on the scheme's own operators. */
function measuredLocus(scheme: Scheme, term: TimeTerm, angles: readonly number[]): Locus {
  const history = historyPolicy("auto", 1e-13, RESPONSE_STEPS);
  const stepper = scheme.begin({
    derivatives: [term],
    finalTime: RESPONSE_STEPS,
    steps: RESPONSE_STEPS,
    singularSource: false,
    history,
  });
  const derivative = levelWeights(stepper.operator(term, 1));
  const identity = levelWeights(stepper.operator({ role: "diffusion", orders: [], position: -1 }, 1));
  const measured = angles.filter((angle, index) => angle > SMALLEST_MEASURED_ANGLE && index % 4 === 3);
  return {
    upper: measured.map((angle) => divide(symbolAt(derivative, angle), symbolAt(identity, angle))),
    // The identity's symbol is 1 at z = 1, so it has a root on the way if it is negative at z = −1.
    isUnstableAtInfinity: symbolAt(identity, Math.PI).re < -1e-9,
  };
}

/** The boundary locus of a scheme on equal steps, from its symbol or else from its response to an impulse. */
export function boundaryLocus(scheme: Scheme, order: number, form: "derivative" | "integral"): Locus {
  const angles = Array.from({ length: ANGLES }, (_, index) => (Math.PI * (index + 0.5)) / ANGLES);
  const term: TimeTerm = { role: "rate", position: 0, orders: [{ order, coefficient: 1 }] };
  if (scheme.symbol && form === "derivative") return symbolLocus(scheme.symbol(order), angles);
  if (scheme.symbol) {
    const reciprocal = scheme.symbol(-order).map(({ polynomial, power }) => ({ polynomial, power: -power }));
    return symbolLocus(reciprocal, angles);
  }
  const reason = [
    form === "integral" &&
      `${scheme} has no weights for an integral; leave form out, or use a convolution quadrature such as btTheta`,
    (scheme.stages ?? 1) > 1 &&
      `${scheme} has no single symbol to draw. As a Galerkin method it is stable wherever the equation is`,
    order > scheme.maxOrder && `${scheme} takes orders up to ${scheme.maxOrder}`,
    scheme.refusal?.([term]),
  ].find(Boolean);
  if (reason) throw new FractimeError("INCOMPATIBLE_METHOD", `${reason}.`);
  return measuredLocus(scheme, term, angles);
}
