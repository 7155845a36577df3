import { FractimeError } from "../../numerics/errors.js";
import { boundaryOf, type Facet } from "../geometry/boundary.js";
import { cellCount, describePoint, type Mesh, singlePoint, VERTEX_COUNT } from "../geometry/mesh.js";
import { REFERENCE } from "../geometry/shapes.js";

/** An edge as one of its cells sees it: it runs along the given side, between two fractions of that side's length. */
export interface Segment {
  readonly side: number;
  readonly from: number;
  readonly to: number;
}

/** Cells whose edges lie alike on the reference cell. */
export interface CellFamily {
  readonly segments: readonly Segment[];
  readonly cells: number[];
  /** The edge of each segment, one cell after another. */
  readonly edges: number[];
}

/** A vertex on a side, and how far along it lies. */
interface Stop {
  readonly vertex: number;
  readonly fraction: number;
}

/** A hanging node may miss its side by this share of the side's length. */
const STRAIGHTNESS = 1e-6;

/** Walks from one end of a facet to the other along shorter facets. Undefined if there is no such path. */
function stopsAlong(mesh: Mesh, [start, end]: readonly number[], neighbors: Map<number, number[]>): Stop[] | undefined {
  const [x, y] = mesh.coordinates;
  const [dx, dy] = [x[end] - x[start], y[end] - y[start]];
  const squared = dx * dx + dy * dy;
  const stops: Stop[] = [{ vertex: start, fraction: 0 }];
  for (let last = stops[0]; last.vertex !== end; stops.push(last)) {
    const ahead = (neighbors.get(last.vertex) ?? [])
      .filter((vertex) => Math.abs((x[vertex] - x[start]) * dy - (y[vertex] - y[start]) * dx) <= STRAIGHTNESS * squared)
      .map((vertex) => ({ vertex, fraction: ((x[vertex] - x[start]) * dx + (y[vertex] - y[start]) * dy) / squared }))
      .filter(({ fraction }) => fraction > last.fraction && fraction <= 1 + STRAIGHTNESS);
    if (ahead.length === 0) return undefined;
    last = ahead.reduce((nearest, stop) => (stop.fraction < nearest.fraction ? stop : nearest));
  }
  return stops.length > 2 ? stops : undefined;
}

/** The edges of a mesh of triangles (or the vertices of one of intervals). A side with hanging nodes is several edges. */
export class Skeleton {
  readonly families: CellFamily[];
  /** The two vertices of each edge, the lower number first. Its polynomials run in that direction. */
  readonly ends: number[] = [];
  private readonly numbers = new Map<number, number>();

  constructor(private readonly mesh: Mesh) {
    const [block] = mesh.blocks;
    const { facets } = REFERENCE[block.shape];
    const divided = this.dividedSides(mesh.dimension === 2 ? boundaryOf(mesh).hanging : []);
    const families = new Map<string, CellFamily>();
    for (let cell = 0; cell < cellCount(block); cell++) {
      const vertexAt = (corner: number): number => block.vertices[cell * VERTEX_COUNT[block.shape] + corner];
      const segments: Segment[] = [];
      const edges: number[] = [];
      let layout = "";
      for (const [side, corners] of facets.entries()) {
        const stops = divided.get(3 * cell + side) ?? [
          { vertex: vertexAt(corners[0]), fraction: 0 },
          { vertex: vertexAt(corners[corners.length - 1]), fraction: 1 },
        ];
        for (let next = 1; next < stops.length; next++) {
          const [from, to] =
            stops[next - 1].vertex <= stops[next].vertex
              ? [stops[next - 1], stops[next]]
              : [stops[next], stops[next - 1]];
          segments.push({ side, from: from.fraction, to: to.fraction });
          edges.push(this.edgeOf([from.vertex, to.vertex]));
          layout += `${side} ${Math.round(from.fraction * 1e12)} ${Math.round(to.fraction * 1e12)},`;
        }
      }
      const family = families.get(layout) ?? { segments, cells: [], edges: [] };
      families.set(layout, family);
      family.cells.push(cell);
      family.edges.push(...edges);
    }
    this.families = [...families.values()];
  }

  get edgeCount(): number {
    return this.ends.length / 2;
  }

  /** The number of the edge with these vertices. A new edge gets the next number. */
  edgeOf(vertices: readonly number[]): number {
    const key = this.keyOf(vertices);
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    this.numbers.set(key, this.edgeCount);
    this.ends.push(Math.min(...vertices), Math.max(...vertices));
    return this.edgeCount - 1;
  }

  private keyOf(vertices: readonly number[]): number {
    return Math.min(...vertices) * this.mesh.coordinates[0].length + Math.max(...vertices);
  }

  /** The stops on each side that has hanging nodes, by 3 · cell + side. */
  private dividedSides(hanging: readonly Facet[]): Map<number, Stop[]> {
    const neighbors = new Map<number, number[]>();
    for (const { vertices } of hanging) {
      for (const [end, vertex] of vertices.entries()) {
        neighbors.set(vertex, [...(neighbors.get(vertex) ?? []), vertices[1 - end]]);
      }
    }
    const divided = new Map<number, Stop[]>();
    const unmatched = new Map(hanging.map((facet) => [this.keyOf(facet.vertices), facet]));
    for (const { cell, local, vertices } of hanging) {
      const stops = stopsAlong(this.mesh, vertices, neighbors);
      if (!stops) continue;
      divided.set(3 * cell + local, stops);
      unmatched.delete(this.keyOf(vertices));
      for (let next = 1; next < stops.length; next++) {
        unmatched.delete(this.keyOf([stops[next - 1].vertex, stops[next].vertex]));
      }
    }
    for (const { center } of unmatched.values()) {
      const place = describePoint(singlePoint(center), 0);
      throw new FractimeError(
        "INCOMPATIBLE_METHOD",
        `weakGalerkin needs each side with hanging nodes to be made up of whole sides of its neighbours, but the sides at ${place} only overlap. Make the finer cells there share the coarse side's two nodes.`,
      );
    }
    return divided;
  }
}
