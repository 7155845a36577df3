import type { DerivativeKind, Domain } from "./description.js";
import type { ScalarFunction } from "./scalar-function.js";

/** coefficient · D^order. */
export interface WeightedOrder {
  readonly order: number;
  readonly coefficient: number;
}

/** Σ coefficient · D^order: one derivative, or a distributed-order derivative after quadrature. */
export interface TimeDerivative {
  readonly kind: DerivativeKind;
  readonly orders: readonly WeightedOrder[];
}

/** A linear operator in space, with the sign that it has on the left side. */
export type SpaceOperator =
  /** c u */
  | { readonly kind: "mass"; readonly coefficient: ScalarFunction }
  /** −div(κ ∇u); κ is a scalar or a matrix by rows */
  | { readonly kind: "diffusion"; readonly coefficient: ScalarFunction | readonly (readonly ScalarFunction[])[] }
  /** div(F u) */
  | { readonly kind: "drift"; readonly force: readonly ScalarFunction[] }
  /** b · ∇u; b may depend on the fields */
  | { readonly kind: "advection"; readonly velocity: readonly ScalarFunction[] }
  /** c Δ²u */
  | { readonly kind: "biharmonic"; readonly coefficient: ScalarFunction };

/** A [T u] on the left side. A number in front of a left-side derivative is in `derivative`, and A is then the identity. */
export interface Term {
  /** "rate" for the derivatives of the left side, else the name of the call that added it. */
  readonly role: "rate" | "diffusion" | "absorption" | "drift" | "advection" | "biharmonic";
  /** Absent for the identity. */
  readonly derivative?: TimeDerivative;
  readonly operator: SpaceOperator;
}

/** −a(s) Δu on the left side, where s is ∫u or ∫|∇u|². */
export interface NonlocalTerm {
  readonly of: "integral" | "energy";
  readonly coefficient: (s: number) => number;
  /** a′(s). */
  readonly slope: (s: number) => number;
}

/** A part of the boundary: the named sides or groups (all of it if absent), less those in `except`. */
export interface BoundaryPart {
  readonly only?: readonly string[];
  readonly except: readonly string[];
}

/** A condition on one part. The parts of a field's conditions cover the boundary and share no facet. */
export interface Boundary {
  readonly kind: "dirichlet" | "neumann" | "robin" | "zeroFlux";
  readonly part: BoundaryPart;
  readonly value: ScalarFunction;
  /** The c of a Robin condition. */
  readonly coefficient?: ScalarFunction;
}

/** mass · δ(x − point). */
export interface PointLoad {
  readonly point: readonly number[];
  readonly mass: number;
}

/** Σ terms + Σ nonlocal = reaction + source, for one field. */
export interface FieldEquation {
  readonly name: string;
  /** One for each call, left-side derivatives first and in the order given. */
  readonly terms: readonly Term[];
  readonly nonlocal: readonly NonlocalTerm[];
  readonly reaction?: ScalarFunction;
  readonly source?: ScalarFunction;
  readonly pointSources: readonly PointLoad[];
  /** Whether the source is infinite or undefined at t = 0. */
  readonly singularSource: boolean;
  /** u(0), u_t(0), ...: exactly ⌈highest order⌉ of them. */
  readonly initial: readonly (ScalarFunction | PointLoad)[];
  readonly boundary: readonly Boundary[];
  /** The value of −Δu on the boundary under a biharmonic term; zero unless it follows from the exact solution. */
  readonly bendingValue?: ScalarFunction;
  readonly exact?: ScalarFunction;
  /**
   * From an exact formula: the least power t^σ by which u leaves its initial values, and the least one that is not a
   * whole number (Infinity if there is none). Absent where it cannot be told.
   */
  readonly powers?: { readonly leading: number; readonly singular: number };
}

/** A checked equation, with parameters filled in, data compiled and missing data derived from the exact solution. */
export interface Equation {
  readonly fields: readonly FieldEquation[];
  /** Absent for ordinary differential equations. */
  readonly domain?: Domain;
  readonly dimension: number;
  readonly finalTime: number;
  /** The named parameters, `alpha` included where it names the order. */
  readonly params: Readonly<Record<string, number>>;
  /** Times in (0, T) at which a formula switches branch, such as 1 for "t < 1 ? 8 : 0". */
  readonly breakpoints: readonly number[];
  /** Whether only orders were given, so that the rest is the model problem's. */
  readonly isModelProblem: boolean;
}

/** What resolving an equation needs to know of its domain. */
export interface DomainFacts {
  readonly dimension: number;
  /** The names that `where` may take. */
  readonly boundaryNames: readonly string[];
  /** A few points spread over the inside, as one array for each axis, for probing data. */
  readonly probes: readonly Float64Array[];
  /** ∫ f(x, t) dx over the domain, for smooth f to about 1e-12. */
  integrate(f: ScalarFunction, t: number): number;
}
