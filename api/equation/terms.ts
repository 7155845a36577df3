import { checkChoice, checkNumber, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { gaussLegendre } from "../numerics/quadrature.js";
import { distributedDerivative, timeDerivative } from "./calculus/time-derivative.js";
import { capitalized, finiteFunction } from "./compile.js";
import type {
  Data,
  DerivativeDescription,
  DistributedDescription,
  Nonlocal,
  Order,
  TermDescription,
} from "./description.js";
import type { NonlocalTerm, SpaceOperator, Term, TimeDerivative, WeightedOrder } from "./equation.js";
import type { FieldReader } from "./field-reader.js";
import { differentiate } from "./formula/differentiate.js";
import { type Expression, number, scale } from "./formula/expression.js";
import { orderValue } from "./params.js";
import type { ScalarFunction } from "./scalar-function.js";

/** A term of the equation, with what is needed to apply it to a formula. */
export interface ReadTerm {
  readonly term: Term;
  /** The operator's data: one scalar, the components of a vector, or a matrix by rows. */
  readonly data: readonly Expression[];
  /** Applies the term's derivative in time exactly. */
  readonly inTime: (u: Expression) => Expression;
}

/** A nonlocal term, with its coefficient as an expression in s. */
export interface ReadNonlocal {
  readonly term: NonlocalTerm;
  readonly coefficient: Expression;
}

const MOST_ORDER_NODES = 2000;
const HIGHEST_ODE_ORDER = 20;

function checkedOrder(reader: FieldReader, order: Order, what: string, allowsZero: boolean, most: number): number {
  const label = reader.label(what);
  const value = orderValue(order, label, reader.setting.params);
  if ((value > 0 || (allowsZero && value === 0)) && value <= most) return value;
  const range = `${allowsZero ? "at least" : "above"} 0 and at most ${most}${most === 2 ? " in a problem with a domain" : ""}`;
  const given = typeof order === "string" ? `${quote(order)} = ${value}` : quote(order);
  throw new FractimeError("INVALID_ORDER", `${capitalized(label)} must be ${range}, but is ${given}.`);
}

const highestAllowed = (reader: FieldReader): number => (reader.dimension > 0 ? 2 : HIGHEST_ODE_ORDER);

function rate(
  reader: FieldReader,
  derivative: TimeDerivative,
  factor: Expression,
  inTime: ReadTerm["inTime"],
): ReadTerm {
  const operator = {
    kind: "mass",
    coefficient: reader.compile(factor, "the coefficient of the time derivative"),
  } as const;
  return { term: { role: "rate", derivative, operator }, data: [factor], inTime };
}

/** Reads c · D^order u. */
export function readDerivative(reader: FieldReader, term: DerivativeDescription & { coefficient: Data }): ReadTerm {
  const { kind } = term;
  const order = checkedOrder(reader, term.order, `the order of .${kind}()`, false, highestAllowed(reader));
  const factor = reader.read(term.coefficient, `the coefficient of .${kind}()`);
  const [coefficient, varying] = factor.kind === "number" ? [factor.value, number(1)] : [1, factor];
  return rate(reader, { kind, orders: [{ order, coefficient }] }, varying, (u) =>
    scale(coefficient, timeDerivative(kind, order, u)),
  );
}

/** The nodes and weights of a rule on [0, 1]. */
function orderRule({ rule, nodes }: DistributedDescription): { node: number; weight: number }[] {
  checkChoice("distributed: rule", rule, ["gauss", "midpoint", "trapezoid"]);
  checkNumber("distributed: nodes", nodes, { integer: true, min: rule === "trapezoid" ? 2 : 1, max: MOST_ORDER_NODES });
  if (rule === "gauss") {
    const gauss = gaussLegendre(nodes);
    return Array.from(gauss.nodes, (node, index) => ({ node, weight: gauss.weights[index] }));
  }
  return Array.from({ length: nodes }, (_, index) => {
    if (rule === "midpoint") return { node: (index + 0.5) / nodes, weight: 1 / nodes };
    return { node: index / (nodes - 1), weight: (index % (nodes - 1) === 0 ? 0.5 : 1) / (nodes - 1) };
  });
}

/** Reads ∫ weight(order) D^order u. */
export function readDistributed(reader: FieldReader, term: DistributedDescription): ReadTerm {
  const [from, to] = term.orders.map((end) =>
    checkedOrder(reader, end, "each end of the distributed orders", true, highestAllowed(reader)),
  );
  if (!(from < to)) {
    throw new FractimeError("INVALID_ORDER", `distributed: orders must be [a, b] with a < b, but is [${from}, ${to}].`);
  }
  const what = "the weight of the distributed order";
  const formula = reader.readUnary(term.weight, what, ["order", "a", "alpha"]);
  const weightAt = finiteFunction(formula, "order", reader.label(what));
  const orders = orderRule(term).map(({ node, weight }): WeightedOrder => {
    const order = node === 1 ? to : from + (to - from) * node;
    const density = weightAt(order);
    if (density >= 0) return { order, coefficient: (to - from) * weight * density };
    throw new FractimeError(
      "NOT_POSITIVE",
      `${capitalized(reader.label(what))} must not be negative, but is ${density} at order ${order}.`,
    );
  });
  return rate(reader, { kind: "caputo", orders }, number(1), (u) => distributedDerivative(weightAt, [from, to], u));
}

/** Reads −a(s) Δu. */
export function readNonlocal(
  reader: FieldReader,
  { coefficient, of }: Nonlocal,
  memory?: DerivativeDescription,
): ReadNonlocal {
  reader.requireDomain("the diffusion term");
  if (memory) {
    const advice = "Leave out memory, and put the fractional derivative on the left side.";
    throw new FractimeError("INVALID_ARGUMENT", `A nonlocal diffusion term cannot have a memory. ${advice}`);
  }
  const label = reader.label("the nonlocal coefficient");
  const expression = reader.readUnary(coefficient, "the nonlocal coefficient", ["s"]);
  const slope = finiteFunction(differentiate(expression, "s"), "s", `the derivative of ${label}`);
  return { term: { of, coefficient: finiteFunction(expression, "s", label), slope }, coefficient: expression };
}

function readVector(
  reader: FieldReader,
  value: Data | readonly Data[],
  what: string,
  usesFields: boolean,
): Expression[] {
  const components: readonly Data[] = Array.isArray(value) ? value : [value];
  if (components.length === reader.dimension) {
    return components.map((component) => reader.read(component, what, usesFields));
  }
  const example = quote([1, 0, 0].slice(0, reader.dimension));
  const shape = `needs one component for each of the domain's ${reader.dimension} axes, as in ${example}`;
  throw new FractimeError("INVALID_ARGUMENT", `${capitalized(reader.label(what))} ${shape}, but is ${quote(value)}.`);
}

function readMatrix(reader: FieldReader, rows: readonly (readonly Data[])[], what: string): Expression[][] {
  const size = reader.dimension;
  if (rows.length === size && rows.every((row) => Array.isArray(row) && row.length === size)) {
    return rows.map((row) => row.map((entry) => reader.read(entry, what)));
  }
  const identity = Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) => Number(row === column)),
  );
  const shape = `must be a scalar or a ${size} by ${size} matrix such as ${quote(identity)}`;
  throw new FractimeError("INVALID_ARGUMENT", `${capitalized(reader.label(what))} ${shape}, but is ${quote(rows)}.`);
}

type SpaceTerm = Extract<TermDescription, { kind: Exclude<Term["role"], "rate"> }>;

function readOperator(reader: FieldReader, term: SpaceTerm): { operator: SpaceOperator; data: Expression[] } {
  const compiled = (data: readonly Expression[], label: string): ScalarFunction[] =>
    data.map((entry) => reader.compile(entry, label));
  if (term.kind === "drift") {
    const data = readVector(reader, term.force, "the drift force", false);
    return { data, operator: { kind: "drift", force: compiled(data, "the drift force") } };
  }
  if (term.kind === "advection") {
    const data = readVector(reader, term.velocity, "the advection velocity", true);
    return { data, operator: { kind: "advection", velocity: compiled(data, "the advection velocity") } };
  }
  const what = `the ${term.kind} coefficient`;
  if (term.kind === "diffusion" && Array.isArray(term.coefficient)) {
    const rows = readMatrix(reader, term.coefficient, what);
    const coefficient = rows.map((row) => compiled(row, what));
    return { data: rows.flat(), operator: { kind: "diffusion", coefficient } };
  }
  const scalar = reader.read(term.coefficient as Data, what);
  if (term.kind === "biharmonic" && scalar.variables.some((name) => name !== "t")) {
    const rule = "may vary in time but not in space, since the term is solved as two of second order";
    throw new FractimeError(
      "INVALID_ARGUMENT",
      `${capitalized(reader.label(what))} ${rule}, but is ${quote(term.coefficient)}.`,
    );
  }
  const kind = term.kind === "absorption" ? "mass" : term.kind;
  return { data: [scalar], operator: { kind, coefficient: reader.compile(scalar, what) } };
}

/** Reads a linear term of the right side, with its memory. */
export function readSpaceTerm(reader: FieldReader, term: SpaceTerm): ReadTerm {
  if (term.kind !== "absorption") reader.requireDomain(`the ${term.kind} term`);
  const { operator, data } = readOperator(reader, term);
  const memory = "memory" in term ? term.memory : undefined;
  const order = memory ? checkedOrder(reader, memory.order, `the order of the ${term.kind} term's memory`, true, 1) : 0;
  if (!memory || order === 0) return { term: { role: term.kind, operator }, data, inTime: (u) => u };
  const derivative = { kind: memory.kind, orders: [{ order, coefficient: 1 }] };
  return {
    term: { role: term.kind, derivative, operator },
    data,
    inTime: (u) => timeDerivative(memory.kind, order, u),
  };
}
