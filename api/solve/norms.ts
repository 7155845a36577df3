import { AXES, type ScalarFunction } from "../equation/scalar-function.js";
import { checkChoice, checkNumber, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { addScaled, dot, zeroVectors } from "../numerics/vectors.js";
import type { QuadratureBatch, Sampler } from "../space/space.js";
import type { Computed, ErrorOptions, ErrorTarget, Norm } from "./computed.js";
import { Assembler, productsOf } from "./system/assembler.js";

/** Times are measured in groups whose unknowns take about this many numbers, so that points are set up once a group. */
const GROUP_NUMBERS = 1 << 24;

/** Takes the true values at the k-th time of a group off `out`. */
type Subtraction = (k: number, out: Float64Array) => void;

/** Subtracts f at the times, for any linear way of turning a function of space into a vector. */
function subtraction(
  f: ScalarFunction,
  times: readonly number[],
): (vectorOf: (g: ScalarFunction, t: number) => Float64Array) => Subtraction {
  const { products, rest } = productsOf(f);
  const factors = products.map(({ time }) => times.map((t) => time?.(t) ?? 1));
  return (vectorOf) => {
    const vectors = products.map(({ space }) => vectorOf(space, 0));
    return (k, out) => {
      for (let product = 0; product < vectors.length; product++) addScaled(-factors[product][k], vectors[product], out);
      if (rest) addScaled(-1, vectorOf(rest, times[k]), out);
    };
  };
}

/** Which of the value and the gradient's components a norm reads. */
interface Reading {
  readonly value: boolean;
  readonly axes: number;
  readonly flux: boolean;
}

function readingOf(norm: Norm, dimension: number, flux: boolean): Reading {
  if (dimension === 0) return { value: true, axes: 0, flux };
  if (!flux) return { value: norm !== "H1semi", axes: norm.startsWith("H1") ? dimension : 0, flux };
  checkChoice("The norm of a flux", norm, ["L2", "max"]);
  return { value: false, axes: dimension, flux };
}

/** Fills the components in order: the value if it is read, then the gradient's. */
function read(
  sampler: Sampler,
  { value, axes, flux }: Reading,
  unknowns: Float64Array,
  out: readonly Float64Array[],
): void {
  if (value) sampler.values(unknowns, out[0]);
  if (axes === 0) return;
  const gradient = value ? out.slice(1) : out;
  if (flux && sampler.fluxes) sampler.fluxes(unknowns, gradient);
  else sampler.gradients(unknowns, gradient);
}

function exactOf({ equation }: Computed, field: number): ScalarFunction {
  const { exact, name } = equation.fields[field];
  if (exact) return exact;
  const advice = "Give .exact(...), or compare with a finer solve by error({ reference }).";
  throw new FractimeError(
    "MISSING_DATA",
    `There is no exact solution for ${name} to measure an error against. ${advice}`,
  );
}

/** For each batch of points, a function that takes the truth at the k-th time off all components. */
function truthAt(
  computed: Computed,
  field: number,
  reference: Computed | undefined,
  reading: Reading,
  times: readonly number[],
): (batch: Sampler) => (k: number, out: readonly Float64Array[]) => void {
  if (reference) {
    const states = times.map((t) => reference.trajectory.at(field, t));
    return ({ count, coordinates }) => {
      const sampler = reference.reconstruction.sampler(coordinates.map((axis) => axis.slice(0, count)));
      const values = zeroVectors(Number(reading.value) + reading.axes, count);
      return (k, out) => {
        read(sampler, reading, states[k], values);
        for (const [component, vector] of values.entries()) addScaled(-1, vector, out[component]);
      };
    };
  }
  const exact = exactOf(computed, field);
  const gradient = AXES.slice(0, reading.axes).map((axis) => exact.derivative(axis));
  const parts = (reading.value ? [exact, ...gradient] : gradient).map((f) => subtraction(f, times));
  return ({ count, coordinates }) => {
    const valuesOf = (f: ScalarFunction, t: number): Float64Array => {
      const values = new Float64Array(count);
      f.evaluate({ count, coordinates, t }, values);
      return values;
    };
    const subtractions = parts.map((part) => part(valuesOf));
    return (k, out) => {
      for (let component = 0; component < subtractions.length; component++) subtractions[component](k, out[component]);
    };
  };
}

/** The rule's points; by default the maximum norm also looks at the vertices. */
function* batchesOf(computed: Computed, { norm, rule }: ErrorOptions): Iterable<Sampler | QuadratureBatch> {
  const { discretization, reconstruction, equation } = computed;
  yield* reconstruction.quadrature(rule);
  if (norm !== "max" || rule !== undefined || equation.dimension === 0) return;
  const { sampler } = discretization.output();
  yield reconstruction === discretization ? sampler : reconstruction.sampler(sampler.coordinates);
}

/** The squared error of one field at each time. */
function squaredErrors(
  computed: Computed,
  field: number,
  target: ErrorTarget,
  options: ErrorOptions,
  times: readonly number[],
): Float64Array {
  const reading = readingOf(options.norm ?? "L2", computed.equation.dimension, target.flux ?? false);
  const states = times.map((t) => computed.trajectory.at(field, t));
  const truth = truthAt(computed, field, target.reference, reading, times);
  const squares = new Float64Array(times.length);
  for (const batch of batchesOf(computed, options)) {
    const errors = zeroVectors(Number(reading.value) + reading.axes, batch.count);
    const subtractTruth = truth(batch);
    const weights = options.norm !== "max" && "weights" in batch ? batch.weights : undefined;
    for (let k = 0; k < times.length; k++) {
      read(batch, reading, states[k], errors);
      subtractTruth(k, errors);
      let total = squares[k];
      for (const error of errors) {
        if (weights)
          for (let point = 0; point < error.length; point++) total += weights[point] * error[point] * error[point];
        else for (let point = 0; point < error.length; point++) total = Math.max(total, error[point] * error[point]);
      }
      squares[k] = total;
    }
  }
  return squares;
}

/** The same against the interpolant of the exact solution: eᵀM e and eᵀK e for the difference e of the unknowns. */
function squaredDistances(
  computed: Computed,
  field: number,
  { norm = "L2" }: ErrorOptions,
  times: readonly number[],
): Float64Array {
  const { discretization, trajectory, equation } = computed;
  const { value, axes } = readingOf(
    checkChoice("Against the interpolant, norm", norm, ["L2", "H1", "H1semi"]),
    equation.dimension,
    false,
  );
  const assembler = new Assembler(discretization);
  const matrices = [...(value ? [assembler.unit("mass")] : []), ...(axes > 0 ? [assembler.unit("diffusion")] : [])];
  const subtract = subtraction(exactOf(computed, field), times)((f, t) => discretization.interpolate(f, t));
  const [difference, product] = zeroVectors(2, discretization.size);
  return Float64Array.from(times, (t, k) => {
    difference.set(trajectory.at(field, t));
    subtract(k, difference);
    product.fill(0);
    for (const matrix of matrices) matrix.multiplyAdd(1, difference, product);
    return Math.max(0, dot(difference, product));
  });
}

/** The times after 0 at which an error is measured. */
function measuredTimes({ trajectory }: Computed, { over, samplesPerStep = 1 }: ErrorOptions): number[] {
  checkNumber("samplesPerStep", samplesPerStep, { integer: true, min: 1, max: 1000 });
  const { times } = trajectory;
  if (over === "final") return times.slice(-1);
  if (samplesPerStep === 1) return times.filter((t) => t > 0);
  const fractions = Array.from(
    { length: samplesPerStep },
    (_, sample) => (samplesPerStep - 1 - sample) / samplesPerStep,
  );
  return times.flatMap((t, level) =>
    t === 0 ? [] : fractions.map((back) => t - back * (t - (times[level - 1] ?? 0))),
  );
}

/** The error at each kept time after 0, with the weight t^weight applied. */
export function errorHistory(
  computed: Computed,
  target: ErrorTarget,
  options: ErrorOptions,
): { times: number[]; errors: number[] } {
  const norm = checkChoice("norm", options.norm ?? "L2", ["L2", "H1", "H1semi", "max"]);
  checkChoice("over", options.over ?? "max", ["max", "final", "L2"]);
  const against = checkChoice("against", options.against ?? "exact", ["exact", "interpolant"]);
  const weight = checkNumber("weight", options.weight ?? 0);
  if (against === "interpolant" && (target.reference || target.flux)) {
    throw new FractimeError(
      "INVALID_ARGUMENT",
      'against: "interpolant" measures u against .exact(); drop it for a flux or a reference.',
    );
  }
  const { includeStart = false } = options;
  if (typeof includeStart !== "boolean" || (includeStart && weight < 0)) {
    const allowed = "true or false, and false if weight is negative, since t^weight is then infinite at t = 0";
    throw new FractimeError("INVALID_ARGUMENT", `includeStart must be ${allowed}, but is ${quote(includeStart)}.`);
  }
  const times = [...(includeStart && options.over !== "final" ? [0] : []), ...measuredTimes(computed, options)];
  const size = Math.max(computed.discretization.size, target.reference?.discretization.size ?? 0, 256);
  const groupSize = Math.ceil(GROUP_NUMBERS / size);
  const errors: number[] = [];
  for (let first = 0; first < times.length; first += groupSize) {
    const group = times.slice(first, first + groupSize);
    const byField = target.fields.map((field) =>
      against === "exact"
        ? squaredErrors(computed, field, target, options, group)
        : squaredDistances(computed, field, options, group),
    );
    for (const [k, t] of group.entries()) {
      const square = byField.reduce(
        (total, squares) => (norm === "max" ? Math.max(total, squares[k]) : total + squares[k]),
        0,
      );
      errors.push(Math.sqrt(square) * t ** weight);
    }
  }
  return { times, errors };
}

/** One number for the error over time. */
export function errorOf(computed: Computed, target: ErrorTarget, options: ErrorOptions): number {
  const { times, errors } = errorHistory(computed, target, options);
  if (options.over !== "L2") return errors.reduce((largest, error) => Math.max(largest, error), 0);
  return Math.sqrt(errors.reduce((sum, error, k) => sum + (times[k] - (times[k - 1] ?? 0)) * error * error, 0));
}
