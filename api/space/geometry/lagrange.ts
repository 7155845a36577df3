import { REFERENCE, type Shape, tuples } from "./shapes.js";

/** The polynomials of one degree on a reference cell, with the basis that is nodal on an equally spaced lattice. */
export interface LagrangeElement {
  readonly shape: Shape;
  readonly dimension: number;
  readonly degree: number;
  /** The nodes' reference coordinates times the degree. The vertices come first, in their own order. */
  readonly lattice: readonly (readonly number[])[];
  /** Writes each basis function to values[node], and its reference gradient to gradients[node · dimension + axis]. */
  evaluate(point: ArrayLike<number>, values: Float64Array, gradients: Float64Array): void;
}

/** A basis at some points: values[point][node] and gradients[point][node · dimension + axis]. */
export interface Tabulation {
  readonly values: readonly Float64Array[];
  readonly gradients: readonly Float64Array[];
}

/** offset + slope · ξ. */
interface AffineFunction {
  readonly offset: number;
  readonly slope: readonly number[];
}

/** For each facet, the affine function λ that vanishes on it and is 1 at the far side of the cell. */
function facetDistances(shape: Shape): AffineFunction[] {
  const { dimension, simplex } = REFERENCE[shape];
  const zero = new Array<number>(dimension).fill(0);
  const near = zero.map((_, axis) => ({ offset: 0, slope: zero.with(axis, 1) }));
  const farSlopes = simplex ? [zero.map(() => -1)] : zero.map((_, axis) => zero.with(axis, -1));
  return [...near, ...farSlopes.map((slope) => ({ offset: 1, slope }))];
}

/** The lattice of a degree, vertices first. */
export function latticeOf(shape: Shape, degree: number): number[][] {
  const { dimension, simplex, vertices } = REFERENCE[shape];
  const corners = vertices.map((vertex) => vertex.map((coordinate) => coordinate * degree));
  const cornerNames = new Set(corners.map(String));
  const inside = (node: number[]): boolean => !simplex || node.reduce((sum, step) => sum + step, 0) <= degree;
  const all = tuples(new Array(dimension).fill(degree + 1));
  return [...corners, ...all.filter((node) => inside(node) && !cornerNames.has(String(node)))];
}

/**
 * Silvester's product form, which serves simplices and cubes alike: the function of a node that lies k lattice planes
 * from a facet has the factors (degree · λ − m)/(m + 1), m < k, for that facet.
 */
function createElement(shape: Shape, degree: number): LagrangeElement {
  const { dimension } = REFERENCE[shape];
  const lattice = latticeOf(shape, degree);
  const distances = facetDistances(shape);
  const factors = lattice.map((node) =>
    distances.flatMap(({ offset, slope }) => {
      const planes = slope.reduce((sum, rate, axis) => sum + rate * node[axis], offset * degree);
      return Array.from({ length: planes }, (_, m) => ({
        offset: (degree * offset - m) / (m + 1),
        slope: Float64Array.from(slope, (rate) => (degree * rate) / (m + 1)),
      }));
    }),
  );
  const evaluate = (point: ArrayLike<number>, values: Float64Array, gradients: Float64Array): void => {
    for (let node = 0; node < factors.length; node++) {
      const first = node * dimension;
      let product = 1;
      for (let axis = 0; axis < dimension; axis++) gradients[first + axis] = 0;
      for (const { offset, slope } of factors[node]) {
        let factor = offset;
        for (let axis = 0; axis < dimension; axis++) factor += slope[axis] * point[axis];
        for (let axis = 0; axis < dimension; axis++) {
          gradients[first + axis] = gradients[first + axis] * factor + product * slope[axis];
        }
        product *= factor;
      }
      values[node] = product;
    }
  };
  return { shape, dimension, degree, lattice, evaluate };
}

const elements = new Map<string, LagrangeElement>();

/** The Lagrange element of a shape and degree. That of degree 1 also maps the reference cell to a cell. */
export function lagrangeElement(shape: Shape, degree: number): LagrangeElement {
  const key = `${shape} ${degree}`;
  const element = elements.get(key) ?? createElement(shape, degree);
  elements.set(key, element);
  return element;
}

/** The element's basis at the given reference points. */
export function tabulate(element: LagrangeElement, points: readonly (readonly number[])[]): Tabulation {
  const values = points.map(() => new Float64Array(element.lattice.length));
  const gradients = points.map(() => new Float64Array(element.lattice.length * element.dimension));
  for (const [index, point] of points.entries()) element.evaluate(point, values[index], gradients[index]);
  return { values, gradients };
}
