import { zeroVectors } from "../../numerics/vectors.js";
import { BATCH_POINTS } from "../data-reader.js";
import { mapRule } from "../geometry/cell-map.js";
import { lagrangeElement, type Tabulation, tabulate } from "../geometry/lagrange.js";
import { byAxis } from "../geometry/mesh.js";
import type { ReferenceRule } from "../geometry/rules.js";
import type { QuadratureBatch, Sampler } from "../space.js";
import type { CellGroup, Metrics } from "./cell-group.js";
import { type Gather, gatherKernel } from "./kernels.js";

/** The kernels that read an element at the points of a rule. */
interface Readers {
  readonly basis: Tabulation;
  readonly position: Gather;
  readonly value: Gather;
  /** The reference gradient, `dimension` numbers for each point. */
  slope?: Gather;
}

const readersByRule = new WeakMap<ReferenceRule, Map<number, Readers>>();

function readersOf({ element }: CellGroup, rule: ReferenceRule): Readers {
  const byDegree = readersByRule.get(rule) ?? new Map<number, Readers>();
  readersByRule.set(rule, byDegree);
  if (!byDegree.has(element.degree)) {
    const basis = tabulate(element, rule.points);
    const position = gatherKernel(tabulate(lagrangeElement(element.shape, 1), rule.points).values);
    byDegree.set(element.degree, { basis, position, value: gatherKernel(basis.values) });
  }
  return byDegree.get(element.degree) as Readers;
}

/** A window that moves over the cells of a group and reads functions at their quadrature points. */
export class CellBatch implements Sampler {
  /** The window covers the cells first ≤ cell < first + cells, with `count` points. */
  first = 0;
  cells = 0;
  count = 0;
  /** The most cells that it covers. Facets are few, and all fit. */
  readonly capacity: number;
  readonly pointsPerCell: number;
  readonly metrics: Metrics;
  /** Up to date only after `locate`. */
  readonly coordinates: readonly Float64Array[];
  readonly normals?: readonly Float64Array[];
  private readonly readers: Readers;
  /** For each axis, the first cell of the window for which its coordinates were computed. */
  private readonly locatedAt: number[];
  private slopes?: Float64Array;

  constructor(
    private readonly group: CellGroup,
    rule: ReferenceRule,
  ) {
    const { coordinates, block, normals, cells } = group;
    const perCell = rule.points.length;
    this.pointsPerCell = perCell;
    this.capacity = normals ? cells : Math.min(cells, Math.ceil(BATCH_POINTS / perCell));
    this.metrics = group.metrics(rule);
    this.readers = readersOf(group, rule);
    this.locatedAt = coordinates.map(() => (normals ? 0 : -1));
    // mapRule puts the points of a facet exactly on its side, where data such as sqrt(1 - x) still exist.
    this.coordinates = normals
      ? mapRule({ coordinates, blocks: [block] }, () => rule).coordinates
      : zeroVectors(coordinates.length, this.capacity * perCell);
    this.normals = normals && byAxis(normals, coordinates.length, perCell);
  }

  moveTo(first: number): void {
    this.first = first;
    this.cells = Math.min(this.capacity, this.group.cells - first);
    this.count = this.cells * this.pointsPerCell;
  }

  /** Computes one coordinate of the points. */
  locate(axis: number): void {
    if (this.locatedAt[axis] === this.first) return;
    const { block, coordinates } = this.group;
    this.readers.position(block.vertices, this.first, this.cells, coordinates[axis], this.coordinates[axis]);
    this.locatedAt[axis] = this.first;
  }

  locateAll(): void {
    for (let axis = 0; axis < this.coordinates.length; axis++) this.locate(axis);
  }

  values(unknowns: Float64Array, out: Float64Array): void {
    this.readers.value(this.group.unknowns, this.first, this.cells, unknowns, out);
  }

  gradients(unknowns: Float64Array, out: readonly Float64Array[]): void {
    const { first, cells, pointsPerCell, readers } = this;
    const { dimension } = this.group.element;
    const { entryOf, pointStride, inverses } = this.metrics;
    readers.slope ??= gatherKernel(
      readers.basis.gradients.flatMap((atPoint) =>
        Array.from({ length: dimension }, (_, k) => atPoint.filter((_, index) => index % dimension === k)),
      ),
    );
    this.slopes ??= new Float64Array(this.capacity * pointsPerCell * dimension);
    const { slopes } = this;
    readers.slope(this.group.unknowns, first, cells, unknowns, slopes);
    for (let axis = 0; axis < dimension; axis++) {
      const component = out[axis];
      for (let cell = 0, point = 0; cell < cells; cell++) {
        for (let q = 0; q < pointsPerCell; q++, point++) {
          const column = (entryOf[first + cell] + q * pointStride) * dimension * dimension + axis;
          let sum = inverses[column] * slopes[point * dimension];
          if (dimension > 1) sum += inverses[column + dimension] * slopes[point * dimension + 1];
          if (dimension > 2) sum += inverses[column + 6] * slopes[point * 3 + 2];
          component[point] = sum;
        }
      }
    }
  }
}

function fillWeights({ first, cells, metrics }: CellBatch, fractions: readonly number[], out: Float64Array): void {
  const { entryOf, pointStride, entrySizes } = metrics;
  for (let cell = 0, point = 0; cell < cells; cell++) {
    for (let q = 0; q < fractions.length; q++) {
      out[point++] = fractions[q] * entrySizes[entryOf[first + cell] + q * pointStride];
    }
  }
}

/** Covers the groups with batches of quadrature points. */
export function* quadratureBatches(
  groups: readonly CellGroup[],
  ruleOf: (group: CellGroup) => ReferenceRule,
): Iterable<QuadratureBatch> {
  for (const group of groups) {
    const rule = ruleOf(group);
    const batch = new CellBatch(group, rule);
    const weights = new Float64Array(batch.capacity * batch.pointsPerCell);
    for (let first = 0; first < group.cells; first += batch.capacity) {
      batch.moveTo(first);
      batch.locateAll();
      fillWeights(batch, rule.weights, weights);
      yield {
        count: batch.count,
        coordinates: batch.coordinates.map((values) => values.subarray(0, batch.count)),
        weights: weights.subarray(0, batch.count),
        values: (unknowns, out) => batch.values(unknowns, out),
        gradients: (unknowns, out) => batch.gradients(unknowns, out),
      };
    }
  }
}
