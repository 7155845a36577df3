import type { FieldEquation, PointLoad } from "../../equation/equation.js";
import { AXES, type Points, type ScalarFunction } from "../../equation/scalar-function.js";
import { createLinearSolver } from "../../numerics/linear/solver.js";
import type { Matrix } from "../../numerics/linear/types.js";
import { addScaled } from "../../numerics/vectors.js";
import type { Assembler } from "./assembler.js";
import { constraintsOf, evaluatedFunction, withValue } from "./boundary.js";
import type { Constraints } from "./system.js";

/** The constrained unknowns and those that a lone matrix ignores, as the mass of a weak Galerkin space does its edges. */
function withEmptyRows(unknowns: Int32Array, [matrix, ...others]: readonly Matrix[]): Int32Array {
  if (matrix.kind !== "sparse" || others.length > 0) return unknowns;
  const { size, rowStart } = matrix.pattern;
  const held = new Set(unknowns);
  for (let row = 0; row < size; row++) {
    let entry = rowStart[row];
    while (entry < rowStart[row + 1] && matrix.values[entry] === 0) entry++;
    if (entry === rowStart[row + 1]) held.add(row);
  }
  return Int32Array.from(held).sort();
}

/** Completes `values`, which holds the constrained unknowns and zeros, so that Σ matrices · values = load elsewhere. */
export function solveConstrained(
  { discretization }: Assembler,
  matrices: readonly Matrix[],
  load: Float64Array,
  { unknowns }: Constraints,
  values: Float64Array,
): Float64Array {
  for (const matrix of matrices) matrix.multiplyAdd(-1, values, load);
  const constrained = [withEmptyRows(unknowns, matrices)];
  const solver = createLinearSolver({ structure: discretization.structure, stages: 1, constrained });
  solver.prepare(matrices.map((matrix) => ({ coefficients: Float64Array.of(1), matrix })));
  const free = new Float64Array(values.length);
  solver.solve(load, free, { relative: 1e-14, absolute: 0 });
  addScaled(1, free, values);
  return values;
}

/** Σ left[k] · right[k]. */
function sumOfProducts(left: readonly ScalarFunction[], right: readonly ScalarFunction[]): ScalarFunction {
  const evaluate = (points: Points, out: Float64Array): void => {
    const [first, second] = [new Float64Array(points.count), new Float64Array(points.count)];
    out.fill(0, 0, points.count);
    for (const [k, factor] of left.entries()) {
      factor.evaluate(points, first);
      right[k].evaluate(points, second);
      for (let point = 0; point < points.count; point++) out[point] += first[point] * second[point];
    }
  };
  return evaluatedFunction(right[0].label, (variable) => typeof variable === "string", evaluate);
}

/** The matrices and load of the Ritz projection, for the field's diffusion and absorption at t = 0. */
function ritzSystem(assembler: Assembler, field: FieldEquation, value: ScalarFunction): [Matrix[], Float64Array] {
  const { discretization } = assembler;
  const gradient = AXES.slice(0, discretization.structure.dimension).map((axis) => value.derivative(axis));
  const matrices: Matrix[] = [];
  const load = new Float64Array(discretization.size);
  const addMass = (matrix: Matrix, weighted: ScalarFunction): void => {
    matrices.push(matrix);
    discretization.addLoad({ kind: "projection", value: weighted }, { t: 0 }, 1, load);
  };
  const addStiffness = (matrix: Matrix, flux: readonly ScalarFunction[]): void => {
    matrices.push(matrix);
    discretization.addLoad({ kind: "gradient", flux }, { t: 0 }, 1, load);
  };
  for (const { operator } of field.terms) {
    if (operator.kind !== "diffusion") continue;
    const { coefficient } = operator;
    const component = (axis: number): ScalarFunction =>
      "separate" in coefficient
        ? sumOfProducts([coefficient], [gradient[axis]])
        : sumOfProducts(coefficient[axis], gradient);
    addStiffness(discretization.matrix(operator, { t: 0 }), [...gradient.keys()].map(component));
  }
  if (matrices.length === 0) addStiffness(assembler.unit("diffusion"), gradient);
  for (const { role, operator } of field.terms) {
    if (role !== "absorption" || operator.kind !== "mass") continue;
    addMass(discretization.matrix(operator, { t: 0 }), sumOfProducts([operator.coefficient], [value]));
  }
  // Without a Dirichlet condition the stiffness matrix alone would leave the mean open.
  if (!field.boundary.some(({ kind }) => kind === "dirichlet")) addMass(assembler.unit("mass"), value);
  return [matrices, load];
}

/** One initial datum in the space, with the constrained unknowns taken from `values`. */
function project(
  assembler: Assembler,
  field: FieldEquation,
  datum: ScalarFunction | PointLoad,
  constraints: Constraints,
  values: Float64Array,
): Float64Array {
  const { discretization } = assembler;
  if ("point" in datum) {
    const load = assembler.vector({ kind: "point", point: datum.point }).map((entry) => datum.mass * entry);
    return solveConstrained(assembler, [assembler.unit("mass")], load, constraints, values);
  }
  if (datum.constant === 0 && values.every((entry) => entry === 0)) return values;
  if (discretization.projection === "interpolate" || discretization.structure.dimension === 0) {
    const interpolant = discretization.interpolate(datum, 0);
    for (const unknown of constraints.unknowns) interpolant[unknown] = values[unknown];
    return interpolant;
  }
  if (discretization.projection === "ritz") {
    return solveConstrained(assembler, ...ritzSystem(assembler, field, datum), constraints, values);
  }
  const load = assembler.vector({ kind: "projection", value: datum });
  return solveConstrained(assembler, [assembler.unit("mass")], load, constraints, values);
}

/** u(0), u_t(0), ... in the space. On a Dirichlet boundary the condition overrules the initial data. */
export function initialVectors(assembler: Assembler, field: FieldEquation, constraints: Constraints): Float64Array[] {
  const { discretization } = assembler;
  return field.initial.map((datum, derivative) => {
    const values = new Float64Array(discretization.size);
    if (derivative === 0) constraints.write(0, values);
    else if (!constraints.isSteady && !("point" in datum)) {
      constraintsOf(discretization, withValue(field.boundary, datum)).write(0, values);
    }
    return project(assembler, field, datum, constraints, values);
  });
}
