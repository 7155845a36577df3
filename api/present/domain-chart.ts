import type { Domain } from "../equation/description.js";
import { checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { boundaryOf, type Facet } from "../space/geometry/boundary.js";
import { boundsOf, cellCount, type Mesh, VERTEX_COUNT } from "../space/geometry/mesh.js";
import { checkMeshOptions, type MeshOptions, meshOf, meshSize } from "../space/geometry/meshing.js";
import { Chart, type ChartSpec } from "./chart.js";
import { type Extent, numberLabels, rounder } from "./charts/axes.js";
import { trueSize } from "./charts/field-map.js";
import { checkLooks } from "./charts/plot.js";
import { chartText, heading, namedAs, seriesColors, WIDTH } from "./charts/theme.js";
import { counted } from "./text.js";

/** Two vertices, and the name of the boundary that the edge between them lies on. */
interface Edge {
  readonly ends: readonly [number, number];
  readonly name?: string;
}

/** More edges than this would fill the picture, and take over 300 kB. */
const MOST_EDGES = 4000;
const MOST_CELLS = 2e6;
/** The direction towards the viewer of a solid, and the axes of the screen. */
const EYE = [0.48, -0.76, 0.44];
const SCREEN = [
  [0.845, 0.534, 0],
  [-0.235, 0.372, 0.898],
];

/** Whether the value is a plain description of a domain. */
export function isDomain(value: unknown): value is Domain {
  const { kind } = (value ?? {}) as { kind?: string };
  const required = new Map([
    ["box", "bounds"],
    ["disk", "radius"],
    ["lShape", "size"],
    ["mesh", "cells"],
  ]).get(kind ?? "");
  return required !== undefined && required in (value as object);
}

/** Such as "Mesh of 98 triangles and 60 nodes". */
function describeMesh({ blocks, coordinates }: Mesh): string {
  const cells = blocks.map((block) => counted(cellCount(block), block.shape).replace("hedrons", "hedra"));
  return `Mesh of ${cells.join(", ")} and ${counted(coordinates[0].length, "node")}`;
}

const nameOf = (facet: Facet): string => chartText(facet.names.join(", ")) || "(unnamed)";

/** Adds the sides of a polygon, each once. */
function addSides(edges: Map<string, Edge>, corners: ArrayLike<number>, name?: string): void {
  for (let corner = 0; corner < corners.length; corner++) {
    const [from, to] = [corners[corner], corners[(corner + 1) % corners.length]];
    const key = from < to ? `${from} ${to}` : `${to} ${from}`;
    if (!edges.has(key)) edges.set(key, { ends: [from, to], name });
  }
}

/** The edges to draw: in the plane all of them, and of a solid those on the faces that look at the viewer. */
function edgesOf(mesh: Mesh): { edges: Edge[]; note?: string } {
  const edges = new Map<string, Edge>();
  for (const facet of boundaryOf(mesh).facets) {
    const isSeen = mesh.dimension === 2 || facet.normal.reduce((sum, part, axis) => sum + part * EYE[axis], 0) > 0;
    if (isSeen) addSides(edges, facet.vertices, nameOf(facet));
  }
  const boundary = [...edges.values()];
  for (const { shape, vertices } of mesh.dimension === 2 ? mesh.blocks : []) {
    for (let first = 0; first < vertices.length && edges.size <= MOST_EDGES; first += VERTEX_COUNT[shape]) {
      addSides(edges, vertices.subarray(first, first + VERTEX_COUNT[shape]));
    }
  }
  if (edges.size <= MOST_EDGES) return { edges: [...edges.values()] };
  const stride = Math.ceil(boundary.length / MOST_EDGES);
  const note = `The cells are too small to draw: this is ${stride > 1 ? "a sample of the edges on " : ""}the boundary.`;
  return { edges: boundary.filter((_, index) => index % stride === 0), note };
}

function nameEncoding(names: readonly string[]): ChartSpec {
  const domain = [...new Set(names)];
  return { field: "name", type: "nominal", title: "boundary", scale: { domain, range: seriesColors(domain.length) } };
}

function position(field: string, range: Extent, isShown: boolean): ChartSpec {
  const axis = isShown ? { title: field, grid: false, tickCount: 5, ...numberLabels(range) } : null;
  return { field, type: "quantitative", scale: { domain: range, nice: false, zero: false }, axis };
}

function intervalSpec(mesh: Mesh): ChartSpec {
  const [x] = mesh.coordinates;
  const [range] = boundsOf(mesh.coordinates);
  const stride = Math.ceil(x.length / 400);
  const ends = boundaryOf(mesh).facets.map((facet) => ({ x: facet.center[0], name: nameOf(facet) }));
  const nodes = [...x].filter((_, index) => index % stride === 0).map(rounder(range));
  return {
    width: WIDTH,
    height: 30,
    view: { stroke: null },
    encoding: { x: position("x", range, true) },
    layer: [
      { data: { values: nodes.map((node) => ({ x: node })) }, mark: { type: "tick", color: "#777777", size: 12 } },
      {
        data: { values: ends },
        mark: { type: "circle", size: 80, opacity: 1 },
        encoding: { color: nameEncoding(ends.map(({ name }) => name)) },
      },
    ],
  };
}

function wireframeSpec(mesh: Mesh, edges: readonly Edge[]): ChartSpec {
  const isPlane = mesh.dimension === 2;
  const project = (direction: number[]): Float64Array =>
    mesh.coordinates[0].map((_, vertex) =>
      direction.reduce((sum, part, axis) => sum + part * mesh.coordinates[axis][vertex], 0),
    );
  const [x, y] = isPlane ? mesh.coordinates : SCREEN.map(project);
  const bounds = boundsOf([x, y]);
  const margin = 0.03 * Math.min(...bounds.map(([low, high]) => high - low));
  const [xRange, yRange] = bounds.map(([low, high]): Extent => [low - margin, high + margin]);
  // Four digits of the picture's size, also for a coordinate near zero.
  const rounderFor = (range: Extent): ((value: number) => number) => {
    const unit = 10 ** Math.floor(Math.log10(range[1] - range[0]) - 3);
    return (value) => Number((Math.round(value / unit) * unit).toPrecision(12));
  };
  const [roundX, roundY] = [rounderFor(xRange), rounderFor(yRange)];
  const row = ({ ends: [from, to] }: Edge): object => ({
    x: roundX(x[from]),
    y: roundY(y[from]),
    x2: roundX(x[to]),
    y2: roundY(y[to]),
  });
  const names = [...new Set(edges.flatMap(({ name }) => name ?? []))];
  const colored = (name: string): ChartSpec => ({
    transform: [namedAs(name)],
    encoding: { color: nameEncoding(names) },
  });
  return {
    ...trueSize(xRange, yRange, 320),
    view: { stroke: null },
    encoding: {
      x: position("x", xRange, isPlane),
      y: position("y", yRange, isPlane),
      x2: { field: "x2" },
      y2: { field: "y2" },
    },
    layer: [undefined, ...names].map((name) => ({
      data: { values: edges.filter((edge) => edge.name === name).map(row) },
      mark: {
        type: "rule",
        strokeCap: "round",
        strokeWidth: name === undefined ? 0.6 : isPlane ? 2.5 : 0.9,
        color: "#888888",
      },
      ...(name !== undefined && colored(name)),
    })),
  };
}

/**
 * Draws the mesh of a domain, with the names that boundary conditions can use. A built-in domain gets a coarse mesh
 * unless `cells` is given.
 * @example
 * plotDomain(lShape(), { cells: 16, shape: "quadrilateral" });
 */
export function plotDomain(domain: Domain, options: MeshOptions & { readonly title?: string } = {}): Chart {
  if (!isDomain(domain)) {
    throw new FractimeError("INVALID_ARGUMENT", `plotDomain takes a domain such as disk(), but got ${quote(domain)}.`);
  }
  checkOptions("plotDomain", options, ["cells", "shape", "diagonal", "refine", "title"]);
  checkMeshOptions("plotDomain", options);
  checkLooks(options);
  const meshOptions = { ...options, cells: options.cells ?? (domain.kind === "mesh" ? undefined : 8) };
  const { cells } = meshSize(domain, meshOptions);
  if (cells > MOST_CELLS && (options.cells !== undefined || options.refine)) {
    throw new FractimeError(
      "TOO_LARGE",
      `plotDomain would make ${counted(cells, "cell")}, too many to see. Ask for fewer.`,
    );
  }
  const mesh = meshOf(domain, meshOptions);
  const { edges, note } = mesh.dimension === 1 ? { edges: [], note: undefined } : edgesOf(mesh);
  const warnings = domain.kind === "mesh" ? domain.warnings.map((warning) => `Warning: ${warning}`) : [];
  const names = boundaryOf(mesh).names.join(", ");
  const notes = [
    ...(note ? [note] : []),
    ...(mesh.dimension === 3 && names ? [`Boundaries: ${names}`] : []),
    ...warnings,
  ];
  return new Chart({
    description: [describeMesh(mesh), ...(names ? [`boundaries ${names}`] : []), ...warnings].join("; "),
    ...heading(options.title ?? describeMesh(mesh), notes),
    ...(mesh.dimension === 1 ? intervalSpec(mesh) : wireframeSpec(mesh, edges)),
  });
}
