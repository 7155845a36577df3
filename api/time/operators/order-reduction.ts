import type { WeightedOrder } from "../../equation/equation.js";
import type { DiscreteOperator } from "../scheme.js";
import { compose, sumOf } from "./combine.js";

/** The order of each link when D^order is written as ⌈order⌉ equal derivatives. */
export function linkOrder(order: number): number {
  return order / Math.max(1, Math.ceil(order));
}

/** What a scheme for orders up to 1 supplies. */
export interface LowOrderOperators {
  derivative(orders: readonly WeightedOrder[]): DiscreteOperator;
  identity(): DiscreteOperator;
  /** Splits off whole derivatives, D^(α−1) d/dt, which need no history, even for a single order. */
  readonly wholeLinks?: boolean;
}

/**
 * A sum of derivatives of any orders from a scheme for orders up to 1; no orders at all is the identity.
 *
 * Because z starts flat, D^α z = D^(α/2) D^(α/2) z for 1 < α ≤ 2, and likewise with more links. This is the symmetric
 * order reduction of Lyu and Vong (2022): its inner function is no more singular than t^(α/2), so mild grading does.
 * Several orders of one range share whole links instead, and with them one history.
 */
export function reduceOrders(orders: readonly WeightedOrder[], low: LowOrderOperators): DiscreteOperator {
  if (orders.length === 0) return low.identity();
  const linksOf = ({ order }: WeightedOrder): number => Math.max(1, Math.ceil(order));
  const chains = [...new Set(orders.map(linksOf))].map((links) => {
    const group = orders.filter((term) => linksOf(term) === links);
    const inner = group.length === 1 && !low.wholeLinks ? linkOrder(group[0].order) : 1;
    const outer = group.map(({ order, coefficient }) => ({
      order: inner === 1 ? order - (links - 1) : inner,
      coefficient,
    }));
    let chain = low.derivative(outer);
    for (let link = 1; link < links; link++) {
      chain = compose(low.derivative([{ order: inner, coefficient: 1 }]), low.identity(), chain);
    }
    return chain;
  });
  return sumOf(chains);
}

/** Splits a sum of orders up to 2 at order 1. `above` gets the higher ones lowered by 1, to be applied to z′. */
export function splitAtOrderOne(
  orders: readonly WeightedOrder[],
  upTo: (orders: readonly WeightedOrder[]) => DiscreteOperator,
  above: (lowered: readonly WeightedOrder[]) => DiscreteOperator,
): DiscreteOperator {
  const lower = orders.filter(({ order }) => order <= 1);
  const lowered = orders.filter(({ order }) => order > 1).map((term) => ({ ...term, order: term.order - 1 }));
  return sumOf([...(lower.length > 0 ? [upTo(lower)] : []), ...(lowered.length > 0 ? [above(lowered)] : [])]);
}
