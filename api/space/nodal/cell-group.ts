import type { Facet } from "../geometry/boundary.js";
import { CellMap, type ShapeBlock } from "../geometry/cell-map.js";
import { type LagrangeElement, lagrangeElement, tabulate } from "../geometry/lagrange.js";
import type { Lattice } from "../geometry/lattice.js";
import type { Mesh } from "../geometry/mesh.js";
import type { ReferenceRule } from "../geometry/rules.js";
import { centroid, REFERENCE } from "../geometry/shapes.js";

/** The Jacobians of a group's cells: one entry for each class of congruent cells, affine cell or quadrature point. */
export interface Metrics {
  /** Point q of a cell has the entry entryOf[cell] + q · pointStride. */
  readonly entryOf: Int32Array;
  readonly pointStride: 0 | 1;
  /** The size of each cell. If `pointStride` is 1 these are all 1, and `entrySizes` counts instead. */
  readonly cellSizes: Float64Array;
  readonly entrySizes: Float64Array;
  /** For each entry, ∂ξₖ/∂xᵢ at k · dimension + i. */
  readonly inverses: Float64Array;
}

/** Cells, or boundary facets, of one shape, with their element and unknowns. */
export class CellGroup {
  readonly cells: number;
  private affineMetrics?: Metrics;
  private readonly pointMetrics = new Map<ReferenceRule, Metrics>();

  constructor(
    readonly coordinates: readonly Float64Array[],
    readonly block: ShapeBlock,
    readonly element: LagrangeElement,
    readonly unknowns: Int32Array,
    /** For facets, the outward normal of each. */
    readonly normals?: readonly (readonly number[])[],
  ) {
    this.cells = unknowns.length / element.lattice.length;
  }

  metrics(rule: ReferenceRule): Metrics {
    const { simplex, vertices } = REFERENCE[this.block.shape];
    if (simplex || this.block.congruence) {
      this.affineMetrics ??= this.measure([centroid(vertices)], 0);
      return this.affineMetrics;
    }
    const metrics = this.pointMetrics.get(rule) ?? this.measure(rule.points, 1);
    this.pointMetrics.set(rule, metrics);
    return metrics;
  }

  private measure(points: ReferenceRule["points"], pointStride: 0 | 1): Metrics {
    const { cells } = this;
    const entryOf = this.block.congruence ?? new Int32Array(cells).map((_, cell) => cell * points.length);
    let entries = 0;
    for (let cell = 0; cell < cells; cell++) entries = Math.max(entries, entryOf[cell] + points.length);
    const area = this.element.dimension ** 2;
    const entrySizes = new Float64Array(entries);
    const inverses = new Float64Array(entries * area);
    const cellSizes = new Float64Array(cells);
    const map = new CellMap(this.coordinates, this.block);
    for (const [point, reference] of points.entries()) {
      map.moveTo(reference);
      for (let cell = 0; cell < cells; cell++) {
        const entry = entryOf[cell] + point;
        if (entrySizes[entry] === 0) {
          entrySizes[entry] = Math.abs(map.apply(cell));
          for (let k = 0; k < area; k++) inverses[entry * area + k] = map.inverse[k];
        }
        cellSizes[cell] = pointStride === 0 ? entrySizes[entry] : 1;
      }
    }
    return { entryOf, pointStride, cellSizes, entrySizes, inverses };
  }
}

/** One group for each block of a mesh. */
export function cellGroups(mesh: Mesh, { degree, nodes }: Pick<Lattice, "degree" | "nodes">): CellGroup[] {
  return mesh.blocks.map(
    (block, index) => new CellGroup(mesh.coordinates, block, lagrangeElement(block.shape, degree), nodes[index]),
  );
}

/** For each facet of a cell, the cell's nodes on it, in the order of the facet's own element. */
function traceNodes({ shape, degree, lattice }: LagrangeElement): number[][] {
  const { facets, facetShape, vertices } = REFERENCE[shape];
  const points = lagrangeElement(facetShape, degree).lattice.map((node) => node.map((step) => step / degree));
  const { values } = tabulate(lagrangeElement(facetShape, 1), points);
  return facets.map((corners) =>
    values.map((weights) => {
      const along = (axis: number): number =>
        corners.reduce((sum, corner, k) => sum + degree * weights[k] * vertices[corner][axis], 0);
      return lattice.findIndex((node) => node.every((step, axis) => step === Math.round(along(axis))));
    }),
  );
}

/** Facets of the cells of the given groups, as a group of their own that carries the traces of the cells' functions. */
export function facetGroup(groups: readonly CellGroup[], facets: readonly Facet[]): CellGroup {
  const shape = REFERENCE[groups[0].block.shape].facetShape;
  const traces = groups.map((group) => traceNodes(group.element));
  const unknowns = facets.flatMap(({ block, cell, local }) => {
    const { element, unknowns: all } = groups[block];
    return traces[block][local].map((node) => all[cell * element.lattice.length + node]);
  });
  return new CellGroup(
    groups[0].coordinates,
    { shape, vertices: Int32Array.from(facets.flatMap((facet) => facet.vertices)) },
    lagrangeElement(shape, groups[0].element.degree),
    Int32Array.from(unknowns),
    facets.map((facet) => facet.normal),
  );
}
