import type { BoundaryPart } from "../../equation/equation.js";
import { CellMap } from "./cell-map.js";
import { locatorOf } from "./locate.js";
import { eachSideFacet, eachUnpairedFacet, sideMasks, type Visit } from "./lone-facets.js";
import { boundsOf, type Mesh, VERTEX_COUNT } from "./mesh.js";
import { centroid, REFERENCE, type Shape } from "./shapes.js";

/** A facet that belongs to one cell only. */
export interface Facet {
  readonly block: number;
  readonly cell: number;
  /** Its place among the facets of the reference cell. */
  readonly local: number;
  readonly shape: Shape;
  readonly vertices: readonly number[];
  readonly center: readonly number[];
  /** The outward unit normal. */
  readonly normal: readonly number[];
  /** Its length or area; 1 for a point. */
  readonly measure: number;
  /** The sides or groups that it belongs to. */
  readonly names: readonly string[];
}

/** The boundary of a mesh. */
export interface MeshBoundary {
  readonly facets: readonly Facet[];
  /** The names that at least one of them has. */
  readonly names: readonly string[];
  /** The facets on both sides of interfaces with hanging nodes. They are inside the domain. */
  readonly hanging: readonly Facet[];
  /** Those of `facets` that touch a twin with other vertices: a crack, or nodes that were not merged. */
  readonly slits: readonly Facet[];
}

/** The names of the low and the high side of each axis, by dimension. */
// biome-ignore format: a table
export const SIDE_NAMES: readonly (readonly (readonly [string, string])[])[] = [
  [],
  [["left", "right"]],
  [["left", "right"], ["bottom", "top"]],
  [["left", "right"], ["front", "back"], ["bottom", "top"]],
];

/** The name of the boundary of a built-in region where it is not a side of the enclosing square. */
export const REGION_NAMES = { disk: "circle", lShape: "notch" } as const;

const CONVEXITY_SAMPLES = 200;

/** Gives the names of a facet: its groups if the mesh has any, else the side of the enclosing box that it lies on. */
function facetNamer(mesh: Mesh, masks: Uint8Array): (vertices: readonly number[]) => string[] {
  const keyOf = (vertices: readonly number[]): string => String(vertices.toSorted((one, other) => one - other));
  const grouped = new Map<string, string[]>();
  for (const [name, facets] of Object.entries(mesh.groups ?? {})) {
    for (const key of facets.map(keyOf)) grouped.set(key, [...(grouped.get(key) ?? []), name]);
  }
  if (grouped.size > 0) return (vertices) => grouped.get(keyOf(vertices)) ?? [];
  const sides = mesh.region?.kind === "disk" ? [] : SIDE_NAMES[mesh.dimension].flat();
  return (vertices) => {
    const shared = vertices.reduce((mask, vertex) => mask & masks[vertex], 0xff);
    const names = sides.filter((_, bit) => shared & (1 << bit));
    return names.length === 0 && mesh.region ? [REGION_NAMES[mesh.region.kind]] : names;
  };
}

function cellVertices(mesh: Mesh, block: number, cell: number): Int32Array {
  const { shape, vertices } = mesh.blocks[block];
  return vertices.subarray(cell * VERTEX_COUNT[shape], (cell + 1) * VERTEX_COUNT[shape]);
}

/** The facets that belong to one cell only, with their geometry and names. */
function loneFacets(mesh: Mesh): Facet[] {
  const masks = sideMasks(mesh);
  const namesOf = facetNamer(mesh, masks);
  const shape = REFERENCE[mesh.blocks[0].shape].facetShape;
  const current = new Int32Array(REFERENCE[shape].vertices.length);
  const map = new CellMap(mesh.coordinates, { shape, vertices: current });
  map.moveTo(centroid(REFERENCE[shape].vertices));
  const facets: Facet[] = [];
  const visit: Visit = (block, cell, local) => {
    const corners = cellVertices(mesh, block, cell);
    const vertices = REFERENCE[mesh.blocks[block].shape].facets[local].map((corner) => corners[corner]);
    current.set(vertices);
    const measure = map.apply(0);
    const center = mesh.coordinates.map((_, axis) => map.position[axis]);
    const direction = map.facetNormal();
    const inner = corners.find((vertex) => !vertices.includes(vertex)) as number;
    const outward = direction.reduce(
      (sum, part, axis) => sum + part * (center[axis] - mesh.coordinates[axis][inner]),
      0,
    );
    const scale = Math.sign(outward) / Math.hypot(...direction);
    const normal = direction.map((part) => part * scale + 0);
    facets.push({ block, cell, local, shape, vertices, center, normal, measure, names: namesOf(vertices) });
  };
  if (mesh.grid) eachSideFacet(mesh, mesh.grid, masks, visit);
  else eachUnpairedFacet(mesh, visit);
  return facets;
}

/** Looks just beyond a lone facet: there is nothing, a cell with a twin facet, or a cell that does not match it. */
function whatLiesBeyond(mesh: Mesh, facet: Facet): "nothing" | "twin" | "mismatch" {
  const distance = (one: number, other: number): number =>
    Math.hypot(...mesh.coordinates.map((values) => values[one] - values[other]));
  const corners = [...cellVertices(mesh, facet.block, facet.cell)];
  const reach = 1e-4 * Math.max(...corners.map((corner) => distance(corner, facet.vertices[0])));
  const locator = locatorOf(mesh);
  if (!locator.find(facet.center.map((coordinate, axis) => coordinate + reach * facet.normal[axis]))) return "nothing";
  const beyond = cellVertices(mesh, locator.block, locator.cell);
  const hasTwin = (vertex: number): boolean => beyond.some((other) => distance(vertex, other) <= reach);
  return facet.vertices.every(hasTwin) ? "twin" : "mismatch";
}

const boundaries = new WeakMap<Mesh, MeshBoundary>();

/** The boundary of a mesh, found on first use. */
export function boundaryOf(mesh: Mesh): MeshBoundary {
  const known = boundaries.get(mesh);
  if (known) return known;
  const lone = loneFacets(mesh);
  const beyond = lone.map((facet) => (mesh.grid || mesh.region ? "nothing" : whatLiesBeyond(mesh, facet)));
  const facets = lone.filter((_, index) => beyond[index] !== "mismatch");
  const boundary = {
    facets,
    names: [...new Set(facets.flatMap((facet) => facet.names))],
    hanging: lone.filter((_, index) => beyond[index] === "mismatch"),
    slits: lone.filter((_, index) => beyond[index] === "twin"),
  };
  boundaries.set(mesh, boundary);
  return boundary;
}

/** Whether a facet or side with these names belongs to a part of the boundary. */
export function isInPart(names: readonly string[], { only, except }: BoundaryPart): boolean {
  const isNamedIn = (list: readonly string[]): boolean => names.some((name) => list.includes(name));
  return (only === undefined || isNamedIn(only)) && !isNamedIn(except);
}

/** The facets of one part of the boundary. */
export function facetsOf(mesh: Mesh, part: BoundaryPart): Facet[] {
  return boundaryOf(mesh).facets.filter((facet) => isInPart(facet.names, part));
}

/** Whether the boundary lies behind the plane of each of its facets, judged by a sample of their centres. */
export function isConvex(mesh: Mesh): boolean {
  if (mesh.dimension === 1) return true;
  const { facets } = boundaryOf(mesh);
  const stride = Math.ceil(facets.length / CONVEXITY_SAMPLES);
  const sample = facets.filter((_, index) => index % stride === 0);
  const slack = 1e-8 * Math.max(...boundsOf(mesh.coordinates).map(([low, high]) => high - low));
  const heightAbove = ({ normal, center }: Facet, point: readonly number[]): number =>
    normal.reduce((sum, part, axis) => sum + part * (point[axis] - center[axis]), 0);
  return facets.every((facet) => sample.every(({ center }) => heightAbove(facet, center) <= slack));
}
