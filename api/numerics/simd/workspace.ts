import { FractimeError } from "../errors.js";
import { loadVendor } from "../vendor.js";
import type { Kernels } from "./kernels.js";
import { PlainKernels } from "./plain.js";

/** The part of the WebAssembly global that is used here; Node's type definitions leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const PAGE_BYTES = 65536;
const MOST_PAGES = 65535;
/**
 * Each WebAssembly memory reserves gigabytes of address space until it is collected. Pages that are never touched
 * cost nothing but count towards the next collection, so this floor keeps the dead memories few.
 */
const FEWEST_PAGES = 16;
/** Below this many numbers, starting WebAssembly costs more than it saves. */
const FEWEST_REALS = 4096;
/** The kernels keep their own tables at the start of the memory. */
const RESERVED_REALS = 256;
const CACHE_LINE_REALS = 8;

let compiled: object | undefined;
let unavailable = false;

function instantiate(bytes: number): { buffer: ArrayBuffer; kernels: Kernels } | undefined {
  const pages = Math.max(FEWEST_PAGES, Math.ceil(bytes / PAGE_BYTES));
  if (unavailable || pages > MOST_PAGES || process.env.FRACTIME_SIMD === "0") return undefined;
  try {
    compiled ??= new WebAssembly.Module(loadVendor<Uint8Array>("simd"));
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    return { buffer: memory.buffer, kernels: new WebAssembly.Instance(compiled, { env: { memory } }).exports };
  } catch {
    // No WebAssembly, no SIMD, or no address space. The plain kernels give the same results.
    unavailable = compiled === undefined;
    return undefined;
  }
}

function plainBuffer(bytes: number): ArrayBuffer {
  try {
    if (bytes < 2 ** 34) return new ArrayBuffer(bytes);
  } catch {
    // Reported below, like a size that 32-bit addresses cannot reach.
  }
  throw new FractimeError(
    "TOO_LARGE",
    `The solve needs a block of ${(bytes / 2 ** 30).toFixed(1)} GB, which is not available. ` +
      "Use fewer cells or steps, or the fast history.",
  );
}

/**
 * A block of memory and the kernels that work on it: WebAssembly SIMD if it is large enough and available, and plain
 * TypeScript otherwise. It never grows, since detaching a buffer slows every typed array of the process.
 */
export class Workspace {
  readonly reals: Float64Array;
  /** The same memory as `reals`. */
  readonly integers: Int32Array;
  readonly kernels: Kernels;
  readonly simd: boolean;
  private used = RESERVED_REALS;

  /**
   * Room for `capacity` numbers, two integers counting as one, in up to `pieces` allocations. All start as zero.
   * `worked` is how many of them the kernels will run over, if not all.
   */
  constructor(capacity: number, pieces: number, worked: number = capacity) {
    const bytes = 8 * (RESERVED_REALS + Math.ceil(capacity) + (pieces + 1) * CACHE_LINE_REALS);
    const instance = worked >= FEWEST_REALS ? instantiate(bytes) : undefined;
    const buffer = instance?.buffer ?? plainBuffer(bytes);
    this.reals = new Float64Array(buffer, 0, bytes / 8);
    this.integers = new Int32Array(buffer, 0, Math.min(bytes / 4, 2 ** 31));
    this.kernels = instance?.kernels ?? new PlainKernels(this.reals, this.integers);
    this.simd = instance !== undefined;
  }

  /** The address of `length` new numbers. */
  allocate(length: number): number {
    const address = this.used;
    this.used += Math.ceil(length / CACHE_LINE_REALS) * CACHE_LINE_REALS;
    if (this.used > this.reals.length) throw new RangeError("A workspace was made too small for its contents.");
    return address;
  }

  /** The address in `integers` of a new table. Allocate tables before large arrays, to keep their addresses small. */
  allocateTable(length: number): number {
    return 2 * this.allocate(length / 2);
  }

  view(address: number, length: number): Float64Array {
    return this.reals.subarray(address, address + length);
  }
}

/** A distance between vectors of this length: an odd number of cache lines, so that they fall in different sets. */
export function paddedLength(length: number): number {
  return (Math.ceil(length / CACHE_LINE_REALS) | 1) * CACHE_LINE_REALS;
}
