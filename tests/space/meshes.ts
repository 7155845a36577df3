import { meshFrom } from "../../api/space/geometry/domains.js";
import { VERTEX_COUNT } from "../../api/space/geometry/mesh.js";
import { meshOf } from "../../api/space/geometry/meshing.js";

/** The least ScalarFunction that a space can read, from a function of { x, y, z, t, u, normal }. */
export function callback(f, label = "the data") {
  if (typeof f === "number") return { ...callback(() => f, label), constant: f, dependsOn: () => false };
  return {
    label,
    dependsOn: () => true,
    evaluate({ count, coordinates, t, fields, normals }, out) {
      for (let i = 0; i < count; i++) {
        const [x, y, z] = [coordinates[0]?.[i], coordinates[1]?.[i] ?? 0, coordinates[2]?.[i] ?? 0];
        out[i] = f({ x, y, z, t, u: fields?.[0]?.[i], normal: normals?.map((values) => values[i]) });
      }
    },
  };
}

/** The unit square as a trapezium and two triangles, in both orientations and with an unused node. */
// biome-ignore format: a table
export const MIXED_CELLS = meshFrom({
  nodes: [[9, 9], [0, 0], [0.6, 0], [1, 0], [1, 1], [0.4, 1], [0, 1]],
  cells: [[1, 6, 5, 2], [2, 3, 4], [2, 5, 4]],
  groups: { left: [[1, 6]], right: [[4, 3]], inside: [[2, 5]] },
});

/** Two unit squares. The left one has a node in the middle of their common edge. */
// biome-ignore format: a table
export const HANGING = meshFrom({
  nodes: [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1], [1, 0.5]],
  cells: [[0, 1, 6], [0, 6, 5], [5, 6, 4], [1, 2, 4], [2, 3, 4]],
});

/** A unit box of two cells per side, given as a mesh with its middle node moved and its nodes in reverse. */
export function distorted(domain, shape) {
  const { coordinates, blocks } = meshOf(domain, { cells: 2, shape });
  const last = coordinates[0].length - 1;
  const nodes = Array.from(coordinates[0], (_, node) =>
    coordinates.map((values, axis) => values[last - node] + (2 * node === last ? [0.08, -0.05, 0.04][axis] : 0)),
  );
  const vertices = Array.from(blocks[0].vertices, (vertex) => last - vertex);
  const corners = VERTEX_COUNT[shape];
  const cells = Array.from({ length: vertices.length / corners }, (_, cell) =>
    vertices.slice(cell * corners, (cell + 1) * corners),
  );
  return meshFrom({ nodes, cells });
}
