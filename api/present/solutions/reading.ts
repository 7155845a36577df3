import type { Place } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";
import { checkNumber, checkOptions, quote, suggestion } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { addScaled, zeroVectors } from "../../numerics/vectors.js";
import type { Computed } from "../../solve/computed.js";
import type { Mesh } from "../../space/geometry/mesh.js";
import type { Sampler } from "../../space/space.js";

/** Points in space, as one array for each axis of the domain. */
export interface SamplePoints {
  readonly x?: ArrayLike<number>;
  readonly y?: ArrayLike<number>;
  readonly z?: ArrayLike<number>;
}

/** The one time `t`, or a list of `times`. */
export interface TimeSelection {
  readonly t?: number;
  readonly times?: readonly number[];
}

/** A number at each place and time: a field, a component of its flux, or the error of either. */
export interface Quantity {
  readonly name: string;
  /** Its values at the sampler's points, given the unknowns of each field at time t. */
  read(sampler: Sampler, moment: Moment): Float64Array;
}

/** A time, and the unknowns at it. */
export interface Moment {
  readonly t: number;
  unknowns(field: number): Float64Array;
}

/** The names of the domain's coordinates. */
export function axesOf({ equation }: Computed): readonly ("x" | "y" | "z")[] {
  return AXES.slice(0, equation.dimension);
}

/** The last stored time: the final time, unless the solve failed midway. */
export function lastTime({ trajectory }: Computed): number {
  return trajectory.times[trajectory.times.length - 1];
}

/** The moment at any time that can be read, by default the last. */
export function momentAt(computed: Computed, t: number = lastTime(computed)): Moment {
  checkNumber("The time t", t);
  return { t, unknowns: (field) => computed.trajectory.at(field, t) };
}

/** The moment of a stored level. */
export function momentOfLevel({ trajectory }: Computed, level: number): Moment {
  return { t: trajectory.times[level], unknowns: (field) => trajectory.level(field, level) };
}

/** The moments that were asked for, or undefined if none was. */
export function chosenMoments(computed: Computed, { t, times }: TimeSelection): Moment[] | undefined {
  if (times === undefined) return t === undefined ? undefined : [momentAt(computed, t)];
  if (t !== undefined) throw new FractimeError("INVALID_ARGUMENT", "Give either t or times, not both.");
  if (!Array.isArray(times) || times.length === 0) {
    throw new FractimeError("INVALID_ARGUMENT", `times must be a list such as [0.5, 1], but is ${quote(times)}.`);
  }
  return times.map((time) => momentAt(computed, checkNumber("Each of times", time)));
}

/** The moments of all stored levels. */
export function storedMoments(computed: Computed): Moment[] {
  return computed.trajectory.times.map((_, level) => momentOfLevel(computed, level));
}

const outputs = new WeakMap<Computed, { mesh: Mesh; sampler: Sampler }>();

/** The mesh on which results are listed, and a reader at its vertices. */
export function outputOf(computed: Computed): { mesh: Mesh; sampler: Sampler } {
  const known = outputs.get(computed);
  if (known) return known;
  const { discretization, reconstruction } = computed;
  const { mesh, sampler } = discretization.output();
  const output = {
    mesh,
    sampler: reconstruction === discretization ? sampler : reconstruction.sampler(mesh.coordinates),
  };
  outputs.set(computed, output);
  return output;
}

/** A reader at the given points. An ordinary differential equation has one point and no coordinates. */
export function samplerAt(computed: Computed, coordinates: readonly Float64Array[]): Sampler {
  return coordinates.length === 0 ? outputOf(computed).sampler : computed.reconstruction.sampler(coordinates);
}

/** Refuses a coordinate that the domain lacks, and any key but the coordinates and `others`. */
export function checkPlace(owner: string, computed: Computed, place: object, others: readonly string[]): void {
  const axes = axesOf(computed);
  const surplus = AXES.slice(axes.length).find((axis) => (place as Place | null)?.[axis] !== undefined);
  if (surplus) {
    const has =
      axes.length === 0
        ? "the problem has no domain, so its only variable is t"
        : `the domain has only ${axes.join(", ")}`;
    throw new FractimeError("INVALID_ARGUMENT", `${owner} was given ${surplus}, but ${has}. Leave ${surplus} out.`);
  }
  const unset = AXES.slice(axes.length).filter((axis) => typeof place === "object" && place !== null && axis in place);
  checkOptions(owner, place, [...axes, ...others, ...unset]);
}

function requireAxes(owner: string, computed: Computed, place: SamplePoints | Place, example: string): void {
  const axes = axesOf(computed);
  const missing = axes.filter((axis) => place[axis] === undefined);
  if (missing.length === 0) return;
  const call = `${owner}({ ${axes.map((axis) => `${axis}: ${example}`).join(", ")} })`;
  throw new FractimeError("INVALID_ARGUMENT", `${owner} needs ${missing.join(" and ")} on this domain, as in ${call}.`);
}

/** A reader at the one point that `at` was given. */
export function samplerAtPlace(computed: Computed, place: Place, others: readonly string[]): Sampler {
  checkPlace("at", computed, place, others);
  requireAxes("at", computed, place, "0.5");
  return samplerAt(
    computed,
    axesOf(computed).map((axis) => Float64Array.of(checkNumber(`at: ${axis}`, place[axis]))),
  );
}

/** A reader at the points that `sample` was given. */
export function samplerAtPoints(computed: Computed, points: SamplePoints): Sampler {
  checkPlace("sample", computed, points, []);
  requireAxes("sample", computed, points, "[0.25, 0.5]");
  const coordinates = axesOf(computed).map((axis) => {
    const list = points[axis];
    if (!Array.isArray(list) && !ArrayBuffer.isView(list)) {
      throw new FractimeError(
        "INVALID_ARGUMENT",
        `sample: ${axis} must be an array of numbers, but is ${quote(list)}.`,
      );
    }
    const name = `sample: each ${axis}`;
    return Float64Array.from(list, (value) => (Number.isFinite(value) ? value : checkNumber(name, value)));
  });
  if (coordinates.some((list) => list.length !== coordinates[0].length)) {
    const lengths = coordinates.map((list, axis) => `${AXES[axis]} has ${list.length}`).join(", ");
    throw new FractimeError("INVALID_ARGUMENT", `sample takes one entry on each axis for each point, but ${lengths}.`);
  }
  return samplerAt(computed, coordinates);
}

/** The index of a named field. */
export function fieldIndex({ equation }: Computed, name: string): number {
  const names = equation.fields.map((field) => field.name);
  if (names.includes(name)) return names.indexOf(name);
  const known = `${suggestion(String(name), names)} The fields are ${names.map(quote).join(", ")}.`;
  throw new FractimeError("UNKNOWN_NAME", `There is no field ${quote(name)}.${known}`);
}

/** The values of a field at the sampler's points. */
export function readValues(sampler: Sampler, unknowns: Float64Array): Float64Array {
  const out = new Float64Array(sampler.count);
  sampler.values(unknowns, out);
  return out;
}

/** The space's own flux if it has one, else the gradient, by axis. */
export function readFlux(sampler: Sampler, unknowns: Float64Array): Float64Array[] {
  const out = zeroVectors(sampler.coordinates.length, sampler.count);
  if (sampler.fluxes) sampler.fluxes(unknowns, out);
  else sampler.gradients(unknowns, out);
  return out;
}

/** A field, or with `axis` that component of its flux. */
export function quantityOf({ equation }: Computed, field: number, axis?: number): Quantity {
  const { name } = equation.fields[field];
  if (axis === undefined) return { name, read: (sampler, moment) => readValues(sampler, moment.unknowns(field)) };
  return { name: `${name}_${AXES[axis]}`, read: (sampler, moment) => readFlux(sampler, moment.unknowns(field))[axis] };
}

/** Computed minus true, where the truth is the exact solution or a reference solve. */
export function errorQuantityOf(computed: Computed, field: number, axis?: number, reference?: Computed): Quantity {
  const own = quantityOf(computed, field, axis);
  const { name, exact } = computed.equation.fields[field];
  const truth = axis === undefined ? exact : exact?.derivative(AXES[axis]);
  const samplers = new WeakMap<Sampler, Sampler>();
  const readTruth = (sampler: Sampler, t: number): Float64Array => {
    if (reference) {
      const twin = samplers.get(sampler) ?? samplerAt(reference, sampler.coordinates);
      samplers.set(sampler, twin);
      return quantityOf(reference, fieldIndex(reference, name), axis).read(twin, momentAt(reference, t));
    }
    if (!truth) {
      const advice = "Add .exact(...) to the problem, or pass a finer solution as { reference }.";
      throw new FractimeError("MISSING_DATA", `The error of ${name} needs its exact solution. ${advice}`);
    }
    const out = new Float64Array(sampler.count);
    truth.evaluate({ count: sampler.count, coordinates: sampler.coordinates, t }, out);
    return out;
  };
  const read = (sampler: Sampler, moment: Moment): Float64Array => {
    const values = own.read(sampler, moment);
    addScaled(-1, readTruth(sampler, moment.t), values);
    return values;
  };
  return { name: `error of ${own.name}`, read };
}
