import { readFileSync } from "node:fs";
import { freemem } from "node:os";
import type { Equation } from "../equation/equation.js";
import { FractimeError } from "../numerics/errors.js";
import type { Method, SolveOptions } from "./description.js";
import { derivativesOf } from "./regularity.js";

const MEGABYTE = 2 ** 20;
/** Requests below this are not worth a look at the machine. */
const ALWAYS_FITS = 64 * MEGABYTE;
/** Without `keep`, stored levels take at most this, and at most half of what is free. */
const DEFAULT_STORAGE = 2048 * MEGABYTE;
/** Rough counts, in vectors or meshes with one matrix, of what a solve holds beside history and levels. */
const [WORK_VECTORS, MATRIX_COPIES, FAST_HISTORY_VECTORS] = [30, 3, 160];

/** What `ulimit -v` or `ulimit -d` leaves, on Linux. */
function addressSpaceLeft(): number {
  try {
    const [limits, status] = ["limits", "status"].map((name) => readFileSync(`/proc/self/${name}`, "utf8"));
    const left = (limit: RegExp, used: RegExp): number =>
      Number(limit.exec(limits)?.[1] ?? Infinity) - 1024 * Number(used.exec(status)?.[1] ?? 0);
    return Math.min(
      left(/Max address space\s+(\d+)/, /VmSize:\s+(\d+)/),
      left(/Max data size\s+(\d+)/, /VmData:\s+(\d+)/),
    );
  } catch {
    return Infinity;
  }
}

function availableBytes(): number {
  // macOS counts cached files as used, so its figure for free memory says little.
  const free = process.platform === "darwin" ? Infinity : freemem();
  return Math.min(free, process.constrainedMemory?.() || Infinity, addressSpaceLeft());
}

function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(2))} GB`;
}

/**
 * Estimates a solve's memory before anything is allocated, and refuses one that cannot fit.
 * Returns how many levels may be stored.
 */
export function checkMemory(equation: Equation, method: Method, steps: number, options: SolveOptions): number {
  const { scheme, space } = method;
  const { unknowns, bytes } = equation.domain ? space.estimate(equation) : { unknowns: 1, bytes: 0 };
  const stages = scheme.stages ?? 1;
  const vector = 8 * unknowns * stages;
  const level = vector * equation.fields.length + 16;
  const remembering = derivativesOf(equation).flatMap(({ orders }) => {
    const fractional = orders.filter(({ order }) => !Number.isInteger(order));
    return fractional.length > 0 ? [Math.ceil(Math.max(...fractional.map(({ order }) => order)))] : [];
  });
  const storesAll = options.history === "direct" || scheme.start !== undefined || scheme.userDefined;
  const remembered = storesAll ? steps : Math.min(steps, FAST_HISTORY_VECTORS / stages);
  const history = remembering.reduce((sum, links) => sum + links, 0) * remembered * (vector + (storesAll ? 64 : 0));
  const work = MATRIX_COPIES * bytes + WORK_VECTORS * level + 8 * steps;
  const asked = Array.isArray(options.keep) ? options.keep.length : { all: steps + 1, final: 1 }[String(options.keep)];
  if (work + history + (asked ?? steps + 1) * level < ALWAYS_FITS) return Infinity;

  const available = availableBytes();
  const storage = (asked ?? 2) * level;
  if (work + history + storage <= available) {
    return asked ?? Math.max(2, Math.floor(Math.min(DEFAULT_STORAGE, (available - work - history) / 2) / level));
  }
  const needs = `This solve needs about ${gigabytes(work + history + storage)} of memory, but ${gigabytes(available)} are free`;
  const parts = `${gigabytes(work)} for ${unknowns} unknowns, ${gigabytes(history)} of history, ${gigabytes(storage)} of kept levels`;
  const fastHistory =
    options.history === "direct" ? 'history: "fast"' : "a scheme with the fast history such as alikhanov";
  const ways = [
    storage > work ? 'keep: "final"' : "",
    storesAll && history > work ? fastHistory : "",
    "fewer cells or steps",
  ];
  throw new FractimeError("TOO_LARGE", `${needs} (${parts}). Try ${ways.filter(Boolean).join(", or ")}.`);
}
