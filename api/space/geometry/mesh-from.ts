import type { MeshDomain } from "../../equation/description.js";
import { checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { boundaryOf } from "./boundary.js";
import { CellMap } from "./cell-map.js";
import { boundsOf, byAxis } from "./mesh.js";
import { meshOf } from "./meshing.js";
import { CUBE, REFERENCE, type Shape, SIMPLEX, shapeWith } from "./shapes.js";

/** A mesh as lists. Nodes are counted from 0. */
export interface MeshData {
  /** The coordinates of each node: `[x]` or just `x`, `[x, y]` or `[x, y, z]`. */
  readonly nodes: readonly (number | readonly number[])[];
  /** The nodes of each cell, in either orientation. Those of a quadrilateral go around it; a hexahedron lists its base, then its lid. */
  readonly cells: readonly (readonly number[])[];
  /** Names for boundary conditions, each with its facets by their nodes. */
  readonly groups?: Readonly<Record<string, readonly (readonly number[])[]>>;
}

function refuse(message: string): never {
  throw new FractimeError("INVALID_ARGUMENT", `meshFrom: ${message}`);
}

function checkList(name: string, list: unknown, example: string): unknown[] {
  if (Array.isArray(list) && list.length > 0) return Array.from(list);
  return refuse(`${name} must be a list such as ${example}, but is ${quote(list)}.`);
}

/** Copies the nodes, without trailing coordinates that are the same for all, such as z = 0 in a plane. */
function checkNodes(given: unknown): number[][] {
  const listed = checkList("nodes", given, "[[0, 0], [1, 0], [0, 1]]").map((node) => [node].flat() as number[]);
  let dimension = listed[0].length;
  for (const [index, node] of listed.entries()) {
    if (node.length === dimension && dimension >= 1 && dimension <= 3 && node.every(Number.isFinite)) continue;
    refuse(`nodes[${index}] is ${quote(node)}, but all nodes need the same number of finite coordinates, 1 to 3.`);
  }
  const bounds = boundsOf(byAxis(listed, dimension));
  const extents = bounds.map(([low, high]) => high - low);
  while (dimension > 1 && extents[dimension - 1] <= 1e-13 * Math.max(...extents)) dimension--;
  return listed.map((node) => node.slice(0, dimension));
}

/** Copies the node numbers of a cell or facet of the given dimension. */
function checkVertices(name: string, given: unknown, dimension: number, nodeCount: number): number[] {
  if (!Array.isArray(given) || !shapeWith(dimension, given.length)) {
    const shapes = [...new Set([SIMPLEX[dimension], CUBE[dimension]])];
    const allowed = shapes.map((shape) => `${REFERENCE[shape].vertices.length} (${shape})`).join(" or ");
    refuse(`${name} is ${quote(given)}, but with these nodes it must be a list of length ${allowed}.`);
  }
  const vertices = Array.from(given);
  if (!vertices.every((node) => Number.isInteger(node) && node >= 0 && node < nodeCount)) {
    refuse(`${name} is ${quote(given)}, but nodes are counted from 0 to ${nodeCount - 1}.`);
  }
  if (new Set(vertices).size < vertices.length) refuse(`${name} is ${quote(given)}, but its nodes must differ.`);
  return vertices;
}

/** A cell is sound if its map has the same orientation at every vertex, and does not flatten it to rounding level. */
function checkCellShapes(nodes: readonly number[][], cells: readonly number[][]): void {
  const dimension = nodes[0].length;
  const coordinates = byAxis(nodes, dimension);
  const current = new Int32Array(8);
  const mapsByLength = new Map<number, CellMap[]>();
  for (const length of new Set(cells.map((cell) => cell.length))) {
    const shape = shapeWith(dimension, length) as Shape;
    const { simplex, vertices } = REFERENCE[shape];
    const maps = (simplex ? vertices.slice(0, 1) : vertices).map((vertex) => {
      const map = new CellMap(coordinates, { shape, vertices: current });
      map.moveTo(vertex);
      return map;
    });
    mapsByLength.set(length, maps);
  }
  if (dimension === 3 && mapsByLength.size > 1) {
    refuse("cells mixes tetrahedra and hexahedra, whose faces cannot match. Use one of the two shapes.");
  }
  for (const [index, cell] of cells.entries()) {
    current.set(cell);
    const sizes = (mapsByLength.get(cell.length) as CellMap[]).map((map) => map.apply(0));
    const spans = coordinates.map((values) =>
      Math.max(...cell.map((node) => Math.abs(values[node] - values[cell[0]]))),
    );
    const least = spans.reduce((product, span) => product * span, 1e-13);
    if (sizes.every((size) => size * Math.sign(sizes[0]) > least)) continue;
    const fault = sizes.length > 1 ? "flat, twisted or not convex" : "flat";
    refuse(`cells[${index}] = ${quote(cell)} is ${fault}. Check its nodes and their order.`);
  }
}

/**
 * A domain given by its mesh: intervals, triangles and quadrilaterals, tetrahedra, or hexahedra. Without `groups`, the
 * sides of the enclosing box name the boundary. Only `weakGalerkin` takes hanging nodes.
 * @example meshFrom({ nodes: [[0, 0], [1, 0], [1, 1], [0, 1]], cells: [[0, 1, 2], [0, 2, 3]], groups: { inlet: [[0, 3]] } })
 */
export function meshFrom(data: MeshData): MeshDomain {
  checkOptions("meshFrom", data, ["nodes", "cells", "groups"]);
  const nodes = checkNodes(data.nodes);
  const dimension = nodes[0].length;
  const cells = checkList("cells", data.cells, "[[0, 1, 2]]").map((cell, index) =>
    checkVertices(`cells[${index}]`, cell, dimension, nodes.length),
  );
  checkCellShapes(nodes, cells);
  const named = data.groups ?? {};
  if (typeof named !== "object" || Array.isArray(named)) {
    refuse(`groups must be an object such as { inlet: [[0, 1]] }, but is ${quote(named)}.`);
  }
  const groups = Object.entries(named).map(([name, facets]) => {
    const label = `groups[${quote(name)}]`;
    if (!Array.isArray(facets)) refuse(`${label} must be a list of facets such as [[0, 1]], but is ${quote(facets)}.`);
    return [
      name,
      facets.map((facet, index) => checkVertices(`${label}[${index}]`, facet, dimension - 1, nodes.length)),
    ];
  });
  const warnings: string[] = [];
  const domain: MeshDomain = { kind: "mesh", dimension, nodes, cells, groups: Object.fromEntries(groups), warnings };
  const [slit] = boundaryOf(meshOf(domain)).slits;
  if (slit) {
    warnings.push(
      `Cells of the mesh touch without sharing their nodes, for example at ${quote(slit.center)}. The cut counts as boundary; merge repeated nodes if it should not.`,
    );
  }
  return domain;
}
