import type { SparseMatrix } from "../../numerics/linear/types.js";
import { zeroVectors } from "../../numerics/vectors.js";
import type { DataPoints } from "../data-reader.js";
import { byAxis } from "../geometry/mesh.js";
import { positionsIn } from "../geometry/pattern.js";
import type { WeakCells } from "./cells.js";
import { pointReader } from "./readers.js";

/** Some edges with their quadrature points. Functions are read and tested by their edge parts. */
export class EdgeSet implements DataPoints {
  readonly count: number;
  readonly coordinates: Float64Array[];
  readonly normals?: Float64Array[];
  /** The unknowns of the edges, one edge after another. */
  readonly unknowns: Int32Array;
  private readonly lengths: Float64Array;

  constructor(
    private readonly cells: WeakCells,
    edges: readonly number[],
    normals?: readonly (readonly number[])[],
  ) {
    const { dimension, perEdge, edgeRule } = cells.element;
    const { ends } = cells.skeleton;
    const { coordinates } = cells.mesh;
    const perRule = edgeRule.weights.length;
    this.count = edges.length * perRule;
    this.unknowns = new Int32Array(edges.length * perEdge).map(
      (_, at) => cells.firstOnEdge(edges[Math.floor(at / perEdge)]) + (at % perEdge),
    );
    this.coordinates = zeroVectors(dimension, this.count);
    this.normals = normals && byAxis(normals, dimension, perRule);
    this.lengths = Float64Array.from(edges, (edge, index) => {
      const spans = coordinates.map((values) => values[ends[2 * edge + 1]] - values[ends[2 * edge]]);
      for (const [point, [along = 0]] of edgeRule.points.entries()) {
        for (let axis = 0; axis < dimension; axis++) {
          this.coordinates[axis][index * perRule + point] = coordinates[axis][ends[2 * edge]] + along * spans[axis];
        }
      }
      return dimension === 1 ? 1 : Math.hypot(...spans);
    });
  }

  values(unknowns: Float64Array, out: Float64Array): void {
    out.fill(0, 0, this.count);
    this.eachMode((at, point, mode) => {
      out[point] += mode * unknowns[this.unknowns[at]];
    });
  }

  gradients(unknowns: Float64Array, out: readonly Float64Array[]): void {
    pointReader(this.cells, this.coordinates).fluxes(unknowns, out);
  }

  /** Writes π_b g, in the order of `unknowns`. */
  project(g: Float64Array, out: Float64Array): void {
    out.fill(0, 0, this.unknowns.length);
    this.eachMode((at, point, mode, share) => {
      out[at] += share * mode * g[point];
    });
  }

  /** out += scale · ∫ g v_b. */
  addLoad(g: Float64Array, scale: number, out: Float64Array): void {
    const { perEdge } = this.cells.element;
    this.eachMode((at, point, mode, share) => {
      out[this.unknowns[at]] += scale * this.lengths[Math.floor(at / perEdge)] * share * mode * g[point];
    });
  }

  /** matrix += ∫ c u_b v_b. */
  addMass(c: Float64Array, matrix: SparseMatrix): void {
    const { perEdge, edgeBasis } = this.cells.element;
    const positions = positionsIn(matrix.pattern, { perCell: perEdge, unknowns: this.unknowns });
    this.eachMode((at, point, mode, share) => {
      const weight = this.lengths[Math.floor(at / perEdge)] * share * mode * c[point];
      const trials = edgeBasis[point % edgeBasis.length];
      for (let order = 0; order < perEdge; order++) {
        matrix.values[positions[at * perEdge + order]] += weight * trials[order];
      }
    });
  }

  /** Visits each unknown, by its place in `unknowns`, at each point of its edge, with its value and the point's weight. */
  private eachMode(visit: (at: number, point: number, mode: number, share: number) => void): void {
    const { perEdge, edgeBasis, edgeRule } = this.cells.element;
    const perRule = edgeBasis.length;
    for (let at = 0; at < this.unknowns.length; at++) {
      const first = Math.floor(at / perEdge) * perRule;
      for (let point = 0; point < perRule; point++) {
        visit(at, first + point, edgeBasis[point][at % perEdge], edgeRule.weights[point]);
      }
    }
  }
}
