import type { Domain, MeshDomain } from "../../equation/description.js";
import { checkChoice, checkNumber, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { boundaryOf } from "./boundary.js";
import { type Diagonal, gridMesh } from "./grid.js";
import { type CellShape, type Mesh, VERTEX_COUNT } from "./mesh.js";
import { REFERENCE, SIMPLEX } from "./shapes.js";
import { subdivide } from "./subdivision.js";
import { diskMesh, givenMesh, lShapeMesh } from "./unstructured.js";

/** How a space meshes its domain. */
export interface MeshOptions {
  /** Intervals per side, or one count for each axis. On a disk they span the diameter. */
  readonly cells?: number | readonly number[];
  /** The default is `"triangle"` in 2D and `"tetrahedron"` in 3D. */
  readonly shape?: CellShape;
  /** Which diagonal cuts squares into triangles. The default is `"up"`, from lower left to upper right. */
  readonly diagonal?: Diagonal;
  /** How many times every edge is halved. This is the way to refine a mesh from `readGmsh` or `meshFrom`. */
  readonly refine?: number;
}

/** Intervals per side unless `cells` is given, by dimension. */
export const DEFAULT_CELLS: readonly number[] = [1, 128, 32, 12];

/** The number of coordinates of a domain. */
export function dimensionOf(domain: Domain): number {
  if (domain.kind === "box") return domain.bounds.length;
  return domain.kind === "mesh" ? domain.dimension : 2;
}

/** Refuses option values that suit no domain. `owner` is the space, such as "fem". */
export function checkMeshOptions(owner: string, { cells, shape, diagonal, refine }: MeshOptions): void {
  for (const count of cells === undefined ? [] : [cells].flat()) {
    checkNumber(`${owner}: cells`, count, { min: 1, integer: true });
  }
  if (shape !== undefined) checkChoice(`${owner}: shape`, shape, Object.keys(VERTEX_COUNT));
  if (diagonal !== undefined) checkChoice(`${owner}: diagonal`, diagonal, ["up", "down", "alternating"]);
  if (refine !== undefined) checkNumber(`${owner}: refine`, refine, { min: 0, max: 10, integer: true });
}

/** The shapes of the cells that the options give on a domain. */
export function shapesOf(domain: Domain, { shape }: MeshOptions): CellShape[] {
  if (domain.kind !== "mesh") return [shape ?? (SIMPLEX[dimensionOf(domain)] as CellShape)];
  return givenMesh(domain).blocks.map((block) => block.shape);
}

/** Why the options do not suit the domain, and what to do; undefined if they do. */
export function meshRefusal(domain: Domain, options: MeshOptions): string | undefined {
  const { cells, shape, diagonal, refine } = options;
  const dimension = dimensionOf(domain);
  if (domain.kind === "mesh") {
    const fixed = (["cells", "diagonal"] as const).find((name) => options[name] !== undefined);
    if (fixed) {
      return `${fixed} is ${quote(options[fixed])}, but this domain brings its own mesh. Leave it out; refine: 1 halves every edge.`;
    }
    if (shape && shapesOf(domain, options).some((own) => own !== shape)) {
      return `shape is "${shape}", but this domain brings its own mesh with other cells. Leave shape out.`;
    }
    if (refine && boundaryOf(givenMesh(domain)).hanging.length > 0) {
      return `refine is ${refine}, but a mesh with hanging nodes cannot be refined. Give the finer mesh to meshFrom.`;
    }
    return undefined;
  }
  if (shape && REFERENCE[shape].dimension !== dimension) {
    return `shape is "${shape}", but the domain has dimension ${dimension}. Use "${SIMPLEX[dimension]}".`;
  }
  if (typeof cells === "object" && (domain.kind !== "box" || cells.length !== dimension)) {
    const list = domain.kind === "box" ? `, or a list of ${dimension}` : "";
    return `cells is ${quote(cells)}, but on this domain it must be one number${list}.`;
  }
  if (domain.kind === "disk" && shape === "quadrilateral") return "a disk is meshed by triangles. Leave shape out.";
  if (diagonal && diagonal !== "up" && (domain.kind === "disk" || shapesOf(domain, options)[0] !== "triangle")) {
    return `diagonal is "${diagonal}", but only squares that are cut into triangles have one. Leave it out.`;
  }
  return undefined;
}

/** The intervals on each axis of a built-in domain. A disk and an L need an even number, so theirs is rounded up. */
export function cellsPerAxis(domain: Exclude<Domain, MeshDomain>, { cells, refine = 0 }: MeshOptions): number[] {
  const dimension = dimensionOf(domain);
  const counts = typeof cells === "object" ? cells : new Array(dimension).fill(cells ?? DEFAULT_CELLS[dimension]);
  return counts.map((count) => (domain.kind === "box" ? count : count + (count % 2)) * 2 ** refine);
}

/** The options that say how fine the mesh is: `cells` before any halving, and `refine` where it is given or all there is. */
export function meshResolution(domain: Domain, { cells, refine }: MeshOptions): { cells?: number; refine?: number } {
  if (domain.kind === "mesh") return { refine: refine ?? 0 };
  return { cells: Math.max(...cellsPerAxis(domain, { cells })), ...(refine !== undefined && { refine }) };
}

/** What the user should know of the mesh under elements of this degree. */
export function meshWarnings(domain: Domain | undefined, degree: number): string[] {
  if (domain?.kind === "mesh") return [...domain.warnings];
  const polygon = "The disk is meshed as a polygon, which in general limits the order in space to 2 in L2.";
  return domain?.kind === "disk" && degree > 1 ? [polygon] : [];
}

/** The numbers of cells and vertices, without building the mesh. Exact on a box. */
export function meshSize(domain: Domain, options: MeshOptions): { cells: number; vertices: number } {
  const dimension = dimensionOf(domain);
  if (domain.kind === "mesh") {
    const growth = 2 ** ((options.refine ?? 0) * dimension);
    return { cells: domain.cells.length * growth, vertices: givenMesh(domain).coordinates[0].length * growth };
  }
  const counts = cellsPerAxis(domain, options);
  const filled = domain.kind === "box" ? 1 : 3 / 4;
  const cellsPerBox = Math.round(1 / REFERENCE[shapesOf(domain, options)[0]].volume);
  return {
    cells: filled * counts.reduce((product, count) => product * count, cellsPerBox),
    vertices: Math.ceil(filled * counts.reduce((product, count) => product * (count + 1), 1)),
  };
}

/** Meshes a domain. Every cell is positively oriented, and every vertex belongs to a cell. */
export function meshOf(domain: Domain, options: MeshOptions = {}): Mesh {
  const refusal = meshRefusal(domain, options);
  if (refusal) throw new FractimeError("INCOMPATIBLE_METHOD", `The domain cannot be meshed: ${refusal}`);
  if (domain.kind === "mesh") {
    return options.refine ? subdivide(givenMesh(domain), 2 ** options.refine) : givenMesh(domain);
  }
  const cells = cellsPerAxis(domain, options);
  if (domain.kind === "disk") return diskMesh(domain, cells[0] / 2);
  const bounds = domain.kind === "box" ? domain.bounds : cells.map(() => [-domain.size, domain.size] as const);
  const mesh = gridMesh(bounds, cells, shapesOf(domain, options)[0], options.diagonal ?? "up");
  return domain.kind === "box" ? mesh : lShapeMesh(domain, mesh, cells[0]);
}
