import { AXES, valuesAt } from "../../equation/scalar-function.js";
import { quote, suggestion } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { addScaled, zeroVectors } from "../../numerics/vectors.js";
import type { Computed } from "../../solve/computed.js";
import type { Sampler } from "../../space/space.js";
import { type Moment, momentAt } from "./moments.js";
import { samplerAt } from "./reading.js";

/** A number at each place and time: a field, a component of its flux, or the error of either. */
export interface Quantity {
  readonly name: string;
  /** Its values at the sampler's points, given the unknowns of each field at time t. */
  read(sampler: Sampler, moment: Moment): Float64Array;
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
    return valuesAt(truth, sampler.coordinates, t);
  };
  const read = (sampler: Sampler, moment: Moment): Float64Array => {
    const values = own.read(sampler, moment);
    addScaled(-1, readTruth(sampler, moment.t), values);
    return values;
  };
  return { name: `error of ${own.name}`, read };
}
