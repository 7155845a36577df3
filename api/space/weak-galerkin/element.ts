import { zeroVectors } from "../../numerics/vectors.js";
import type { CellShape } from "../geometry/mesh.js";
import { cellRule, type ReferenceRule } from "../geometry/rules.js";
import { REFERENCE } from "../geometry/shapes.js";
import { intervalBasis, polynomialCount, simplexBasis } from "./simplex-basis.js";
import type { Segment } from "./skeleton.js";

/** Whether the weak gradient takes the interior part's trace projected to the edge polynomials, or as it is. */
export type WeakGradient = "projected" | "classical";

/** The outward normal of each side of the reference cell, times the side's size over the cell's. */
// biome-ignore format: a table
const SCALED_NORMALS: Readonly<Record<number, readonly (readonly number[])[]>> = {
  1: [[-1], [1]],
  2: [[0, -2], [2, 2], [-2, 0]],
};

/**
 * The weak Galerkin element of degree k on the reference cell: P_k inside, P_(k−1) on each edge, and weak gradients in
 * P_(k+1) (Toprakseven and Dinibutun, 2023). All three have orthogonal bases of mean square one, and the interior basis
 * begins that of the gradients, so projections are plain means.
 */
export class WeakElement {
  readonly dimension: number;
  /** The numbers of polynomials inside, on an edge, and in a component of the weak gradient. */
  readonly interior: number;
  readonly perEdge: number;
  readonly modes: number;
  readonly edgeRule: ReferenceRule;
  /** The edge polynomials at each point of that rule. */
  readonly edgeBasis: readonly Float64Array[];
  /** For each reference axis, the matrix (modes × interior) of the interior part's ordinary derivative. */
  readonly derivatives: Float64Array[];

  constructor(
    readonly shape: CellShape,
    readonly degree: number,
    private readonly gradient: WeakGradient,
  ) {
    const { dimension, facetShape, facets } = REFERENCE[shape];
    this.dimension = dimension;
    this.interior = polynomialCount(dimension, degree);
    this.perEdge = dimension === 1 ? 1 : degree;
    this.modes = polynomialCount(dimension, degree + 1);
    this.edgeRule = cellRule(facetShape, { degree: 2 * degree + 5 });
    this.edgeBasis = this.edgeRule.points.map(([along = 0]) => intervalBasis(along, new Float64Array(this.perEdge)));
    // (∂φ, ψ) vanishes unless ψ has a lower degree than φ, and then (φ, ∂ψ) does: only the boundary term is left.
    this.derivatives = zeroVectors(dimension, this.modes * this.interior);
    for (const side of facets.keys()) {
      const traces = this.traces({ side, from: 0, to: 1 });
      for (let order = 1; order <= degree; order++) {
        const lower = polynomialCount(dimension, order - 1);
        for (let column = lower; column < polynomialCount(dimension, order); column++) {
          for (let mode = 0; mode < lower; mode++) {
            const mean = this.edgeMean(traces, mode, traces, column);
            for (const [axis, normal] of SCALED_NORMALS[dimension][side].entries()) {
              this.derivatives[axis][mode * this.interior + column] += normal * mean;
            }
          }
        }
      }
    }
  }

  /** All modes at the reference points, one point after another. */
  tabulate(points: ArrayLike<number>): Float64Array {
    const { dimension, modes } = this;
    const table = new Float64Array((points.length / dimension) * modes);
    for (let point = 0; point * dimension < points.length; point++) {
      const row = table.subarray(point * modes, (point + 1) * modes);
      simplexBasis(dimension, points[point * dimension], points[point * dimension + dimension - 1], row);
    }
    return table;
  }

  /**
   * For each reference axis, the matrix from a cell's unknowns (interior, then edge by edge) to the modes of
   * (∇_w v, q) = (∇v₀, q) + Σ ⟨v_b − π_b v₀, q · n⟩. It maps to other cells as an ordinary gradient does.
   */
  weakGradient(segments: readonly Segment[]): Float64Array[] {
    const { dimension, interior, perEdge, modes, edgeBasis } = this;
    const width = interior + segments.length * perEdge;
    const matrices = zeroVectors(dimension, modes * width);
    for (const [axis, matrix] of matrices.entries()) {
      for (let mode = 0; mode < modes; mode++) {
        matrix.set(this.derivatives[axis].subarray(mode * interior, (mode + 1) * interior), mode * width);
      }
    }
    for (const [index, segment] of segments.entries()) {
      const traces = this.traces(segment);
      const add = (mode: number, column: number, mean: number): void => {
        for (const [axis, normal] of SCALED_NORMALS[dimension][segment.side].entries()) {
          matrices[axis][mode * width + column] += normal * Math.abs(segment.to - segment.from) * mean;
        }
      };
      for (let mode = 0; mode < modes; mode++) {
        const moments = edgeBasis[0].map((_, order) => this.edgeMean(edgeBasis, order, traces, mode));
        for (const [order, moment] of moments.entries()) add(mode, interior + index * perEdge + order, moment);
        for (let column = 0; column < interior; column++) {
          const projected = moments.reduce(
            (sum, moment, order) => sum + moment * this.edgeMean(edgeBasis, order, traces, column),
            0,
          );
          add(mode, column, this.gradient === "projected" ? -projected : -this.edgeMean(traces, mode, traces, column));
        }
      }
    }
    return matrices;
  }

  /** All modes at each point of the edge rule on a segment. */
  private traces({ side, from, to }: Segment): Float64Array[] {
    const { vertices, facets } = REFERENCE[this.shape];
    const [start, end = start] = facets[side].map((corner) => vertices[corner]);
    return this.edgeRule.points.map(([along = 0]) => {
      const fraction = from + along * (to - from);
      return this.tabulate(start.map((coordinate, axis) => coordinate + fraction * (end[axis] - coordinate)));
    });
  }

  /** The mean over an edge of the product of two tabulated functions. */
  private edgeMean(left: readonly Float64Array[], i: number, right: readonly Float64Array[], j: number): number {
    return this.edgeRule.weights.reduce((sum, weight, point) => sum + weight * left[point][i] * right[point][j], 0);
  }
}
