/** polynomial(z)^power, with coefficients from the constant term up. */
export interface Factor {
  readonly polynomial: readonly number[];
  readonly power: number;
}

/**
 * A product of powers of polynomials in z. Its Taylor coefficients are the weights of a convolution quadrature.
 * @example
 * const grunwaldLetnikov = [{ polynomial: [1, -1], power: 0.5 }]; // (1 − z)^½
 */
export type GeneratingFunction = readonly Factor[];

/** (1 − z)^power. */
export function backwardDifference(power: number): Factor {
  return { polynomial: [1, -1], power };
}

export function multiplyPolynomials(left: readonly number[], right: readonly number[]): number[] {
  const product = new Array<number>(left.length + right.length - 1).fill(0);
  for (const [i, a] of left.entries()) for (const [j, b] of right.entries()) product[i + j] += a * b;
  return product;
}

/** Splits off every root at z = 1, so that all of them share one power of 1 − z. */
function collectDifferences(factors: GeneratingFunction): Factor[] {
  let differencePower = 0;
  const others = factors.map(({ polynomial, power }) => {
    let rest = polynomial;
    const vanishesAtOne = (): boolean => Math.abs(rest.reduce((sum, a) => sum + a)) < 1e-14 * Math.abs(rest[0]);
    while (rest.length > 1 && vanishesAtOne()) {
      let partial = 0;
      rest = rest.slice(0, -1).map((a) => (partial += a));
      differencePower += power;
    }
    return { polynomial: rest, power };
  });
  return [backwardDifference(differencePower), ...others];
}

/**
 * The first Taylor coefficients, in O(count) work. For f = Π Pᵢ^pᵢ, the equation (Π Pᵢ) f′ = (Σ pᵢ Pᵢ′ Π_{j≠i} Pⱼ) f
 * gives a short recurrence. Whole powers are multiplied in afterwards: their roots may lie inside the unit disc, where
 * they would make the recurrence amplify rounding.
 */
export function taylorCoefficients(factors: GeneratingFunction, count: number): Float64Array {
  const collected = collectDifferences(factors);
  const isWhole = ({ power }: Factor): boolean => Number.isInteger(power) && power >= 0;
  let product = [1];
  let slope = [0];
  const series = new Float64Array(count);
  series[0] = 1;
  for (const { polynomial, power } of collected.filter((factor) => !isWhole(factor))) {
    const derivative = polynomial.map((_, degree) => power * (degree + 1) * (polynomial[degree + 1] ?? 0));
    const added = multiplyPolynomials(product, derivative);
    slope = multiplyPolynomials(slope, polynomial).map((a, degree) => a + added[degree]);
    product = multiplyPolynomials(product, polynomial);
    series[0] *= polynomial[0] ** power;
  }
  for (let k = 1; k < count; k++) {
    let sum = 0;
    for (let j = 1; j < product.length && j <= k; j++) sum += (slope[j - 1] - (k - j) * product[j]) * series[k - j];
    series[k] = sum / (k * product[0]);
  }
  for (const { polynomial, power } of collected.filter(isWhole)) {
    for (let repeat = 0; repeat < power; repeat++) {
      for (let k = count - 1; k >= 0; k--) {
        series[k] *= polynomial[0];
        for (let j = 1; j < polynomial.length && j <= k; j++) series[k] += polynomial[j] * series[k - j];
      }
    }
  }
  return series;
}

/** Whether a factor with a negative power vanishes strictly inside the unit disc, by the Schur-Cohn test. */
export function hasPoleInDisc(factors: GeneratingFunction): boolean {
  const hasRoot = (polynomial: readonly number[]): boolean => {
    const degree = polynomial.length - 1;
    if (degree === 0) return false;
    const ratio = polynomial[degree] / polynomial[0];
    if (!(Math.abs(ratio) < 1)) return true;
    return hasRoot(polynomial.slice(0, -1).map((a, k) => a - ratio * polynomial[degree - k]));
  };
  // The disc shrinks a little, so that rounding cannot move a root on the circle into it.
  const shrunk = ({ polynomial }: Factor): number[] => polynomial.map((a, degree) => a * (1 - 1e-9) ** degree);
  return collectDifferences(factors).some((factor) => factor.power < 0 && hasRoot(shrunk(factor)));
}

/** The values at z = e^(iφ) for increasing angles in (0, π), each factor's argument followed continuously. */
export function onUnitCircle(factors: GeneratingFunction, angles: readonly number[]): { re: number; im: number }[] {
  const collected = collectDifferences(factors);
  const phases = collected.map(() => 0);
  return angles.map((angle) => {
    let [modulus, argument] = [1, 0];
    for (const [index, { polynomial, power }] of collected.entries()) {
      const re = polynomial.reduce((sum, a, degree) => sum + a * Math.cos(degree * angle), 0);
      const im = polynomial.reduce((sum, a, degree) => sum + a * Math.sin(degree * angle), 0);
      const principal = Math.atan2(im, re);
      phases[index] = principal + 2 * Math.PI * Math.round((phases[index] - principal) / (2 * Math.PI));
      modulus *= Math.hypot(re, im) ** power;
      argument += power * phases[index];
    }
    return { re: modulus * Math.cos(argument), im: modulus * Math.sin(argument) };
  });
}

/** The coefficients of each Lagrange polynomial of the nodes, from the constant term up. */
export function lagrangePolynomials(nodes: readonly number[]): number[][] {
  return nodes.map((node) => {
    const others = nodes.filter((other) => other !== node);
    const factors = others.map((other) => [-other / (node - other), 1 / (node - other)]);
    return factors.reduce(multiplyPolynomials, [1]);
  });
}
