import { checkNumber } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { legendreValues } from "../numerics/quadrature.js";
import { addScaled } from "../numerics/vectors.js";
import type { Trajectory } from "./computed.js";
import type { March } from "./march.js";
import { addTaylorChange } from "./system/system.js";

/** Levels are stored in slabs of about this many numbers, so that a million tiny ones do not mean a million arrays. */
const SLAB = 1 << 16;

/** The solution at the times that are kept. Under `dg`, a complete one also holds each step's polynomial. */
export class Recording implements Trajectory {
  readonly times: number[] = [];
  readonly complete: boolean;
  private readonly slabs: Float64Array[] = [];
  private readonly size: number;
  private readonly taylors: readonly (readonly Float64Array[])[];
  /** Vectors for each field and time: the level, then the Legendre coefficients from P₁ up. */
  private readonly depth: number;
  private readonly perSlab: number;
  private nextWanted = 0;

  /** `wanted` lists the times to keep, the final one included; without it every level is kept. */
  constructor(
    march: March,
    private readonly wanted?: readonly number[],
  ) {
    const { discretization, equation, fields } = march.system;
    this.complete = wanted === undefined;
    this.size = discretization.size;
    this.taylors = fields.slice(0, equation.fields.length).map(({ taylor }) => taylor);
    this.depth = this.complete ? (march.method.scheme.stages ?? 1) : 1;
    this.perSlab = Math.min(
      Math.ceil(SLAB / (this.size * this.depth * this.taylors.length)),
      wanted?.length ?? Infinity,
    );
    if (!wanted || wanted[0] === 0) this.store(0, march.levels);
    if (wanted?.[0] === 0) this.nextWanted++;
  }

  /** Accepts the march's attempted step, and keeps what is wanted of it. */
  acceptStep(march: March): void {
    const { step, stages, unknowns } = march.equations;
    const { wanted } = this;
    if (wanted) {
      for (; wanted[this.nextWanted] <= step.end; this.nextWanted++) {
        this.store(wanted[this.nextWanted], march.stateAt(wanted[this.nextWanted]));
      }
    } else if (march.stepper.basis !== "legendre") {
      for (let level = 1; level < stages; level++) {
        const t = step.start + ((step.end - step.start) * level) / stages;
        this.store(t, march.stateAt(t));
      }
    }
    march.accept();
    if (wanted) return;
    this.store(step.end, march.levels);
    for (let degree = 1; degree < this.depth; degree++) {
      for (const field of this.taylors.keys())
        this.vector(field, this.times.length - 1, degree).set(unknowns[field][degree]);
    }
  }

  /** Keeps a time, unless it is there already. */
  store(t: number, states: readonly Float64Array[]): void {
    if (this.times.at(-1) === t) return;
    const level = this.times.push(t) - 1;
    if (level % this.perSlab === 0)
      this.slabs.push(new Float64Array(this.perSlab * this.taylors.length * this.depth * this.size));
    for (let field = 0; field < this.taylors.length; field++) this.vector(field, level, 0).set(states[field]);
  }

  level(field: number, level: number): Float64Array {
    return this.vector(field, level, 0);
  }

  at(field: number, given: number): Float64Array {
    const { times } = this;
    const last = times[times.length - 1];
    const t = checkNumber("The time t", given);
    if (t < 0 || t > last * (1 + 1e-12)) {
      const advice = t < 0 ? "" : " Use .until() to go further.";
      throw new FractimeError("OUTSIDE_DOMAIN", `t = ${t} is outside the solved times, 0 to ${last}.${advice}`);
    }
    let [low, level] = [0, times.length - 1];
    while (low < level) {
      const middle = (low + level) >> 1;
      if (times[middle] * (1 + 4 * Number.EPSILON) < t) low = middle + 1;
      else level = middle;
    }
    if (t >= times[level] * (1 - 4 * Number.EPSILON)) return this.level(field, level);
    if (t === 0) return this.taylors[field][0];
    if (this.complete) return this.insideStep(field, level, t);
    const kept = `The solution was not kept at t = ${t}; the next kept time is ${times[level]}.`;
    throw new FractimeError("NOT_KEPT", `${kept} Solve with keep: "all", or with this time in the list.`);
  }

  private insideStep(field: number, level: number, t: number): Float64Array {
    const [start, end] = [this.times[level - 1], this.times[level]];
    const fraction = (t - start) / (end - start);
    const value = this.level(field, level).slice();
    if (this.depth === 1) {
      const before = this.level(field, level - 1);
      return value.map((entry, i) => fraction * entry + (1 - fraction) * before[i]);
    }
    const legendre = legendreValues(fraction, new Float64Array(this.depth));
    for (let degree = 1; degree < this.depth; degree++)
      addScaled(legendre[degree] - 1, this.vector(field, level, degree), value);
    addTaylorChange(this.taylors[field], end, t, value);
    return value;
  }

  private vector(field: number, level: number, degree: number): Float64Array {
    const start = (((level % this.perSlab) * this.taylors.length + field) * this.depth + degree) * this.size;
    return this.slabs[Math.floor(level / this.perSlab)].subarray(start, start + this.size);
  }
}
