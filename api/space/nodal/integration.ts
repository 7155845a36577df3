import { type LagrangeElement, type Tabulation, tabulate } from "../geometry/lagrange.js";
import type { ReferenceRule } from "../geometry/rules.js";
import { VALUE } from "../products.js";
import type { Integrand } from "./integrands.js";
import { type Scatter, scatterKernel } from "./kernels.js";

/**
 * A rule with the trial and test functions at its points. Finite elements, finite volumes and finite differences
 * differ in these tables alone.
 */
export interface Integration {
  readonly element: LagrangeElement;
  readonly rule: ReferenceRule;
  readonly trial: Tabulation;
  readonly test: Tabulation;
}

/** Makes a function of an element and a rule remember its results, and so the kernels that are compiled from them. */
export function remembered(
  build: (element: LagrangeElement, rule: ReferenceRule) => Integration,
): (element: LagrangeElement, rule: ReferenceRule) => Integration {
  const known = new Map<ReferenceRule, Map<LagrangeElement, Integration>>();
  return (element, rule) => {
    const byElement = known.get(rule) ?? new Map<LagrangeElement, Integration>();
    const integration = byElement.get(element) ?? build(element, rule);
    known.set(rule, byElement.set(element, integration));
    return integration;
  };
}

/** Galerkin's method: the test functions are the trial functions. */
export const galerkin: (element: LagrangeElement, rule: ReferenceRule) => Integration = remembered((element, rule) => {
  const basis = tabulate(element, rule.points);
  return { element, rule, trial: basis, test: basis };
});

/** The kernels that integrate one integrand by one integration. */
export class Contraction {
  readonly componentCount: number;
  /** Whether the components are the same at all points, as the gradients of linear elements are. */
  readonly uniform: boolean;
  /** products[row][point][component], with a row for each entry of the cell's vector or matrix. */
  private readonly products: number[][][];
  private readonly weights: readonly number[];
  private pointKernel?: Scatter;
  private cellKernel?: Scatter;

  constructor({ element, rule, trial, test }: Integration, integrand: Integrand) {
    const { dimension, lattice } = element;
    const components = integrand.components(Array.from({ length: dimension }, (_, axis) => axis));
    const read = (basis: Tabulation, point: number, node: number, axis: number): number =>
      axis === VALUE ? basis.values[point][node] : basis.gradients[point][node * dimension + axis];
    const productsOf = (row: number, column?: number): number[][] =>
      rule.points.map((_, point) =>
        components.map((pairs) =>
          pairs.reduce((sum, [testAxis, trialAxis]) => {
            const trialFactor = column === undefined ? 1 : read(trial, point, column, trialAxis);
            return sum + read(test, point, row, testAxis) * trialFactor;
          }, 0),
        ),
      );
    this.products = lattice.flatMap((_, row) =>
      integrand.bilinear ? lattice.map((_, column) => productsOf(row, column)) : [productsOf(row)],
    );
    this.weights = rule.weights;
    this.componentCount = components.length;
    this.uniform = this.products.every((row) =>
      row.every((atPoint) => atPoint.every((entry, k) => entry === row[0][k])),
    );
  }

  /** Takes factors for each point. */
  get byPoint(): Scatter {
    this.pointKernel ??= scatterKernel(
      this.products.map((row) => row.flatMap((atPoint, point) => atPoint.map((entry) => this.weights[point] * entry))),
    );
    return this.pointKernel;
  }

  /** Takes factors for each cell: the sum over the points is done in the table. */
  get byCell(): Scatter {
    this.cellKernel ??= scatterKernel(
      this.products.map((row) =>
        row[0].map((_, k) => row.reduce((sum, atPoint, point) => sum + this.weights[point] * atPoint[k], 0)),
      ),
    );
    return this.cellKernel;
  }
}

const contractions = new WeakMap<Integration, Map<Integrand, Contraction>>();

/** The kernels of an integrand, built on first use. */
export function contractionOf(integration: Integration, integrand: Integrand): Contraction {
  let byIntegrand = contractions.get(integration);
  if (!byIntegrand) {
    byIntegrand = new Map();
    contractions.set(integration, byIntegrand);
  }
  if (!byIntegrand.has(integrand)) byIntegrand.set(integrand, new Contraction(integration, integrand));
  return byIntegrand.get(integrand) as Contraction;
}
