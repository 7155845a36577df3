import { AXES } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import { CellMap } from "./cell-map.js";
import { boundsOf, cellCount, describePoint, type Mesh, totalCells, VERTEX_COUNT } from "./mesh.js";
import { centroid, REFERENCE } from "./shapes.js";

/** Where points lie in a mesh. */
export interface Locations {
  readonly blocks: Int32Array;
  /** The cell within its block. */
  readonly cells: Int32Array;
  /** Reference coordinates, `dimension` numbers for each point. */
  readonly reference: Float64Array;
}

/** A point this far outside a cell, relative to the cell's size, still counts as inside. */
const TOLERANCE = 1e-7;

/** Equal boxes over a mesh, each with the cells that may meet it. Cells are numbered through all blocks. */
interface Bins {
  readonly counts: readonly number[];
  /** Bin b holds the entries start(b) ≤ k < start(b + 1). */
  start(bin: number): number;
  cell(entry: number): number;
}

function binAlong([low, high]: readonly number[], count: number, coordinate: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor(((coordinate - low) / (high - low)) * count)));
}

function binsOf(mesh: Mesh, bounds: readonly (readonly number[])[]): Bins {
  const total = totalCells(mesh);
  const product = (factors: readonly number[]): number => factors.reduce((result, factor) => result * factor, 1);
  if (mesh.grid && mesh.blocks[0].congruence) {
    const counts = mesh.grid.map((points) => points - 1);
    const cellsPerBox = total / product(counts);
    return { counts, start: (bin) => bin * cellsPerBox, cell: (entry) => entry };
  }
  const extents = bounds.map(([low, high]) => high - low);
  const width = (product(extents) / total) ** (1 / mesh.dimension);
  const counts = extents.map((extent) => Math.min(total, Math.ceil(extent / width)));
  const eachOverlap = (visit: (bin: number, cell: number) => void): void => {
    const [from, to] = [new Int32Array(3), new Int32Array(3)];
    let cell = 0;
    for (const { shape, vertices } of mesh.blocks) {
      for (let first = 0; first < vertices.length; first += VERTEX_COUNT[shape], cell++) {
        for (let axis = 0; axis < mesh.dimension; axis++) {
          let [low, high] = [Infinity, -Infinity];
          for (let corner = 0; corner < VERTEX_COUNT[shape]; corner++) {
            low = Math.min(low, mesh.coordinates[axis][vertices[first + corner]]);
            high = Math.max(high, mesh.coordinates[axis][vertices[first + corner]]);
          }
          from[axis] = binAlong(bounds[axis], counts[axis], low - TOLERANCE * (high - low));
          to[axis] = binAlong(bounds[axis], counts[axis], high + TOLERANCE * (high - low));
        }
        for (let k = from[2]; k <= to[2]; k++) {
          for (let j = from[1]; j <= to[1]; j++) {
            for (let i = from[0]; i <= to[0]; i++) visit(i + counts[0] * (j + (counts[1] ?? 1) * k), cell);
          }
        }
      }
    }
  };
  const starts = new Int32Array(product(counts) + 1);
  eachOverlap((bin) => starts[bin]++);
  for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
  const cells = new Int32Array(starts[starts.length - 1]);
  eachOverlap((bin, cell) => {
    cells[--starts[bin]] = cell;
  });
  return { counts, start: (bin) => starts[bin], cell: (entry) => cells[entry] };
}

/** Finds the cell around a point. After a successful `find`, `block`, `cell` and `reference` say where it is. */
export class Locator {
  block = 0;
  cell = 0;
  readonly reference: Float64Array;
  private readonly bounds: [number, number][];
  private readonly bins: Bins;
  private readonly tolerance: number;
  private readonly blocks: { map: CellMap; cells: number; simplex: boolean; center: number[] }[];

  constructor(private readonly mesh: Mesh) {
    this.reference = new Float64Array(mesh.dimension);
    this.bounds = boundsOf(mesh.coordinates);
    this.bins = binsOf(mesh, this.bounds);
    // Far from the origin, the rounding of coordinates is a larger share of a cell.
    const remoteness = this.bounds.map(
      ([low, high], axis) => (Math.max(-low, high) * this.bins.counts[axis]) / (high - low),
    );
    this.tolerance = TOLERANCE + 8 * Number.EPSILON * Math.max(...remoteness);
    this.blocks = mesh.blocks.map((block) => {
      const { simplex, vertices } = REFERENCE[block.shape];
      const map = new CellMap(mesh.coordinates, block);
      const center = centroid(vertices);
      map.moveTo(center);
      return { map, cells: cellCount(block), simplex, center };
    });
  }

  find(point: ArrayLike<number>): boolean {
    const { counts, start, cell } = this.bins;
    let bin = 0;
    for (let axis = counts.length - 1; axis >= 0; axis--) {
      bin = bin * counts[axis] + binAlong(this.bounds[axis], counts[axis], point[axis]);
    }
    for (let entry = start(bin); entry < start(bin + 1); entry++) {
      this.block = 0;
      this.cell = cell(entry);
      while (this.cell >= this.blocks[this.block].cells) this.cell -= this.blocks[this.block++].cells;
      if (this.pullBack(point) <= this.tolerance) return true;
    }
    return false;
  }

  /** Between a disk's circle and its polygon, takes the cell further in along the radius, and extrapolates. */
  findInDisk(point: Float64Array): boolean {
    const { region } = this.mesh;
    if (region?.kind !== "disk") return false;
    const offset = region.center.map((center, axis) => point[axis] - center);
    if (!(Math.hypot(...offset) <= region.radius * (1 + TOLERANCE))) return false;
    for (let shrink = 2 ** -20; shrink < 1; shrink *= 2) {
      if (!this.find(offset.map((length, axis) => point[axis] - shrink * length))) continue;
      this.pullBack(point);
      return true;
    }
    return false;
  }

  /** Solves x(ξ) = point in the current cell by Newton's method, and returns how far ξ is outside the reference cell. */
  private pullBack(point: ArrayLike<number>): number {
    const { map, simplex, center } = this.blocks[this.block];
    const { reference } = this;
    const dimension = reference.length;
    for (let k = 0; k < dimension; k++) reference[k] = center[k];
    let change = Infinity;
    for (let iteration = 0; iteration < 20 && change > this.tolerance; iteration++) {
      if (!simplex) map.moveTo(reference);
      map.apply(this.cell);
      change = 0;
      for (let k = 0; k < dimension; k++) {
        let step = 0;
        for (let i = 0; i < dimension; i++) step += map.inverse[k * dimension + i] * (point[i] - map.position[i]);
        reference[k] += step;
        if (!simplex) change += Math.abs(step);
      }
    }
    let [outside, sum] = [change, 0];
    for (let k = 0; k < dimension; k++) {
      sum += reference[k];
      outside = Math.max(outside, -reference[k], (simplex ? sum : reference[k]) - 1);
    }
    return outside;
  }
}

const locators = new WeakMap<Mesh, Locator>();

/** The locator of a mesh, built on first use. */
export function locatorOf(mesh: Mesh): Locator {
  const locator = locators.get(mesh) ?? new Locator(mesh);
  locators.set(mesh, locator);
  return locator;
}

/** Locates points given as one array for each axis. One outside the domain is an OUTSIDE_DOMAIN error. */
export function locate(mesh: Mesh, coordinates: readonly Float64Array[]): Locations {
  const { dimension } = mesh;
  const count = coordinates[0].length;
  const [blocks, cells] = [new Int32Array(count), new Int32Array(count)];
  const reference = new Float64Array(count * dimension);
  const locator = locatorOf(mesh);
  const point = new Float64Array(dimension);
  for (let index = 0; index < count; index++) {
    for (let axis = 0; axis < dimension; axis++) point[axis] = coordinates[axis][index];
    if (!locator.find(point) && !locator.findInDisk(point)) {
      const ranges = boundsOf(mesh.coordinates).map(([low, high], axis) => `${low} ≤ ${AXES[axis]} ≤ ${high}`);
      throw new FractimeError(
        "OUTSIDE_DOMAIN",
        `The point ${describePoint(coordinates, index)} is outside the domain, which lies within ${ranges.join(", ")}. Choose a point inside it or on its boundary.`,
      );
    }
    blocks[index] = locator.block;
    cells[index] = locator.cell;
    reference.set(locator.reference, index * dimension);
  }
  return { blocks, cells, reference };
}
