import { checkNumber, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { resolveBoundary, simplifiedOn } from "./boundary.js";
import { capitalized } from "./compile.js";
import type { Domain, EquationDescription, Nonlocal } from "./description.js";
import type { DomainFacts, Equation, FieldEquation, PointLoad } from "./equation.js";
import { FieldReader, isPointMass, type Setting } from "./field-reader.js";
import { breakpointsOf } from "./formula/breakpoints.js";
import { dependsOn, type Expression, isNumber, number, sum } from "./formula/expression.js";
import { spelledOut } from "./formula/scope.js";
import { leadingPowers, resolveInitial } from "./initial.js";
import { Manufactured } from "./manufacture.js";
import { isModelProblem, modelInitial, modelSolution, withModelTerms } from "./model-problem.js";
import { isDerivative, parameterValues } from "./params.js";
import { AXES } from "./scalar-function.js";
import {
  type ReadNonlocal,
  type ReadTerm,
  readDerivative,
  readDistributed,
  readNonlocal,
  readSpaceTerm,
} from "./terms.js";

/** Refuses names of fields and parameters that a formula could not use or tell apart. */
function checkNames({ fields, params }: EquationDescription, dimension: number): void {
  const taken = new Map([["t", "time"], ...AXES.slice(0, dimension).map((axis) => [axis, "a coordinate"] as const)]);
  const names = [
    ...fields.map(({ name }) => [name, "a field"]),
    ...Object.keys(params).map((name) => [name, "a parameter"]),
  ];
  for (const [name, role] of names) {
    if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name) || name === "__proto__") {
      const rule = "Use letters, digits and _, and do not start with a digit.";
      throw new FractimeError("INVALID_ARGUMENT", `${quote(name)} cannot name ${role}. ${rule}`);
    }
    const owner = taken.get(spelledOut(name));
    if (owner) {
      throw new FractimeError(
        "INVALID_ARGUMENT",
        `${quote(name)} cannot name ${role}: it names ${owner}. Choose another name.`,
      );
    }
    taken.set(spelledOut(name), role);
  }
  for (const [name, value] of Object.entries(params)) checkNumber(`The parameter ${name}`, value);
}

/** The terms of one field, sorted by their place in the equation. */
interface Sides {
  readonly rates: ReadTerm[];
  readonly linear: ReadTerm[];
  readonly nonlocal: ReadNonlocal[];
  readonly reactions: Expression[];
  readonly sources: Expression[];
  readonly pointSources: PointLoad[];
}

/** Leaves out diffusion terms with coefficient 0 as long as another remains, so that a parameter can switch one off. */
function withoutIdleDiffusion({ linear, nonlocal }: Sides): ReadTerm[] {
  const active = linear.filter(
    ({ term, data }) => term.role !== "diffusion" || !data.every((entry) => isNumber(entry, 0)),
  );
  return nonlocal.length > 0 || active.some(({ term }) => term.role === "diffusion") ? active : linear;
}

function readSides(reader: FieldReader): Sides {
  const sides: Sides = { rates: [], linear: [], nonlocal: [], reactions: [], sources: [], pointSources: [] };
  for (const term of reader.field.terms) {
    if (isDerivative(term)) sides.rates.push(readDerivative(reader, term));
    else if (term.kind === "distributed") sides.rates.push(readDistributed(reader, term));
    else if (term.kind === "reaction") sides.reactions.push(reader.read(term.value, "the reaction", true));
    else if (term.kind === "source") {
      if (isPointMass(term.value)) sides.pointSources.push(reader.pointLoad(term.value));
      else sides.sources.push(reader.read(term.value, "the source"));
    } else if (term.kind === "diffusion" && (term.coefficient as Nonlocal)?.kind === "nonlocal") {
      sides.nonlocal.push(readNonlocal(reader, term.coefficient as Nonlocal, term.memory));
    } else sides.linear.push(readSpaceTerm(reader, term));
  }
  if (!sides.rates.some(({ term }) => term.derivative?.orders.some(({ coefficient }) => coefficient !== 0))) {
    const lack = sides.rates.length > 0 ? "only time derivatives with coefficient 0" : "no time derivative";
    const advice = "Add one, as in .caputo(0.5), or .caputo(1) for the ordinary derivative.";
    throw new FractimeError("MISSING_DATA", `${capitalized(reader.label("the equation"))} has ${lack}. ${advice}`);
  }
  return { ...sides, linear: withoutIdleDiffusion(sides) };
}

function isSingularAtStart(reader: FieldReader, source: Expression): boolean {
  if (!dependsOn(source, "t")) return false;
  try {
    return !reader.sample(source, 0).every(Number.isFinite);
  } catch {
    // A callback may refuse t = 0. Any other fault of it shows at the first step.
    return true;
  }
}

function resolveField(
  reader: FieldReader,
  solutions: readonly (Expression | undefined)[],
  isModel: boolean,
): FieldEquation {
  const { field, setting } = reader;
  const { rates, linear, nonlocal, reactions, sources, pointSources } = readSides(reader);
  const terms = [...rates, ...linear].map(({ term }) => term);
  const exact = solutions[setting.fieldNames.indexOf(field.name)];
  const initial = resolveInitial(reader, terms, exact, isModel ? modelInitial : undefined);

  const manufactured = exact && new Manufactured(exact, reader, [...rates, ...linear], nonlocal);
  const derivesSource = exact !== undefined && sources.length + pointSources.length === 0;
  if (derivesSource && typeof field.exact === "function") {
    const advice = "Give it with .source(f), say .source(0) if there is none, or write the solution as a formula.";
    const label = capitalized(reader.label("the source"));
    throw new FractimeError(
      "MISSING_DATA",
      `${label} cannot be derived from an exact solution that is a callback. ${advice}`,
    );
  }
  const reaction = sum(reactions);
  const source = manufactured && derivesSource ? manufactured.source(reaction, solutions) : sum(sources);
  const isBiharmonic = terms.some(({ role }) => role === "biharmonic");
  const bending =
    manufactured && isBiharmonic && typeof field.exact !== "function" ? manufactured.bending() : number(0);
  const known = isModel
    ? modelSolution(rates)
    : exact && { exact, powers: leadingPowers(reader, exact, initial.length) };
  const unlessZero = (expression: Expression, what: string): FieldEquation["source"] =>
    isNumber(expression, 0) ? undefined : reader.compile(expression, what);
  return {
    name: field.name,
    terms,
    nonlocal: nonlocal.map(({ term }) => term),
    reaction: unlessZero(reaction, "the reaction"),
    source: unlessZero(source, derivesSource ? "the source derived from the exact solution" : "the source"),
    pointSources,
    singularSource: isSingularAtStart(reader, source),
    initial,
    boundary: resolveBoundary(reader, manufactured, derivesSource),
    bendingValue: unlessZero(simplifiedOn(reader, { except: [] }, bending), "the Laplacian of the exact solution"),
    exact: known && reader.compile(known.exact, "the exact solution"),
    powers: known?.powers,
  };
}

/** Checks the meaning of a description, compiles its data, and derives what is missing from the exact solution. */
export function resolveEquation(given: EquationDescription, factsOf: (domain: Domain) => DomainFacts): Equation {
  if (given.fields.length === 0) {
    throw new FractimeError(
      "MISSING_DATA",
      "The system has no field. Give one, as in system({ u: problem().caputo(0.5) }).",
    );
  }
  const isModel = isModelProblem(given);
  const description = isModel ? withModelTerms(given) : given;
  const { domain } = description;
  const facts = domain && factsOf(domain);
  const dimension = facts?.dimension ?? 0;
  checkNames(description, dimension);
  const finalTime = checkNumber("The final time", description.finalTime ?? 1, { above: 0 });
  const params = parameterValues(description);
  const setting: Setting = { fieldNames: description.fields.map(({ name }) => name), domain, facts, finalTime, params };
  const readers = description.fields.map((field) => new FieldReader(field, setting));
  const solutions = readers.map((reader) =>
    reader.field.exact === undefined ? undefined : reader.read(reader.field.exact, "the exact solution"),
  );
  const fields = readers.map((reader) => resolveField(reader, solutions, isModel));
  const breakpoints = breakpointsOf(
    readers.flatMap((reader) => reader.expressions),
    finalTime,
  );
  return { fields, domain, dimension, finalTime, params, breakpoints, isModelProblem: isModel };
}
