import { entryIndex } from "../summary.js";
import type { Pattern, SystemShape } from "../types.js";

/** The nodes that are free in some field, in increasing order. */
export function freeNodes({ structure, constrained }: SystemShape): Int32Array {
  const counts = new Int32Array(structure.pattern.size);
  for (const nodes of constrained) for (const node of nodes) counts[node]++;
  return counts.map((_, node) => node).filter((node) => counts[node] < constrained.length);
}

/** The pattern of A + Aᵀ. */
export function symmetrized(pattern: Pattern): Pattern {
  const { size, rowStart, columns } = pattern;
  const missing = new Map<number, number[]>();
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (entryIndex(pattern, columns[k], row) < 0) missing.set(columns[k], [...(missing.get(columns[k]) ?? []), row]);
    }
  }
  if (missing.size === 0) return pattern;
  const starts = new Int32Array(size + 1);
  const merged: number[] = [];
  for (let row = 0; row < size; row++) {
    const neighbors = [...columns.subarray(rowStart[row], rowStart[row + 1]), ...(missing.get(row) ?? [])];
    starts[row + 1] = merged.push(...neighbors.sort((a, b) => a - b));
  }
  return { size, rowStart: starts, columns: Int32Array.from(merged) };
}

/** Breadth-first searches within sets of nodes. */
export class BreadthFirst {
  private readonly waiting: Uint8Array;
  private readonly queue: Int32Array;

  constructor(private readonly graph: Pattern) {
    this.waiting = new Uint8Array(graph.size);
    this.queue = new Int32Array(graph.size);
  }

  /** Sorts the nodes by their distance from a far end, one connected part after another (Cuthill and McKee 1969). */
  sort(nodes: Int32Array): void {
    this.visit(nodes);
    nodes.reverse();
    this.visit(nodes);
  }

  private visit(nodes: Int32Array): void {
    const { rowStart, columns } = this.graph;
    const { waiting, queue } = this;
    for (let i = 0; i < nodes.length; i++) waiting[nodes[i]] = 1;
    for (let seed = 0, head = 0, tail = 0; tail < nodes.length; seed++) {
      if (!waiting[nodes[seed]]) continue;
      waiting[nodes[seed]] = 0;
      queue[tail++] = nodes[seed];
      for (; head < tail; head++) {
        for (let k = rowStart[queue[head]]; k < rowStart[queue[head] + 1]; k++) {
          if (!waiting[columns[k]]) continue;
          waiting[columns[k]] = 0;
          queue[tail++] = columns[k];
        }
      }
    }
    nodes.set(queue.subarray(0, nodes.length));
  }
}

function halfBandwidth({ size, rowStart, columns }: Pattern, nodes: Int32Array): number {
  const ranks = new Int32Array(size).fill(-1);
  for (let rank = 0; rank < nodes.length; rank++) ranks[nodes[rank]] = rank;
  let reach = 0;
  for (let rank = 0; rank < nodes.length; rank++) {
    for (let k = rowStart[nodes[rank]]; k < rowStart[nodes[rank] + 1]; k++) {
      if (ranks[columns[k]] >= 0) reach = Math.max(reach, Math.abs(ranks[columns[k]] - rank));
    }
  }
  return reach;
}

/** An order of the free nodes, and the farthest that two coupled nodes lie apart in it. */
export interface BandOrder {
  readonly nodes: Int32Array;
  readonly reach: number;
}

/** The given order or a breadth-first one, whichever has the narrower band. */
export function bandOrder(shape: SystemShape): BandOrder {
  const { pattern } = shape.structure;
  const nodes = freeNodes(shape);
  const given = { nodes, reach: halfBandwidth(pattern, nodes) };
  if (given.reach <= 1) return given;
  const sorted = nodes.slice();
  new BreadthFirst(pattern).sort(sorted);
  const reach = halfBandwidth(pattern, sorted);
  return reach < given.reach ? { nodes: sorted, reach } : given;
}
