/** A coordinate, time, or the index of a field. */
export type Variable = "x" | "y" | "z" | "t" | number;

/** The coordinates' names, by axis. */
export const AXES: readonly ("x" | "y" | "z")[] = ["x", "y", "z"];

/** A batch of points at one time. Arrays may be longer than `count`. */
export interface Points {
  readonly count: number;
  /** One array for each axis of the domain. */
  readonly coordinates: readonly Float64Array[];
  readonly t: number;
  /** The value of each field. Needed only for the fields that a function depends on. */
  readonly fields?: readonly Float64Array[];
  /** gradients[field][axis]. Needed only if a function `usesGradients`. */
  readonly gradients?: readonly (readonly Float64Array[])[];
  /** The outward unit normal, by axis. Needed only on the boundary. */
  readonly normals?: readonly Float64Array[];
}

/** One product time(t) · space(x). */
export interface SeparatedTerm {
  readonly time: (t: number) => number;
  readonly space: ScalarFunction;
}

/** f = Σ time(t) · space(x) + rest(x, t). The part that is constant in time is `steady`. */
export interface Separation {
  readonly steady?: ScalarFunction;
  readonly terms: readonly SeparatedTerm[];
  readonly rest?: ScalarFunction;
}

/** A number, formula or callback, compiled. All that the numerical core sees of a user's data. */
export interface ScalarFunction {
  /** What it is in the problem, for messages: "the source". */
  readonly label: string;
  /** Its value, if it depends on nothing. */
  readonly constant?: number;
  readonly usesGradients?: boolean;
  /** False only if it certainly does not depend on the variable. */
  dependsOn(variable: Variable): boolean;
  /** Writes the values to `out`. A value that is not finite is a NOT_FINITE error naming the label, place and time. */
  evaluate(points: Points, out: Float64Array): void;
  /** Exact for a formula, by finite differences for a callback. */
  derivative(variable: Variable): ScalarFunction;
  /** Splits time from space as far as possible, so that space factors are assembled once. */
  separate(): Separation;
}

/** The values of f at some places, given as one array for each axis. */
export function valuesAt(f: ScalarFunction, coordinates: readonly Float64Array[], t: number): Float64Array {
  const values = new Float64Array(coordinates[0]?.length ?? 1);
  f.evaluate({ count: values.length, coordinates, t }, values);
  return values;
}
