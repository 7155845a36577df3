import { zeroVectors } from "../../numerics/vectors.js";
import { gridMesh } from "../geometry/grid.js";
import { numberNodes } from "../geometry/lattice.js";
import type { Mesh } from "../geometry/mesh.js";
import { cellRule, type ReferenceRule } from "../geometry/rules.js";
import { tuples } from "../geometry/shapes.js";
import type { Reconstruction, Sampler } from "../space.js";
import { quadratureBatches } from "./batch.js";
import { cellGroups } from "./cell-group.js";
import { PointSampler } from "./sampler.js";

/** The rule repeated on each of the 2^dimension cells of a block. */
function onEachHalf({ points, weights }: ReferenceRule): ReferenceRule {
  const corners = tuples(points[0].map(() => 2));
  return {
    points: corners.flatMap((corner) => points.map((point) => point.map((place, axis) => (place + corner[axis]) / 2))),
    weights: corners.flatMap(() => weights.map((weight) => weight / corners.length)),
  };
}

/** Reads by `inner`, except at the listed points, which `outer` reads in their order. */
function patched(
  inner: Sampler,
  outer: Sampler,
  listed: readonly number[],
  coordinates: Sampler["coordinates"],
): Sampler {
  const buffers = zeroVectors(coordinates.length, listed.length);
  const overwrite = (from: Float64Array, out: Float64Array): void => {
    for (let k = 0; k < listed.length; k++) out[listed[k]] = from[k];
  };
  return {
    count: inner.count,
    coordinates,
    values(unknowns, out): void {
      inner.values(unknowns, out);
      outer.values(unknowns, buffers[0]);
      overwrite(buffers[0], out);
    },
    gradients(unknowns, out): void {
      inner.gradients(unknowns, out);
      outer.gradients(unknowns, buffers);
      for (const [axis, buffer] of buffers.entries()) overwrite(buffer, out[axis]);
    },
  };
}

/**
 * The interpolant π₂ₕ of a multilinear function on a grid: on each block of two cells per axis, the multiquadratic
 * through its nodal values. Its gradient is one order more accurate (Huang, Chen and An 2021). An odd number of cells
 * leaves a strip at the high end, which quadrature skips and samplers read by `plain`.
 */
export function pairedInterpolant(mesh: Mesh, grid: readonly number[], plain: Reconstruction): Reconstruction {
  const pairs = grid.map((points) => Math.floor((points - 1) / 2));
  const strides = [1, grid[0], grid[0] * grid[1]];
  const bounds = mesh.coordinates.map((values, axis) => [values[0], values[2 * pairs[axis] * strides[axis]]] as const);
  const { shape } = mesh.blocks[0];
  const blocks = gridMesh(bounds, pairs, shape, "up");
  const toFineNode = (node: number): number => {
    let [rest, fine] = [node, 0];
    for (const [axis, count] of pairs.entries()) {
      fine += (rest % (2 * count + 1)) * strides[axis];
      rest = Math.floor(rest / (2 * count + 1));
    }
    return fine;
  };
  const groups = cellGroups(blocks, { degree: 2, nodes: [numberNodes(blocks, 2).nodes[0].map(toFineNode)] });
  return {
    quadrature: (rule = "gauss") => quadratureBatches(groups, () => onEachHalf(cellRule(shape, rule, 7))),
    sampler(coordinates): Sampler {
      const isPaired = (point: number): boolean =>
        bounds.every(([low, high], axis) => coordinates[axis][point] >= low && coordinates[axis][point] <= high);
      const unpaired = [...coordinates[0].keys()].filter((point) => !isPaired(point));
      const outer = plain.sampler(coordinates.map((values) => Float64Array.from(unpaired, (point) => values[point])));
      const clamped = bounds.map(([low, high], axis) => coordinates[axis].map((x) => Math.max(low, Math.min(high, x))));
      return patched(new PointSampler(blocks, groups, clamped), outer, unpaired, coordinates);
    },
  };
}
