import { FractimeError } from "../../numerics/errors.js";
import { boundsOf, cellCount, describePoint, type Mesh, VERTEX_COUNT } from "./mesh.js";
import { REFERENCE } from "./shapes.js";

/** Takes a facet by its block, its cell and its place in that cell. */
export type Visit = (block: number, cell: number, local: number) => void;

/** For each vertex, a bit for each side of the enclosing box that it lies on. */
export function sideMasks({ coordinates }: Mesh): Uint8Array {
  const masks = new Uint8Array(coordinates[0].length);
  for (const [axis, [low, high]] of boundsOf(coordinates).entries()) {
    const values = coordinates[axis];
    const tolerance = 1e-12 * (high - low);
    for (let vertex = 0; vertex < masks.length; vertex++) {
      if (values[vertex] - low <= tolerance) masks[vertex] |= 1 << (2 * axis);
      if (high - values[vertex] <= tolerance) masks[vertex] |= 2 << (2 * axis);
    }
  }
  return masks;
}

/** On a box, a facet is on the boundary if its vertices share a side. Only the outermost boxes have any. */
export function eachSideFacet(mesh: Mesh, grid: readonly number[], masks: Uint8Array, visit: Visit): void {
  const [block] = mesh.blocks;
  const { facets } = REFERENCE[block.shape];
  const corners = VERTEX_COUNT[block.shape];
  const [columns, rows = 1, layers = 1] = grid.map((points) => points - 1);
  const cellsPerBox = cellCount(block) / (columns * rows * layers);
  const visitCell = (cell: number): void => {
    for (let local = 0; local < facets.length; local++) {
      let shared = 0xff;
      for (const corner of facets[local]) shared &= masks[block.vertices[cell * corners + corner]];
      if (shared !== 0) visit(0, cell, local);
    }
  };
  const isEnd = (place: number, count: number): boolean => place === 0 || place === count - 1;
  for (let line = 0; line < rows * layers; line++) {
    const alongSide =
      grid.length > 1 && (isEnd(line % rows, rows) || (grid.length > 2 && isEnd(Math.floor(line / rows), layers)));
    for (let column = 0; column < columns; column += alongSide ? 1 : Math.max(1, columns - 1)) {
      for (let k = 0; k < cellsPerBox; k++) visitCell((line * columns + column) * cellsPerBox + k);
    }
  }
}

/** Pairs the facets of all cells by their three least vertices, and visits those that are left over. */
export function eachUnpairedFacet(mesh: Mesh, visit: Visit): void {
  const vertexCount = mesh.coordinates[0].length;
  const total = mesh.blocks.reduce((sum, block) => sum + cellCount(block) * REFERENCE[block.shape].facets.length, 0);
  // The facets with the same least vertex form a linked list.
  const heads = new Int32Array(vertexCount).fill(-1);
  const links = new Int32Array(total);
  const keys = new Float64Array(total);
  const paired = new Uint8Array(total);
  const eachFacet = (action: (facet: number, block: number, cell: number, local: number) => void): void => {
    let facet = 0;
    for (const [index, block] of mesh.blocks.entries()) {
      const facetCount = REFERENCE[block.shape].facets.length;
      for (let cell = 0, cells = cellCount(block); cell < cells; cell++) {
        for (let local = 0; local < facetCount; local++) action(facet++, index, cell, local);
      }
    }
  };
  eachFacet((facet, block, cell, local) => {
    const { shape, vertices } = mesh.blocks[block];
    let least = vertexCount;
    let second = vertexCount;
    let third = vertexCount;
    for (const corner of REFERENCE[shape].facets[local]) {
      const vertex = vertices[cell * VERTEX_COUNT[shape] + corner];
      third = Math.min(third, Math.max(second, vertex));
      second = Math.min(second, Math.max(least, vertex));
      least = Math.min(least, vertex);
    }
    keys[facet] = second * (vertexCount + 1) + third;
    let twin = heads[least];
    while (twin >= 0 && keys[twin] !== keys[facet]) twin = links[twin];
    if (twin < 0) {
      links[facet] = heads[least];
      heads[least] = facet;
      return;
    }
    if (paired[twin]) {
      throw new FractimeError(
        "INVALID_ARGUMENT",
        `Three cells of the mesh share a facet at ${describePoint(mesh.coordinates, least)}, but at most two may. Remove cells that are repeated or overlap.`,
      );
    }
    paired[twin] = paired[facet] = 1;
  });
  eachFacet((facet, block, cell, local) => {
    if (!paired[facet]) visit(block, cell, local);
  });
}
