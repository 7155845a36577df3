import { zeroVectors } from "../../numerics/vectors.js";
import { CellMap } from "../geometry/cell-map.js";
import { locate } from "../geometry/locate.js";
import type { Mesh } from "../geometry/mesh.js";
import type { Sampler } from "../space.js";
import type { CellGroup } from "./cell-group.js";

/** Reads functions at arbitrary points, each as a weighted sum of the unknowns of its cell. */
export class PointSampler implements Sampler {
  readonly count: number;
  /** The number of terms of each sum; smaller elements are padded with zero weights. */
  private readonly width: number;
  private readonly unknowns: Int32Array;
  private readonly valueWeights: Float64Array;
  private readonly gradientWeights: Float64Array[];

  constructor(
    mesh: Mesh,
    groups: readonly CellGroup[],
    readonly coordinates: readonly Float64Array[],
  ) {
    const { dimension } = mesh;
    const { blocks, cells, reference } = locate(mesh, coordinates);
    const width = Math.max(...groups.map((group) => group.element.lattice.length));
    this.count = cells.length;
    this.width = width;
    this.unknowns = new Int32Array(this.count * width);
    [this.valueWeights, ...this.gradientWeights] = zeroVectors(1 + dimension, this.count * width);
    const maps = mesh.blocks.map((block) => new CellMap(mesh.coordinates, block));
    const [place, values, slopes] = [dimension, width, width * dimension].map((length) => new Float64Array(length));
    for (let point = 0; point < this.count; point++) {
      const { element, unknowns } = groups[blocks[point]];
      const map = maps[blocks[point]];
      const nodes = element.lattice.length;
      for (let k = 0; k < dimension; k++) place[k] = reference[point * dimension + k];
      element.evaluate(place, values, slopes);
      map.moveTo(place);
      map.apply(cells[point]);
      for (let node = 0; node < nodes; node++) {
        const term = point * width + node;
        this.unknowns[term] = unknowns[cells[point] * nodes + node];
        this.valueWeights[term] = values[node];
        for (let axis = 0; axis < dimension; axis++) {
          for (let k = 0; k < dimension; k++) {
            this.gradientWeights[axis][term] += map.inverse[k * dimension + axis] * slopes[node * dimension + k];
          }
        }
      }
    }
  }

  values(unknowns: Float64Array, out: Float64Array): void {
    this.combine(this.valueWeights, unknowns, out);
  }

  gradients(unknowns: Float64Array, out: readonly Float64Array[]): void {
    for (const [axis, weights] of this.gradientWeights.entries()) this.combine(weights, unknowns, out[axis]);
  }

  /** out += scale · v(point), summed over the points, for each basis function v. */
  spread(scale: number, out: Float64Array): void {
    for (let term = 0; term < this.unknowns.length; term++) out[this.unknowns[term]] += scale * this.valueWeights[term];
  }

  private combine(weights: Float64Array, source: Float64Array, out: Float64Array): void {
    const { count, width, unknowns } = this;
    for (let point = 0, term = 0; point < count; point++) {
      let sum = 0;
      for (let node = 0; node < width; node++, term++) sum += weights[term] * source[unknowns[term]];
      out[point] = sum;
    }
  }
}

/** Reads functions at the nodes, where their values are the unknowns. A gradient is that of one adjacent cell. */
export function nodeSampler(mesh: Mesh, groups: readonly CellGroup[], coordinates: readonly Float64Array[]): Sampler {
  let located: PointSampler | undefined;
  return {
    count: coordinates[0].length,
    coordinates,
    values: (unknowns, out) => out.set(unknowns),
    gradients(unknowns, out): void {
      located ??= new PointSampler(mesh, groups, coordinates);
      located.gradients(unknowns, out);
    },
  };
}
