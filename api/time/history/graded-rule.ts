import { gaussLegendre } from "../../numerics/quadrature.js";

const DIGITS = Math.log(1e15);

/**
 * Visits the nodes of a rule on [0, length] for a polynomial of the given degree times a function that is singular
 * at −distance, distance > 0. No panel is longer than its distance from the singularity, and each has as many Gauss
 * points as its Bernstein ellipse asks for. Closed forms of such integrals cancel when length ≪ distance; this does not.
 */
export function visitGradedRule(
  distance: number,
  length: number,
  degree: number,
  leastPoints: number,
  visit: (offset: number, weight: number) => void,
): void {
  for (let from = 0, last = false; !last; ) {
    const reach = distance + from;
    last = length - from <= 1.25 * reach;
    const width = last ? length - from : reach;
    const ellipse = Math.log((4 * reach) / width + 1.8);
    const count = Math.max(leastPoints, Math.ceil((DIGITS / ellipse + degree) / 2 + 0.01));
    const { nodes, weights } = gaussLegendre(count);
    for (let node = 0; node < count; node++) visit(from + width * nodes[node], width * weights[node]);
    from += width;
  }
}
