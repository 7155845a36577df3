import { zeroVectors } from "../../numerics/vectors.js";
import { type LagrangeElement, lagrangeElement } from "./lagrange.js";
import type { Mesh } from "./mesh.js";
import type { ReferenceRule } from "./rules.js";
import { REFERENCE, type Shape } from "./shapes.js";

/** Cells or facets of one shape, by their vertices. */
export interface ShapeBlock {
  readonly shape: Shape;
  readonly vertices: Int32Array;
  readonly congruence?: Int32Array;
}

/** Inverts a matrix of size 1 to 3, stored by rows, and returns its determinant. */
function invert(size: number, matrix: Float64Array, inverse: Float64Array): number {
  if (size === 1) {
    inverse[0] = 1 / matrix[0];
    return matrix[0];
  }
  if (size === 2) {
    const determinant = matrix[0] * matrix[3] - matrix[1] * matrix[2];
    inverse[0] = matrix[3] / determinant;
    inverse[1] = -matrix[1] / determinant;
    inverse[2] = -matrix[2] / determinant;
    inverse[3] = matrix[0] / determinant;
    return determinant;
  }
  for (let row = 0; row < 3; row++) {
    const below = 3 * ((row + 1) % 3);
    const above = 3 * ((row + 2) % 3);
    for (let column = 0; column < 3; column++) {
      const right = (column + 1) % 3;
      const left = (column + 2) % 3;
      inverse[3 * column + row] =
        matrix[below + right] * matrix[above + left] - matrix[below + left] * matrix[above + right];
    }
  }
  const determinant = matrix[0] * inverse[0] + matrix[1] * inverse[3] + matrix[2] * inverse[6];
  for (let entry = 0; entry < 9; entry++) inverse[entry] /= determinant;
  return determinant;
}

/** The map x(ξ) from the reference cell to the cells of a block. `moveTo` picks ξ, and `apply` a cell. */
export class CellMap {
  /** x(ξ). */
  readonly position: Float64Array = new Float64Array(3);
  /** ∂ξₖ/∂xᵢ at k · dimension + i. Not set for facets. */
  readonly inverse: Float64Array = new Float64Array(9);
  private readonly jacobian = new Float64Array(9);
  private readonly values = new Float64Array(8);
  private readonly gradients = new Float64Array(24);
  private readonly element: LagrangeElement;
  private readonly volume: number;

  constructor(
    private readonly coordinates: readonly Float64Array[],
    private readonly block: ShapeBlock,
  ) {
    this.element = lagrangeElement(block.shape, 1);
    this.volume = REFERENCE[block.shape].volume;
  }

  moveTo(reference: ArrayLike<number>): void {
    this.element.evaluate(reference, this.values, this.gradients);
  }

  /** Sets `position` and `inverse`. Returns the cell's size if it were affine with this Jacobian, signed by orientation. */
  apply(cell: number): number {
    const { coordinates, jacobian, values, gradients } = this;
    const { vertices } = this.block;
    const { dimension } = this.element;
    const corners = this.element.lattice.length;
    for (let axis = 0; axis < coordinates.length; axis++) {
      // Differences from the first vertex keep their digits on a mesh far from the origin.
      const origin = coordinates[axis][vertices[cell * corners]];
      let offset = 0;
      for (let k = 0; k < dimension; k++) jacobian[axis * dimension + k] = 0;
      for (let corner = 1; corner < corners; corner++) {
        const edge = coordinates[axis][vertices[cell * corners + corner]] - origin;
        offset += values[corner] * edge;
        for (let k = 0; k < dimension; k++) jacobian[axis * dimension + k] += gradients[corner * dimension + k] * edge;
      }
      this.position[axis] = origin + offset;
    }
    if (dimension === coordinates.length) return this.volume * invert(dimension, jacobian, this.inverse);
    const normal = this.facetNormal();
    return this.volume * Math.hypot(...normal);
  }

  /** After `apply` on a facet: a normal of either direction, as long as the factor by which the map stretches. */
  facetNormal(): number[] {
    if (this.element.dimension === 0) return [1];
    if (this.element.dimension === 1) return [this.jacobian[1], -this.jacobian[0]];
    const [xs, xt, ys, yt, zs, zt] = this.jacobian;
    return [ys * zt - zs * yt, zs * xt - xs * zt, xs * yt - ys * xt];
  }
}

/** A rule carried to every cell of the blocks: all its points, cell after cell, and weights that include the sizes. */
export function mapRule(
  mesh: Pick<Mesh, "coordinates"> & { readonly blocks: readonly ShapeBlock[] },
  ruleOf: (shape: Shape) => ReferenceRule,
): { coordinates: Float64Array[]; weights: Float64Array } {
  const cellsIn = (block: ShapeBlock): number => block.vertices.length / REFERENCE[block.shape].vertices.length;
  const total = mesh.blocks.reduce((sum, block) => sum + cellsIn(block) * ruleOf(block.shape).weights.length, 0);
  const coordinates = zeroVectors(mesh.coordinates.length, total);
  const weights = new Float64Array(total);
  let first = 0;
  for (const block of mesh.blocks) {
    const map = new CellMap(mesh.coordinates, block);
    const rule = ruleOf(block.shape);
    const cells = cellsIn(block);
    for (const [point, reference] of rule.points.entries()) {
      map.moveTo(reference);
      for (let cell = 0; cell < cells; cell++) {
        const index = first + cell * rule.points.length + point;
        weights[index] = rule.weights[point] * Math.abs(map.apply(cell));
        for (let axis = 0; axis < coordinates.length; axis++) coordinates[axis][index] = map.position[axis];
      }
    }
    first += cells * rule.points.length;
  }
  return { coordinates, weights };
}
