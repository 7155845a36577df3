import { readFileSync } from "node:fs";
import type { MeshDomain } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";
import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { GmshCursor } from "./gmsh-cursor.js";
import { type GmshContent, type GmshElement, readGmshSections } from "./gmsh-sections.js";
import { boundsOf, byAxis } from "./mesh.js";
import { type MeshData, meshFrom } from "./mesh-from.js";

/** A coordinate counts as constant if it varies by less than this share of the mesh's extent. */
const FLATNESS = 1e-9;

function readBytes(path: string): Buffer {
  if (typeof path !== "string" || path === "") {
    throw new FractimeError("INVALID_ARGUMENT", `readGmsh takes the path of a .msh file, but got ${quote(path)}.`);
  }
  try {
    return readFileSync(path);
  } catch (cause) {
    const missing = (cause as NodeJS.ErrnoException).code === "ENOENT";
    const reason = missing
      ? `there is no such file (relative paths start at ${process.cwd()})`
      : (cause as Error).message;
    throw new FractimeError("INVALID_FILE", `Cannot read "${path}": ${reason}.`, { cause });
  }
}

/** Format 2.2 repeats an element for each group that it is in. */
function distinct(lists: readonly (readonly number[])[]): (readonly number[])[] {
  return [...new Map(lists.map((list) => [[...list].sort((a, b) => a - b).join(), list])).values()];
}

/** Gmsh always writes three coordinates; those beyond the cells' dimension must be constant to be dropped. */
function checkFlat(path: string, places: readonly (readonly number[])[], dimension: number): void {
  const extents = boundsOf(byAxis(places, AXES.length)).map(([low, high]) => high - low);
  const stray = extents.findIndex((extent, axis) => axis >= dimension && extent > FLATNESS * Math.max(...extents));
  if (stray < 0) return;
  const [cells, home, next] =
    dimension === 1 ? ["lines", "along the x axis", "Surface"] : ["surfaces", "in the xy plane", "Volume"];
  throw new FractimeError(
    "INVALID_FILE",
    `Cannot read "${path}": its cells are ${cells}, which must lie ${home}, but ${AXES[stray]} varies by ${extents[stray]}. ` +
      `If they are the boundary of the domain, add a Physical ${next} in Gmsh and mesh in ${dimension + 1}D: ` +
      "once there are physical groups, Gmsh saves only their elements.",
  );
}

/** The physical groups of facets, by name, or by number where they have none. */
function facetGroups(content: GmshContent, dimension: number): Map<string, GmshElement[]> {
  const groups = new Map<string, GmshElement[]>();
  for (const facet of content.elements) {
    if (facet.type.dimension !== dimension - 1) continue;
    for (const tag of facet.groups) {
      const name = content.names.get(`${dimension - 1} ${tag}`) || String(tag);
      const members = groups.get(name) ?? [];
      groups.set(name, members);
      members.push(facet);
    }
  }
  return groups;
}

/** A mesh from a file passes the same checks as one that is typed in. */
function checkedDomain(path: string, data: MeshData): MeshDomain {
  try {
    return meshFrom(data);
  } catch (cause) {
    if (!(cause instanceof FractimeError)) throw cause;
    const problem = cause.message.replace(/^meshFrom: /, "");
    throw new FractimeError(
      "INVALID_FILE",
      `Cannot use "${path}", with cells and vertices counted from 0: ${problem}`,
      { cause },
    );
  }
}

/**
 * Reads a Gmsh mesh as a domain: formats 2.2 and 4.1, text or binary. The cells are the elements of the highest
 * dimension. Physical groups of the dimension below become the names that `.boundary()` takes; a group without a
 * name goes by its number, such as `"3"`. Curved cells are taken as straight, with a warning.
 * @example
 * problem().caputo(0.5).domain(readGmsh("annulus.msh")).initial(0).diffusion(1).boundary(dirichlet(1), "inner");
 */
export function readGmsh(path: string): MeshDomain {
  const cursor: GmshCursor = new GmshCursor(path, readBytes(path));
  const content = readGmshSections(cursor);
  const dimension = content.elements.reduce((highest, { type }) => Math.max(highest, type.dimension), 0);
  const cells = content.elements.filter(({ type }) => type.dimension === dimension);
  const unsupported = cells.find(({ type }) => type.name === "prism" || type.name === "pyramid");
  if (unsupported) {
    cursor.fail(
      `a cell is a ${unsupported.type.name}, but only tetrahedra and hexahedra are allowed`,
      unsupported.offset,
    );
  }

  // Nodes that are no vertex of a cell (circle centres, mid-side nodes) would be unknowns without an equation.
  const used = new Set(cells.flatMap(({ corners }) => corners));
  const kept = [...content.nodes].filter(([tag]) => used.has(tag));
  const indexOf = new Map(kept.map(([tag], index) => [tag, index]));
  const places = kept.map(([, place]) => place);
  checkFlat(path, places, dimension);
  const renumbered = (elements: readonly GmshElement[]): (readonly number[])[] =>
    distinct(elements.map(({ corners }) => corners.map((tag) => indexOf.get(tag) as number)));

  const warnings: string[] = [];
  if (cells.some(({ type }) => type.nodes > type.corners)) {
    warnings.push("The mesh has curved (higher-order) cells. They are taken as straight, through their corners.");
  }
  const groups: [string, (readonly number[])[]][] = [];
  for (const [name, facets] of facetGroups(content, dimension)) {
    const attached = facets.filter(({ corners }) => corners.every((tag) => used.has(tag)));
    if (attached.length < facets.length) {
      warnings.push(
        `${facets.length - attached.length} elements of the group ${quote(name)} lie on no cell and are left out.`,
      );
    }
    if (attached.length > 0) groups.push([name, renumbered(attached)]);
  }
  const nodes = places.map((place) => place.slice(0, dimension));
  const domain = checkedDomain(path, { nodes, cells: renumbered(cells), groups: Object.fromEntries(groups) });
  return { ...domain, warnings: [...warnings, ...domain.warnings] };
}
