import type { DerivativeDescription, DerivativeKind, Order } from "../equation/description.js";
import { differentiateInTime, type FunctionOfTime } from "../equation/fractional-calculus.js";
import { orderValue } from "../equation/params.js";
import { checkNumber, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { SampledDerivative, type SampleOptions, type Samples } from "./sampled-derivative.js";

/** A derivative that can be read at any time. */
export interface DerivedFunction {
  at(t: number): number;
}

/** A fractional derivative from t = 0. It is the `memory` of a term, and it applies to functions and samples. */
export interface Derivative extends DerivativeDescription {
  /**
   * The derivative of a formula in t (to about 1e-12) or of a callback.
   * @example
   * caputo(1.5).of("t^3").at(1); // 6/Γ(2.5)
   */
  of(f: FunctionOfTime, options?: { readonly params?: Readonly<Record<string, number>> }): DerivedFunction;
  /**
   * The derivative of samples: that of their interpolant, or a scheme's formula applied to them.
   * @example
   * riemannLiouville(-0.5).of({ t: [0, 0.5, 1], u: [0, 0.25, 1] }, { scheme: btTheta }).values;
   */
  of(samples: Samples, options?: SampleOptions): SampledDerivative;
}

/** Returns the value if it can be an order: a finite number or a formula. */
export function checkOrder(owner: string, order: Order): Order {
  if (typeof order === "string" || Number.isFinite(order)) return order;
  const allowed = 'a finite number, or a formula in the parameters such as "1 - alpha"';
  throw new FractimeError("INVALID_ORDER", `${owner}: the order must be ${allowed}, but is ${quote(order)}.`);
}

function derivative(kind: DerivativeKind, order: Order): Derivative {
  checkOrder(kind, order);
  const of = (
    f: FunctionOfTime | Samples,
    options: SampleOptions & { params?: Record<string, number> } = {},
  ): DerivedFunction => {
    const value = checkNumber(`${kind}: the order`, orderValue(order, `the order of ${kind}()`, options?.params ?? {}));
    if (typeof f === "object") return new SampledDerivative(kind, value, f, options);
    checkOptions(`${kind}().of(a function)`, options, ["params"]);
    return { at: differentiateInTime(kind, value, f, options.params) };
  };
  return Object.freeze({ kind, order, of: of as Derivative["of"] });
}

/**
 * The Caputo derivative, D^α u(t) = ∫₀ᵗ (t − s)^(m−α−1) u^(m)(s) ds / Γ(m − α) with m = ⌈α⌉. It is zero on constants.
 * @example
 * caputo(0.9).of("t").at(0.6); // 0.99879
 */
export function caputo(order: Order): Derivative {
  return derivative("caputo", order);
}

/**
 * The Riemann-Liouville derivative, D^α u(t) = dᵐ/dtᵐ ∫₀ᵗ (t − s)^(m−α−1) u(s) ds / Γ(m − α). A negative order integrates.
 * @example
 * riemannLiouville(-0.5).of("t^2 - 1").at(1); // −0.52658
 */
export function riemannLiouville(order: Order): Derivative {
  return derivative("riemannLiouville", order);
}
