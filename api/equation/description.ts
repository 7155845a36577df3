/** What a callback receives. In a system it also receives every field by name, and always the named parameters. */
export interface Variables {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly t: number;
  readonly u: number;
  readonly [name: string]: number;
}

/**
 * A number, a formula such as `"t^alpha * sin(pi*x)"`, or a callback such as `({ x, t }) => x * t`.
 * Formulas give exact derivatives and can be saved.
 */
export type Data = number | string | ((variables: Variables) => number);

/** A number, or a formula in the named parameters such as `"1 - alpha"`. */
export type Order = number | string;

/** A place in space. Coordinates that the domain lacks are left out. */
export interface Place {
  readonly x?: number;
  readonly y?: number;
  readonly z?: number;
}

/** The datum mass · δ(x − place). */
export interface PointMass extends Place {
  readonly kind: "pointMass";
  readonly mass: number;
}

/** A diffusion coefficient a(s), where s is ∫u or ∫|∇u|². */
export interface Nonlocal {
  readonly kind: "nonlocal";
  readonly coefficient: string | ((s: number) => number);
  readonly of: "integral" | "energy";
}

/** The two kinds of fractional derivative. */
export type DerivativeKind = "caputo" | "riemannLiouville";

/** A derivative in time. */
export interface DerivativeDescription {
  readonly kind: DerivativeKind;
  readonly order: Order;
}

/** ∫ weight(order) D^order u over a range of orders. A formula names the order `order`. */
export interface DistributedDescription {
  readonly kind: "distributed";
  readonly weight: number | string | ((order: number) => number);
  readonly orders: readonly [Order, Order];
  readonly nodes: number;
  readonly rule: "gauss" | "midpoint" | "trapezoid";
}

/** One term of an equation, as the user gave it. */
export type TermDescription =
  | (DerivativeDescription & { readonly coefficient: Data })
  | DistributedDescription
  | {
      readonly kind: "diffusion";
      readonly coefficient: Data | readonly (readonly Data[])[] | Nonlocal;
      readonly memory?: DerivativeDescription;
    }
  | { readonly kind: "absorption"; readonly coefficient: Data; readonly memory?: DerivativeDescription }
  | { readonly kind: "drift"; readonly force: Data | readonly Data[]; readonly memory?: DerivativeDescription }
  | { readonly kind: "advection"; readonly velocity: Data | readonly Data[] }
  | { readonly kind: "biharmonic"; readonly coefficient: Data }
  | { readonly kind: "reaction"; readonly value: Data }
  | { readonly kind: "source"; readonly value: Data | PointMass };

/** A boundary condition. A value that is left out comes from the exact solution, or is zero. */
export type BoundaryCondition =
  | { readonly kind: "dirichlet"; readonly value?: Data }
  | { readonly kind: "neumann"; readonly value?: Data }
  | { readonly kind: "robin"; readonly coefficient: Data; readonly value?: Data }
  | { readonly kind: "zeroFlux" };

/** An interval, rectangle or box: a pair of bounds for each axis. */
export interface BoxDomain {
  readonly kind: "box";
  readonly bounds: readonly (readonly [number, number])[];
}

/** A built-in region that a space meshes at the resolution it is asked for. */
export type ShapeDomain =
  | { readonly kind: "disk"; readonly center: readonly [number, number]; readonly radius: number }
  | { readonly kind: "lShape"; readonly size: number };

/** A region given by its mesh. Cells list their vertices in Gmsh's order. */
export interface MeshDomain {
  readonly kind: "mesh";
  readonly dimension: number;
  readonly nodes: readonly (readonly number[])[];
  readonly cells: readonly (readonly number[])[];
  /** Named sets of facets, each facet by its vertices. */
  readonly groups: Readonly<Record<string, readonly (readonly number[])[]>>;
  readonly warnings: readonly string[];
}

/** The region in space, as plain data. */
export type Domain = BoxDomain | ShapeDomain | MeshDomain;

/** One unknown function and its equation. */
export interface FieldDescription {
  readonly name: string;
  readonly terms: readonly TermDescription[];
  readonly initial?: readonly (Data | PointMass)[];
  /** A condition on named parts beats one on the whole boundary; otherwise the later one wins. */
  readonly boundary: readonly { readonly condition: BoundaryCondition; readonly where?: string }[];
  readonly exact?: Data;
}

/** An equation or system, as the user gave it. It is plain JSON unless it holds a callback. */
export interface EquationDescription {
  readonly fields: readonly FieldDescription[];
  readonly domain?: Domain;
  readonly finalTime?: number;
  readonly params: Readonly<Record<string, number>>;
}
