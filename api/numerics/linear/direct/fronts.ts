import type { Dissection } from "./dissection.js";
import type { InterleavedMatrix } from "./interleaved.js";

/** A dense front: it eliminates its pivots, and leaves an update on its other unknowns to its parent. */
export interface Front {
  readonly first: number;
  readonly pivots: number;
  /** Increasing, so the pivots come first. */
  readonly unknowns: Int32Array;
  readonly children: readonly Front[];
  /** Where its panel of pivots × unknowns numbers begins, among those of all fronts. */
  readonly panel: number;
  /** The place of each updated unknown in the parent's front. */
  readonly inParent: Int32Array;
}

/** All that a factorisation needs to know before it sees the values. */
export interface FrontTree {
  /** Children before parents. */
  readonly fronts: readonly Front[];
  readonly panelEntries: number;
  /** The most numbers that pending updates take at one time. */
  readonly stackEntries: number;
  /** The multiplications of a Cholesky factorisation. */
  readonly work: number;
}

/** The symbolic phase of the multifrontal method (Duff and Reid 1983), with one front for each group of nodes. */
export function frontTree({ graph, nodes, ends, childCounts }: Dissection, nodeStart: Int32Array): FrontTree {
  const ranks = new Int32Array(graph.size).fill(-1);
  for (let rank = 0; rank < nodes.length; rank++) ranks[nodes[rank]] = rank;
  const seenIn = new Int32Array(nodes.length).fill(-1);
  const places = new Int32Array(nodeStart[nodes.length]);
  const pending: { front: Front; border: Int32Array }[] = [];
  const tree = { fronts: [] as Front[], panelEntries: 0, stackEntries: 0, work: 0 };
  let stacked = 0;
  ends.forEach((end, group) => {
    const start = group > 0 ? ends[group - 1] : 0;
    const below = pending.splice(pending.length - childCounts[group]);
    const found: number[] = [];
    const note = (rank: number): void => {
      if (rank < end || seenIn[rank] === group) return;
      seenIn[rank] = group;
      found.push(rank);
    };
    for (let rank = start; rank < end; rank++) {
      for (let k = graph.rowStart[nodes[rank]]; k < graph.rowStart[nodes[rank] + 1]; k++) note(ranks[graph.columns[k]]);
    }
    for (const child of below) child.border.forEach(note);
    const border = Int32Array.from(found).sort();

    const first = nodeStart[start];
    const pivots = nodeStart[end] - first;
    const updated = found.reduce((sum, rank) => sum + nodeStart[rank + 1] - nodeStart[rank], 0);
    const unknowns = new Int32Array(pivots + updated);
    let order = 0;
    while (order < pivots) unknowns[order] = first + order++;
    for (const rank of border) for (let i = nodeStart[rank]; i < nodeStart[rank + 1]; i++) unknowns[order++] = i;
    for (let place = 0; place < order; place++) places[unknowns[place]] = place;

    stacked += updated ** 2;
    tree.stackEntries = Math.max(tree.stackEntries, stacked);
    const children = below.map((child) => child.front);
    for (const child of children) {
      for (let i = 0; i < child.inParent.length; i++) child.inParent[i] = places[child.unknowns[child.pivots + i]];
      stacked -= child.inParent.length ** 2;
    }
    const front = { first, pivots, unknowns, children, panel: tree.panelEntries, inParent: new Int32Array(updated) };
    tree.panelEntries += pivots * order;
    tree.work += (order ** 3 - updated ** 3) / 6;
    tree.fronts.push(front);
    pending.push({ front, border });
  });
  return tree;
}

/**
 * For each entry (i, j) of the matrix, its place among the panels: in row i of U if i ≤ j, and else in row j of Lᵀ.
 * An entry and its mirror image therefore get the same number.
 */
export function entryPlaces({ size, rowStart, columns }: InterleavedMatrix, { fronts }: FrontTree): Int32Array {
  const owners = new Int32Array(size);
  for (let i = 0; i < fronts.length; i++) owners.fill(i, fronts[i].first, fronts[i].first + fronts[i].pivots);
  const places = new Int32Array(columns.length);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const earlier = Math.min(row, columns[k]);
      const later = Math.max(row, columns[k]);
      const { first, unknowns, panel } = fronts[owners[earlier]];
      let low = 0;
      for (let high = unknowns.length - 1; low < high; ) {
        const middle = (low + high) >> 1;
        if (unknowns[middle] < later) low = middle + 1;
        else high = middle;
      }
      places[k] = panel + (earlier - first) * unknowns.length + low;
    }
  }
  return places;
}
