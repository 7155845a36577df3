/** A quadrature rule on [0, 1], with increasing nodes. */
export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** Fills `out` with the shifted Legendre polynomials P₀(x), P₁(x), ... on [0, 1], where Pⱼ(1) = 1. */
export function legendreValues(x: number, out: Float64Array): Float64Array {
  const centered = 2 * x - 1;
  out[0] = 1;
  if (out.length > 1) out[1] = centered;
  for (let j = 2; j < out.length; j++) out[j] = ((2 * j - 1) * centered * out[j - 1] - (j - 1) * out[j - 2]) / j;
  return out;
}

/** The three-term recurrence of the orthonormal polynomials for the weight x^power on [0, 1]. */
function jacobiRecurrence(count: number, power: number): { diagonal: Float64Array; coupling: Float64Array } {
  const diagonal = new Float64Array(count);
  const coupling = new Float64Array(count + 1);
  for (let k = 0; k < count; k++) {
    const sum = 2 * k + power;
    diagonal[k] = k === 0 ? (power + 1) / (power + 2) : (1 + (power * power) / (sum * (sum + 2))) / 2;
    coupling[k + 1] = ((k + 1) * (k + 1 + power)) / ((sum + 2) * Math.sqrt((sum + 1) * (sum + 3)));
  }
  return { diagonal, coupling };
}

/**
 * The Gauss rule for ∫₀¹ x^power f(x) dx, power > −1; exact for polynomials f of degree below 2·count.
 * Nodes are the eigenvalues of the Jacobi matrix, found by Sturm bisection; weights are Christoffel numbers.
 */
export function gaussJacobi(count: number, power: number): Rule {
  const { diagonal, coupling } = jacobiRecurrence(count, power);
  const nodesBelow = (x: number): number => {
    let below = 0;
    let pivot = 1;
    for (let k = 0; k < count; k++) {
      pivot = diagonal[k] - x - (coupling[k] * coupling[k]) / pivot || Number.MIN_VALUE;
      if (pivot < 0) below++;
    }
    return below;
  };
  const nodes = new Float64Array(count).map((_, index) => {
    let [low, high] = [0, 1];
    for (let middle = 0.5; middle > low && middle < high; middle = (low + high) / 2) {
      if (nodesBelow(middle) > index) high = middle;
      else low = middle;
    }
    return high;
  });
  const weights = nodes.map((x) => {
    let [previous, current, squares] = [0, 1, 0];
    for (let k = 0; k < count; k++) {
      squares += current * current;
      const next = ((x - diagonal[k]) * current - coupling[k] * previous) / coupling[k + 1];
      previous = current;
      current = next;
    }
    return 1 / ((power + 1) * squares);
  });
  return { nodes, weights };
}

const gaussRules: Rule[] = [];

/** The Gauss-Legendre rule on [0, 1]. The result is shared: do not write to it. */
export function gaussLegendre(count: number): Rule {
  gaussRules[count] ??= gaussJacobi(count, 0);
  return gaussRules[count];
}
