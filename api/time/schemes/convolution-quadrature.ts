import { checkNumber, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Behavior } from "../../numerics/part.js";
import type { GeneratingFunction } from "../generating-function.js";
import { convolution, incrementWeights, responseTo } from "../operators/convolution.js";
import { levelIdentity } from "../operators/identity.js";
import { startingCondition, withStartingWeights } from "../operators/starting-weights.js";
import { collocationPlan, levelsPlan } from "../plans.js";
import type { DiscreteOperator, Scheme, SchemeContext, Step, Stepper, TimeTerm } from "../scheme.js";

/** The option that every convolution quadrature at the new level has. */
export interface StartingOptions {
  /** Powers t^σ, σ > 0, on which starting weights make the formula exact, such as `[0.5, 1]`. Default: none. */
  readonly exponents?: readonly number[];
}

const MAX_EXPONENTS = 16;
/** Starting weights carry rounding errors of about the condition number times 1e-16, which then grow with n. */
const ILL_CONDITIONED = 1e7;

function checkExponents(owner: string, exponents: unknown = []): number[] {
  if (!Array.isArray(exponents) || exponents.length > MAX_EXPONENTS || new Set(exponents).size < exponents.length) {
    const allowed = `a list of at most ${MAX_EXPONENTS} different powers`;
    throw new FractimeError("INVALID_ARGUMENT", `${owner}: exponents must be ${allowed}, but is ${quote(exponents)}.`);
  }
  return exponents.map((exponent) => checkNumber(`${owner}: each of the exponents`, exponent, { above: 0 }));
}

/** A scheme's response to the constant 1, which its sums meet from the first level on, never at t₀. */
export function stepResponse(
  operator: (term: TimeTerm, size: number) => DiscreteOperator,
): (term: TimeTerm) => (step: Step) => number[] {
  return (term) => responseTo(operator(term, 1), () => 1);
}

/** The symbol of a term's derivative of the given order; a negative order is an integral. */
export type TermSymbol = (order: number, position: number) => GeneratingFunction;

/** Convolution quadrature at the new level: D^α u(tₙ) ≈ τ^(−α) Σⱼ wₙ₋ⱼ (uʲ − Taylor polynomial), Σ wₖ zᵏ = symbol(α). */
function convolutionStepper(symbol: TermSymbol, exponents: readonly number[], context: SchemeContext): Stepper {
  const levels = Math.max(1, exponents.length);
  if (levels > context.steps) {
    const cause = `${levels} starting weights need at least as many steps, but there are ${context.steps}.`;
    throw new FractimeError("INCOMPATIBLE_METHOD", `${cause} Take more steps or fewer exponents.`);
  }
  const operator = ({ orders, position }: TimeTerm, size: number): DiscreteOperator => {
    if (orders.length === 0) return levelIdentity(size, levels);
    const weights = incrementWeights(orders, (order) => symbol(order, position), context);
    if (exponents.length === 0) return convolution(weights, size, context.history);
    return withStartingWeights(weights, orders, exponents, size, context);
  };
  return {
    startingLevels: levels,
    plan: (step) => (step.index === 0 && levels > 1 ? levelsPlan(step, levels) : collocationPlan(step, 1)),
    operator,
    constantResponse: exponents.length === 0 ? stepResponse(operator) : undefined,
  };
}

/** All of a convolution quadrature that follows from its symbol and its order of convergence. */
export function convolutionQuadrature(
  name: string,
  rate: number,
  symbol: TermSymbol,
  options: StartingOptions,
): Behavior<Scheme> {
  const exponents = checkExponents(name, options.exponents);
  return {
    maxOrder: Infinity,
    needsUniformMesh: true,
    rate: () => rate,
    start: { exponents },
    symbol: (order) => symbol(order, 0),
    warnings(): string[] {
      const condition = exponents.length > 1 ? startingCondition(exponents) : 1;
      if (condition < ILL_CONDITIONED) return [];
      const cause = `The system for the starting weights is ill-conditioned (about ${condition.toExponential(0)})`;
      return [`${cause}, so rounding may spoil the result. Use fewer exponents, or ones further apart.`];
    },
    begin: (context) => convolutionStepper(symbol, exponents, context),
  };
}
