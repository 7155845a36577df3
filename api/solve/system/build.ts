import { constantFunction } from "../../equation/compile.js";
import type { Equation, FieldEquation, Term } from "../../equation/equation.js";
import type { Discretization, Form } from "../../space/space.js";
import { Assembler } from "./assembler.js";
import { constraintsOf, normalComponent, withValue } from "./boundary.js";
import { initialVectors, solveConstrained } from "./initial.js";
import { advectionTerm, fieldsUsed, nonlocalTerm, reactionTerm } from "./nonlinear-terms.js";
import {
  constantMatrix,
  type LinearTerm,
  type LoadOfTime,
  type NonlinearTerm,
  type System,
  type SystemField,
} from "./system.js";

function loadOf(assembler: Assembler, field: FieldEquation, reactionIsSource: boolean): LoadOfTime {
  const loads: LoadOfTime[] = field.pointSources.map(({ point, mass }) => ({
    fixed: [{ vector: assembler.vector({ kind: "point", point }), factor: () => mass }],
    varying: [],
  }));
  if (field.source) loads.push(assembler.load(field.source, (value) => ({ kind: "source", value })));
  if (field.reaction && reactionIsSource)
    loads.push(assembler.load(field.reaction, (value) => ({ kind: "reaction", value })));
  for (const { kind, part, value: data } of field.boundary) {
    if (kind !== "dirichlet") loads.push(assembler.load(data, (value) => ({ kind: "boundary", value, part })));
  }
  return { fixed: loads.flatMap((load) => load.fixed), varying: loads.flatMap((load) => load.varying) };
}

/** The c u of Robin conditions. */
function robinForms({ boundary }: FieldEquation): Form[] {
  return boundary.flatMap(({ part, coefficient }) =>
    coefficient ? [{ kind: "boundaryMass", coefficient, part } as const] : [],
  );
}

/** The weak form of a drift lets no total flux through; where only the diffusive flux is given, F · n u goes out. */
function outflowForms({ boundary }: FieldEquation, { operator }: Term): Form[] {
  if (operator.kind !== "drift") return [];
  const open = boundary.filter(({ kind }) => kind === "neumann" || kind === "robin");
  return open.map(({ part }) => ({ kind: "boundaryMass", coefficient: normalComponent(operator.force), part }));
}

/** w = −Δu, the unknown that splits a biharmonic term into two of second order. */
function bendingField(assembler: Assembler, field: FieldEquation, { taylor }: SystemField): SystemField {
  const value = field.bendingValue ?? constantFunction(0, "the Laplacian on the boundary");
  const constraints = constraintsOf(assembler.discretization, withValue(field.boundary, value));
  const laplacians = taylor.map((coefficient, derivative) => {
    const [load, values] = [new Float64Array(coefficient.length), new Float64Array(coefficient.length)];
    assembler.unit("diffusion").multiplyAdd(1, coefficient, load);
    if (derivative === 0) constraints.write(0, values);
    return solveConstrained(assembler, [assembler.unit("mass")], load, constraints, values);
  });
  return { taylor: laplacians, constraints, load: { fixed: [], varying: [] } };
}

/** Discretises an equation in space. */
export function buildSystem(equation: Equation, discretization: Discretization): System {
  const assembler = new Assembler(discretization);
  const count = equation.fields.length;
  const isNonlinear = ({ reaction }: FieldEquation): boolean => !!reaction && fieldsUsed([reaction], count).length > 0;
  const fields = equation.fields.map((field): SystemField => {
    const constraints = constraintsOf(discretization, field.boundary);
    const load = loadOf(assembler, field, !isNonlinear(field));
    return { constraints, load, taylor: initialVectors(assembler, field, constraints) };
  });
  const terms: LinearTerm[] = [];
  const nonlinear: NonlinearTerm[] = [];

  for (const [row, field] of equation.fields.entries()) {
    const addTerm = (
      { role, derivative }: Omit<Term, "operator">,
      forms: readonly Form[],
      column: number = row,
    ): void => {
      const parts = forms.map((form) => assembler.matrix(form));
      const matrix = { fixed: parts.flatMap(({ fixed }) => fixed), varying: parts.flatMap(({ varying }) => varying) };
      if (forms.length > 0) terms.push({ row, column, role, derivative, matrix });
    };
    const firstDiffusion = field.terms.find(({ role }) => role === "diffusion");
    for (const term of field.terms) {
      const { operator } = term;
      if (operator.kind === "biharmonic") {
        const bending = fields.push(bendingField(assembler, field, fields[row])) - 1;
        addTerm(term, [{ kind: "diffusion", coefficient: operator.coefficient }], bending);
        terms.push({ row: bending, column: bending, role: "rate", matrix: constantMatrix(assembler.unit("mass")) });
        terms.push({
          row: bending,
          column: row,
          role: "rate",
          matrix: constantMatrix(assembler.unit("diffusion"), -1),
        });
      } else if (operator.kind === "advection" && fieldsUsed(operator.velocity, count).length > 0) {
        nonlinear.push(advectionTerm(assembler, row, operator.velocity, count));
      } else {
        addTerm(term, [operator, ...outflowForms(field, term), ...(term === firstDiffusion ? robinForms(field) : [])]);
      }
    }
    if (!firstDiffusion) addTerm({ role: "diffusion" }, robinForms(field));
    if (field.reaction && isNonlinear(field)) nonlinear.push(reactionTerm(assembler, row, field.reaction, count));
    nonlinear.push(...field.nonlocal.map((term) => nonlocalTerm(assembler, row, term)));
  }
  return { equation, discretization, fields, terms, nonlinear };
}
