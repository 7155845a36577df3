import type { MatrixStructure } from "../../numerics/linear/types.js";
import { CellMap } from "../geometry/cell-map.js";
import { cellCount, type Mesh } from "../geometry/mesh.js";
import { buildPattern } from "../geometry/pattern.js";
import { centroid, REFERENCE } from "../geometry/shapes.js";
import type { WeakElement } from "./element.js";
import { Skeleton } from "./skeleton.js";

/** Cells with the same reference weak gradient. */
export interface Family {
  /** The number of unknowns of a cell. */
  readonly perCell: number;
  readonly unknowns: Int32Array;
  /** Where the entries of each cell's matrix go in the pattern. */
  readonly positions: Int32Array;
  readonly weakGradient: readonly Float64Array[];
}

/** The cells of a mesh with their maps and unknowns: first those inside the cells, then those on the edges. */
export class WeakCells {
  readonly count: number;
  readonly skeleton: Skeleton;
  readonly structure: MatrixStructure;
  readonly families: Family[];
  /** The family of each cell, and the cell's place in it. */
  readonly familyOf: Int32Array;
  readonly placeOf: Int32Array;
  /** The length or area of each cell. */
  readonly sizes: Float64Array;
  /** ∂ξₖ/∂xᵢ at (cell · dimension + k) · dimension + i. */
  readonly inverses: Float64Array;

  constructor(
    readonly mesh: Mesh,
    readonly element: WeakElement,
  ) {
    const { dimension, interior, perEdge, shape } = element;
    this.count = cellCount(mesh.blocks[0]);
    this.skeleton = new Skeleton(mesh);
    this.familyOf = new Int32Array(this.count);
    this.placeOf = new Int32Array(this.count);
    const connectivities = this.skeleton.families.map(({ segments, cells, edges }, family) => {
      const perCell = interior + segments.length * perEdge;
      const unknowns = new Int32Array(cells.length * perCell);
      let next = 0;
      for (const [place, cell] of cells.entries()) {
        this.familyOf[cell] = family;
        this.placeOf[cell] = place;
        for (let mode = 0; mode < interior; mode++) unknowns[next++] = cell * interior + mode;
        for (let segment = 0; segment < segments.length; segment++) {
          const first = this.firstOnEdge(edges[place * segments.length + segment]);
          for (let order = 0; order < perEdge; order++) unknowns[next++] = first + order;
        }
      }
      return { perCell, unknowns, weakGradient: element.weakGradient(segments) };
    });
    const { pattern, positions } = buildPattern(this.firstOnEdge(this.skeleton.edgeCount), connectivities);
    this.families = connectivities.map((family, index) => ({ ...family, positions: positions[index] }));
    const local = { groups: this.count, size: interior };
    this.structure = { pattern, dimension, local, coordinates: () => this.unknownPlaces() };

    this.sizes = new Float64Array(this.count);
    this.inverses = new Float64Array(this.count * dimension ** 2);
    const map = new CellMap(mesh.coordinates, mesh.blocks[0]);
    map.moveTo(centroid(REFERENCE[shape].vertices));
    const inverse = map.inverse.subarray(0, dimension ** 2);
    for (let cell = 0; cell < this.count; cell++) {
      this.sizes[cell] = Math.abs(map.apply(cell));
      this.inverses.set(inverse, cell * inverse.length);
    }
  }

  /** The first unknown of an edge. */
  firstOnEdge(edge: number): number {
    return this.count * this.element.interior + edge * this.element.perEdge;
  }

  /** Writes the derivative along an axis, given the same matrix or vector for each reference axis. */
  toAxis(cell: number, axis: number, reference: readonly Float64Array[], out: Float64Array): Float64Array {
    const { dimension } = this.element;
    const { length } = reference[0];
    out.fill(0, 0, length);
    for (let k = 0; k < dimension; k++) {
      const factor = this.inverses[(cell * dimension + k) * dimension + axis];
      const entries = reference[k];
      for (let entry = 0; entry < length; entry++) out[entry] += factor * entries[entry];
    }
    return out;
  }

  /** The centre of the cell or edge of each unknown. */
  private unknownPlaces(): Float64Array {
    const { dimension, interior, perEdge } = this.element;
    const places = new Float64Array(this.firstOnEdge(this.skeleton.edgeCount) * dimension);
    let next = 0;
    const addCenters = (vertices: ArrayLike<number>, corners: number, copies: number): void => {
      for (let first = 0; first < vertices.length; first += corners) {
        for (let copy = 0; copy < copies; copy++) {
          for (const values of this.mesh.coordinates) {
            for (let corner = 0; corner < corners; corner++) places[next] += values[vertices[first + corner]] / corners;
            next++;
          }
        }
      }
    };
    addCenters(this.mesh.blocks[0].vertices, dimension + 1, interior);
    addCenters(this.skeleton.ends, 2, perEdge);
    return places;
  }
}
