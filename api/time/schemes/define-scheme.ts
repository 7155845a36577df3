import type { WeightedOrder } from "../../equation/equation.js";
import { checkNumber, checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { type Behavior, type Configurable, definePart } from "../../numerics/part.js";
import { VectorStore } from "../../numerics/vector-store.js";
import type { GeneratingFunction } from "../generating-function.js";
import { blendedIdentity } from "../operators/identity.js";
import { linkOrder, reduceOrders } from "../operators/order-reduction.js";
import { collocationPlan } from "../plans.js";
import { type DiscreteOperator, highestOrder, type Scheme, type StageValues, type Step } from "../scheme.js";
import { convolutionQuadrature, type StartingOptions } from "./convolution-quadrature.js";

/** What the weights of one step may depend on. */
export interface WeightsRequest {
  /** The order of the derivative, at most 1. */
  readonly order: number;
  /** The step, counted from 1. */
  readonly n: number;
  /** t₀, ..., tₙ. */
  readonly times: readonly number[];
}

/** A scheme given by its `weights` or by its `generatingFunction`. */
export interface SchemeDefinition {
  readonly name: string;
  /** The order of convergence for smooth solutions, or a function of the derivative's order that gives it. */
  readonly rate: number | ((order: number) => number);
  /** The n weights in D^α u ≈ Σₖ weights[k − 1] · (uᵏ − uᵏ⁻¹), k = 1..n. */
  readonly weights?: (request: WeightsRequest) => ArrayLike<number>;
  /** With `weights`: the equation is taken at tₙ₋₁ + shift · τₙ. Default 1. */
  readonly shift?: (order: number) => number;
  /** With `weights`: whether they hold for equal steps only. Default false. */
  readonly needsUniformMesh?: boolean;
  /** The function whose Taylor coefficients wₖ give D^α u(tₙ) ≈ τ^(−α) Σₖ wₖ uⁿ⁻ᵏ. */
  readonly generatingFunction?: (order: number) => GeneratingFunction;
}

function refuse(name: string, cause: string): never {
  throw new FractimeError("INVALID_ARGUMENT", `The scheme ${quote(name)} ${cause}.`);
}

/** The direct sum with any weights. Nothing is known of their structure, so there is no fast sum. */
function weightedSum(definition: SchemeDefinition, orders: readonly WeightedOrder[], size: number): DiscreteOperator {
  const store = new VectorStore(size, 256);
  const times = [0];
  const values = { weights: new Float64Array(1), past: [new Float64Array(size)] };
  let n = 0;
  return {
    prepare(step: Step): StageValues {
      n = step.index + 1;
      times[n] = step.end;
      const weights = new Float64Array(n);
      for (const { order, coefficient } of orders) {
        const given = definition.weights?.({ order, n, times });
        if (given?.length !== n)
          refuse(definition.name, `must give ${n} weights in step ${n}, but gave ${quote(given)}`);
        for (let k = 0; k < n; k++) {
          if (Number.isFinite(given[k])) weights[k] += coefficient * given[k];
          else refuse(definition.name, `gave ${given[k]} as weight ${k + 1} of step ${n} (t = ${step.end})`);
        }
      }
      values.weights[0] = weights[n - 1];
      values.past[0].fill(0);
      store.accumulate(Int32Array.from(weights.keys()), n - 1, weights, values.past);
      return values;
    },
    accept: (stages) => store.write(n - 1, stages[0]),
  };
}

function fromWeights(definition: SchemeDefinition): Omit<Behavior<Scheme>, "rate"> {
  return {
    maxOrder: Infinity,
    needsUniformMesh: definition.needsUniformMesh ?? false,
    begin(context) {
      const given = definition.shift?.(linkOrder(highestOrder(context.derivatives))) ?? 1;
      const shift = checkNumber(`${definition.name}: shift`, given, { above: 0, max: 1 });
      return {
        plan: (step) => collocationPlan(step, shift),
        operator: (term, size) =>
          reduceOrders(term.orders, {
            derivative: (orders) => weightedSum(definition, orders, size),
            identity: () => blendedIdentity(size, () => shift),
          }),
      };
    },
  };
}

function checkedSymbol({ name, generatingFunction }: SchemeDefinition, order: number): GeneratingFunction {
  const factors = generatingFunction?.(order);
  const isFactor = (factor: GeneratingFunction[number]): boolean =>
    Array.isArray(factor?.polynomial) &&
    factor.polynomial[0] > 0 &&
    [factor.power, ...factor.polynomial].every(Number.isFinite);
  if (Array.isArray(factors) && factors.every(isFactor)) return factors;
  return refuse(
    name,
    "must give a list of { polynomial, power }, each polynomial starting with a positive constant term",
  );
}

/**
 * Makes a scheme of your own, which then works with every space, study and stability plot.
 * @example
 * const euler = defineScheme({
 *   name: "euler",
 *   rate: 1,
 *   generatingFunction: (order) => [{ polynomial: [1, -1], power: order }], // (1 − z)^α
 * });
 * problem().caputo(0.5).scheme(euler).solve();
 */
export function defineScheme(definition: SchemeDefinition): Configurable<Scheme, StartingOptions> {
  checkOptions("defineScheme", definition, [
    "name",
    "rate",
    "weights",
    "shift",
    "needsUniformMesh",
    "generatingFunction",
  ]);
  const { name, rate, weights, generatingFunction } = definition;
  if (typeof name !== "string" || name === "") refuse(name, "needs a name");
  if (typeof rate !== "function") checkNumber(`${name}: rate`, rate, { above: 0 });
  if ((typeof weights === "function") === (typeof generatingFunction === "function")) {
    refuse(name, "needs exactly one of the functions weights and generatingFunction");
  }
  const rateOf = (order: number): number =>
    typeof rate === "number" ? rate : rate(weights ? linkOrder(order) : order);
  const symbol = (order: number): GeneratingFunction => checkedSymbol(definition, order);
  return definePart<Scheme, StartingOptions>("scheme", name, weights ? [] : ["exponents"], (options) => ({
    ...(weights ? fromWeights(definition) : convolutionQuadrature(name, 1, symbol, options)),
    rate: (orders) => Math.min(...orders.map(rateOf)),
    userDefined: true,
  }));
}
