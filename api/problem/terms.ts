import { checkData } from "../equation/data.js";
import type {
  BoundaryCondition,
  Data,
  DerivativeDescription,
  DerivativeKind,
  Nonlocal,
  Order,
  PointMass,
  TermDescription,
} from "../equation/description.js";
import { checkChoice, checkNumber, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { checkOrder } from "./derivative.js";

/* Each function checks the shape of one call's arguments and copies them into plain data. Meaning is checked later. */

/** The option of diffusion, absorption and drift. */
export interface MemoryOptions {
  /** A derivative applied to u inside the term: `riemannLiouville(order)` or `caputo(order)`. */
  readonly memory?: DerivativeDescription;
}

/** Options of `.distributed()`. */
export interface DistributedOptions {
  /** The range of orders. Default [0, 1]. */
  readonly orders?: readonly [Order, Order];
  /** The number of quadrature points in the order; the trapezoidal rule's include both ends. Default 24. */
  readonly nodes?: number;
  /** Default `"gauss"`. */
  readonly rule?: "gauss" | "midpoint" | "trapezoid";
}

const kindOf = (value: unknown): unknown => (value as { kind?: unknown } | null | undefined)?.kind;

/** The term of `.caputo()` or `.riemannLiouville()`. */
export function derivativeTerm(kind: DerivativeKind, order: Order, coefficient: Data): TermDescription {
  if (typeof checkOrder(kind, order) === "number" && Number(order) <= 0) {
    const hint = `To integrate a function, use riemannLiouville(${Number(order) || -0.5}).of(f).`;
    throw new FractimeError(
      "INVALID_ORDER",
      `.${kind}(): the order must be above 0, such as 0.5, but is ${order}. ${hint}`,
    );
  }
  return { kind, order, coefficient: checkData(`the coefficient of .${kind}()`, coefficient) };
}

/** The term of `.distributed()`, with its defaults filled in. */
export function distributedTerm(
  weight: number | string | ((order: number) => number),
  options: DistributedOptions,
): TermDescription {
  checkOptions("distributed", options, ["orders", "nodes", "rule"]);
  const { orders = [0, 1], nodes = 24, rule = "gauss" } = options;
  if (!Array.isArray(orders) || orders.length !== 2) {
    throw new FractimeError(
      "INVALID_ORDER",
      `distributed: orders must be a range such as [0, 1], but is ${quote(orders)}.`,
    );
  }
  return {
    kind: "distributed",
    weight: checkData("the weight of .distributed()", weight),
    orders: [checkOrder("distributed", orders[0]), checkOrder("distributed", orders[1])],
    nodes: checkNumber("distributed: nodes", nodes, { integer: true, min: 1 }),
    rule: checkChoice("distributed: rule", rule, ["gauss", "midpoint", "trapezoid"]),
  };
}

/** A term's memory, without the methods of the derivative that gave it. */
export function memoryOf(owner: string, options: MemoryOptions): MemoryOptions {
  checkOptions(owner, options, ["memory"]);
  const { memory } = options;
  if (memory === undefined) return {};
  if (kindOf(memory) === "caputo" || kindOf(memory) === "riemannLiouville") {
    return { memory: { kind: memory.kind, order: memory.order } };
  }
  const allowed = "riemannLiouville(order) or caputo(order)";
  throw new FractimeError("INVALID_ARGUMENT", `${owner}: memory must be ${allowed}, but is ${quote(memory)}.`);
}

/** A scalar, or one value for each axis. */
export function vectorData(label: string, value: Data | readonly Data[]): Data | Data[] {
  return Array.isArray(value)
    ? value.map((entry) => checkData(`a component of ${label}`, entry))
    : checkData(label, value as Data);
}

/** A scalar, a matrix by rows, or a nonlocal coefficient. */
export function diffusionData(value: Data | readonly (readonly Data[])[] | Nonlocal): Data | Data[][] | Nonlocal {
  const label = "the diffusion coefficient";
  if (kindOf(value) === "nonlocal") return value as Nonlocal;
  if (!Array.isArray(value)) return checkData(label, value as Data);
  if (value.every(Array.isArray)) return value.map((row) => vectorData(label, row) as Data[]);
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `A diffusion matrix is a list of rows, such as [[2, 0], [0, 1]], but is ${quote(value)}.`,
  );
}

/** A source or an initial value. */
export function dataOrPointMass(label: string, value: Data | PointMass): Data | PointMass {
  return kindOf(value) === "pointMass" ? value : checkData(label, value);
}

/** The condition once for each named part, or once for the whole boundary. */
export function boundaryEntries(
  condition: BoundaryCondition,
  where: string | readonly string[] | undefined,
): { condition: BoundaryCondition; where?: string }[] {
  if (!["dirichlet", "neumann", "robin", "zeroFlux"].includes(String(kindOf(condition)))) {
    const allowed = "dirichlet(g), neumann(g), robin(c, g) or zeroFlux";
    const hint = typeof condition === "function" ? " Write the call, as in neumann(0) or dirichlet(({ t }) => t)." : "";
    throw new FractimeError("INVALID_ARGUMENT", `.boundary() takes ${allowed}, but got ${quote(condition)}.${hint}`);
  }
  const plain = { ...condition };
  if (where === undefined) return [{ condition: plain }];
  const names = [where].flat();
  if (names.length > 0 && names.every((name) => typeof name === "string")) {
    return names.map((name) => ({ condition: plain, where: name }));
  }
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `.boundary(): where must name a side such as "left", but is ${quote(where)}.`,
  );
}
