import type { Equation, Term, TimeDerivative } from "../../equation/equation.js";
import type { Matrix } from "../../numerics/linear/types.js";
import type { Discretization, Instant } from "../../space/space.js";

/** factor(t) · matrix. Without a factor it is constant. */
export interface FixedMatrix {
  readonly matrix: Matrix;
  readonly factor?: (t: number) => number;
}

/** A matrix that depends on time: a sum of fixed ones, and those that must be assembled anew. */
export interface MatrixOfTime {
  readonly fixed: readonly FixedMatrix[];
  /** A step may need several times at once; each slot has its own storage. */
  readonly varying: readonly ((t: number, slot: number) => Matrix)[];
}

/** A(t) [T u_column] in the equation of field `row`. */
export interface LinearTerm {
  readonly row: number;
  readonly column: number;
  readonly role: Term["role"];
  readonly derivative?: TimeDerivative;
  readonly matrix: MatrixOfTime;
}

/** scale · matrix, as a part of ∂N/∂u_column. */
export interface Slope {
  readonly column: number;
  readonly scale: number;
  readonly matrix: Matrix;
}

/** One part of N(t, u) on the right side of field `row`. */
export interface NonlinearTerm {
  readonly row: number;
  /** out += scale · N. */
  addValue(instant: Required<Instant>, scale: number, out: Float64Array): void;
  /** The Jacobian. Each slot has its own storage. */
  slopes(instant: Required<Instant>, slot: number): Slope[];
  /** For a term −B(u) u: the matrix −B alone, which stays implicit when its coefficient is frozen. */
  frozen?(instant: Required<Instant>, slot: number): Slope[];
}

/** A load that depends on time: Σ factor(t) · vector, and the parts that must be assembled anew. */
export interface LoadOfTime {
  readonly fixed: readonly { readonly vector: Float64Array; readonly factor?: (t: number) => number }[];
  /** Each does out += scale · load(t). */
  readonly varying: readonly ((t: number, scale: number, out: Float64Array) => void)[];
}

/** The Dirichlet conditions of one field. */
export interface Constraints {
  /** Sorted. */
  readonly unknowns: Int32Array;
  readonly isSteady: boolean;
  /** Writes their values at time t into a full vector. */
  write(t: number, out: Float64Array): void;
}

/** One vector of unknowns, and what is known of it. */
export interface SystemField {
  /** u(0), u_t(0), ...: the coefficients of the Taylor polynomial that schemes leave out. */
  readonly taylor: readonly Float64Array[];
  readonly load: LoadOfTime;
  readonly constraints: Constraints;
}

/** The equation after discretisation in space: Σ A(t) [T u] = N(t, u) + f(t). Auxiliary fields follow the user's. */
export interface System {
  readonly equation: Equation;
  readonly discretization: Discretization;
  readonly fields: readonly SystemField[];
  readonly terms: readonly LinearTerm[];
  readonly nonlinear: readonly NonlinearTerm[];
}

/** The constant matrix scale · A. */
export function constantMatrix(matrix: Matrix, scale: number = 1): MatrixOfTime {
  return { fixed: [scale === 1 ? { matrix } : { matrix, factor: () => scale }], varying: [] };
}

/** out += Σⱼ taylor[j] (toʲ − fromʲ)/j!, the change of the Taylor polynomial between two times. */
export function addTaylorChange(taylor: readonly Float64Array[], from: number, to: number, out: Float64Array): void {
  for (let j = 1, factorial = 1; j < taylor.length; factorial *= ++j) {
    const scale = (to ** j - from ** j) / factorial;
    const coefficients = taylor[j];
    for (let i = 0; i < out.length; i++) out[i] += scale * coefficients[i];
  }
}
