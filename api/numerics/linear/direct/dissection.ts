import type { Pattern, SystemShape } from "../types.js";
import { BreadthFirst, freeNodes, symmetrized } from "./graph.js";

/** Parts this small are eliminated as one dense block. */
const LEAF_NODES = 12;
const MEDIAN_SAMPLES = 101;

const OUTSIDE = 0;
const LEFT = 1;
const RIGHT = 2;
const SEPARATOR = 3;

/** An elimination order, cut into groups that form a tree; each group follows all its descendants. */
export interface Dissection {
  readonly graph: Pattern;
  readonly nodes: Int32Array;
  /** Group g ends before nodes[ends[g]]. */
  readonly ends: readonly number[];
  readonly childCounts: readonly number[];
}

class Dissector implements Dissection {
  readonly graph: Pattern;
  readonly nodes: Int32Array;
  readonly ends: number[] = [];
  readonly childCounts: number[] = [];
  private readonly dimension: number;
  private readonly coordinates: Float64Array | undefined;
  private readonly search: BreadthFirst;
  private readonly sides: Uint8Array;
  private readonly partners: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly visits: Int32Array;
  private visit = 0;

  constructor(shape: SystemShape) {
    this.graph = symmetrized(shape.structure.pattern);
    this.nodes = freeNodes(shape);
    this.dimension = shape.structure.dimension;
    this.coordinates = shape.structure.coordinates?.();
    this.search = new BreadthFirst(this.graph);
    this.sides = new Uint8Array(this.graph.size);
    this.partners = new Int32Array(this.graph.size);
    this.cameFrom = new Int32Array(this.graph.size);
    this.visits = new Int32Array(this.graph.size);
    this.dissect(0, this.nodes.length);
  }

  private dissect(start: number, end: number): void {
    const part = this.nodes.subarray(start, end);
    let children = 0;
    if (part.length > LEAF_NODES) {
      this.markCover(part, this.bisect(part));
      const [left, right] = this.sortBySide(part);
      // Where the separator takes most of the nodes, the part is as good as dense.
      if (4 * (left + right) > part.length && Math.max(left, right) < part.length) {
        if (left > 0) this.dissect(start, start + left);
        if (right > 0) this.dissect(start + left, start + left + right);
        children = Math.sign(left) + Math.sign(right);
      }
    }
    this.ends.push(end);
    this.childCounts.push(children);
  }

  /** Marks two halves, across the axis with the shortest cut or else by distance; returns the left side of the cut. */
  private bisect(part: Int32Array): number[] {
    let best: { axis: number; border: number[] } | undefined;
    for (let axis = 0; this.coordinates && axis < this.dimension; axis++) {
      if (!this.splitAcross(part, this.coordinates, axis)) continue;
      const border = this.leftBorder(part);
      if (!best || border.length < best.border.length) best = { axis, border };
    }
    if (best && this.coordinates) {
      this.splitAcross(part, this.coordinates, best.axis);
      return best.border;
    }
    this.search.sort(part);
    for (let i = 0; i < part.length; i++) this.sides[part[i]] = 2 * i < part.length ? LEFT : RIGHT;
    return this.leftBorder(part);
  }

  /** Splits at the median of a sample; false if that leaves the halves far from equal. */
  private splitAcross(part: Int32Array, coordinates: Float64Array, axis: number): boolean {
    const { dimension, sides } = this;
    const sample = new Float64Array(Math.min(part.length, MEDIAN_SAMPLES));
    for (let i = 0; i < sample.length; i++) {
      sample[i] = coordinates[part[Math.floor(((i + 0.5) * part.length) / sample.length)] * dimension + axis];
    }
    sample.sort();
    // The margin keeps a plane of nodes together in spite of rounding.
    const cut = sample[sample.length >> 1] - 1e-9 * (sample[sample.length - 1] - sample[0]);
    let left = 0;
    for (let i = 0; i < part.length; i++) {
      const isLeft = coordinates[part[i] * dimension + axis] < cut;
      sides[part[i]] = isLeft ? LEFT : RIGHT;
      if (isLeft) left++;
    }
    return 5 * Math.min(left, part.length - left) >= part.length;
  }

  private leftBorder(part: Int32Array): number[] {
    const { rowStart, columns } = this.graph;
    const sides = this.sides;
    const border: number[] = [];
    for (let i = 0; i < part.length; i++) {
      const node = part[i];
      if (sides[node] !== LEFT) continue;
      let k = rowStart[node];
      while (k < rowStart[node + 1] && sides[columns[k]] !== RIGHT) k++;
      if (k < rowStart[node + 1]) border.push(node);
    }
    return border;
  }

  /**
   * Marks the fewest nodes that touch every edge across the cut, from a largest matching by König's theorem. For
   * elements of high degree this finds the cells' common faces, so that the unknowns inside a cell are eliminated first.
   */
  private markCover(part: Int32Array, border: readonly number[]): void {
    const { partners, visits, sides } = this;
    for (let i = 0; i < part.length; i++) partners[part[i]] = -1;
    const unmatched = border.filter((node) => !this.augment([node]));
    this.augment(unmatched);
    for (const node of border) {
      const partner = partners[node];
      if (partner >= 0) sides[visits[partner] === this.visit ? partner : node] = SEPARATOR;
    }
  }

  /** Searches the alternating paths from these left nodes, and enlarges the matching if one ends at a free node. */
  private augment(starts: readonly number[]): boolean {
    const { rowStart, columns } = this.graph;
    const { partners, visits, sides, cameFrom } = this;
    const visit = ++this.visit;
    const queue = [...starts];
    for (const node of queue) {
      for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
        let right = columns[k];
        if (sides[right] !== RIGHT || visits[right] === visit) continue;
        visits[right] = visit;
        cameFrom[right] = node;
        if (partners[right] >= 0) {
          queue.push(partners[right]);
          continue;
        }
        while (right >= 0) {
          const left = cameFrom[right];
          const released = partners[left];
          partners[left] = right;
          partners[right] = left;
          right = released;
        }
        return true;
      }
    }
    return false;
  }

  /** Puts the left nodes first and the separator last, clears the marks, and returns the sizes of the halves. */
  private sortBySide(part: Int32Array): [number, number] {
    const sides = this.sides;
    const counts = [0, 0, 0, 0];
    const unsorted = part.slice();
    for (let i = 0; i < part.length; i++) counts[sides[part[i]]]++;
    const next = [0, 0, counts[LEFT], counts[LEFT] + counts[RIGHT]];
    for (let i = 0; i < part.length; i++) {
      part[next[sides[unsorted[i]]]++] = unsorted[i];
      sides[unsorted[i]] = OUTSIDE;
    }
    return [counts[LEFT], counts[RIGHT]];
  }
}

/** A fill-reducing order by nested dissection (George 1973). */
export function nestedDissection(shape: SystemShape): Dissection {
  const { graph, nodes, ends, childCounts } = new Dissector(shape);
  return { graph, nodes, ends, childCounts };
}
