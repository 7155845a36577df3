import { resolveEquation } from "../../api/equation/resolve.js";
import { createLinearSolver } from "../../api/numerics/linear/solver.js";
import { zeroVectors } from "../../api/numerics/vectors.js";
import { domainFacts } from "../../api/space/geometry/facts.js";

export const diffusion = (coefficient) => ({ kind: "diffusion", coefficient });
export const absorption = (coefficient) => ({ kind: "absorption", coefficient });
export const drift = (force) => ({ kind: "drift", force });
export const advection = (velocity) => ({ kind: "advection", velocity });
export const on = (where, kind, values = {}) => ({ where, condition: { kind, ...values } });

/** An equation with one time derivative. If `exact` does not depend on time, it solves the steady problem. */
export function equationOf({ domain, terms, boundary = [], ...data }) {
  const field = { name: "u", terms: [{ kind: "caputo", order: 0.5, coefficient: 1 }, ...terms], boundary, ...data };
  return resolveEquation({ fields: [field], domain, params: {} }, domainFacts);
}

/** F · n, which the drift form leaves out on the boundary. */
function outwardDrift({ force }) {
  const evaluate = (points, out) => {
    const component = new Float64Array(points.count);
    out.fill(0, 0, points.count);
    for (const [axis, f] of force.entries()) {
      f.evaluate(points, component);
      for (const [point, value] of component.entries()) out[point] += value * points.normals[axis][point];
    }
  };
  return { label: "the outward drift", dependsOn: (variable) => typeof variable === "string", evaluate };
}

/** Solves the equation without its time derivative. */
export function solveSteady(space, statement) {
  const equation = equationOf(statement);
  const discretization = space.discretize(equation);
  const [field] = equation.fields;
  const instant = { t: 0 };
  const forms = field.terms.filter(({ role }) => role !== "rate").map(({ operator }) => operator);
  const [unknowns, rhs, change] = zeroVectors(3, discretization.size);
  const fixed = new Set();
  if (field.source) discretization.addLoad({ kind: "source", value: field.source }, instant, 1, rhs);
  for (const { kind, part, value, coefficient } of field.boundary) {
    if (coefficient) forms.push({ kind: "boundaryMass", coefficient, part });
    if (kind !== "dirichlet") {
      const drifts = forms.filter((form) => form.kind === "drift");
      forms.push(...drifts.map((form) => ({ kind: "boundaryMass", coefficient: outwardDrift(form), part })));
      discretization.addLoad({ kind: "boundary", value, part }, instant, 1, rhs);
      continue;
    }
    const constraint = discretization.constraint(part);
    const values = new Float64Array(constraint.unknowns.length);
    constraint.values(value, 0, values);
    for (const [index, unknown] of constraint.unknowns.entries()) {
      unknowns[unknown] = values[index];
      fixed.add(unknown);
    }
  }
  const matrices = forms.map((form) => discretization.matrix(form, instant));
  for (const matrix of matrices) matrix.multiplyAdd(-1, unknowns, rhs);
  const { structure } = discretization;
  const solver = createLinearSolver({ structure, stages: 1, constrained: [Int32Array.from(fixed).sort()] });
  solver.prepare(matrices.map((matrix) => ({ coefficients: Float64Array.of(1), matrix })));
  solver.solve(rhs, change, { relative: 1e-13, absolute: 0 });
  for (const [index, value] of change.entries()) unknowns[index] += value;
  return { discretization, unknowns, exact: field.exact, matrices, iterations: solver.iterations };
}

/** The L2 norms of the error, of its gradient, and of the error of the space's own flux. */
export function errorsOf({ discretization, unknowns, exact }) {
  const squares = { L2: 0, H1: 0, flux: 0 };
  for (const batch of discretization.quadrature()) {
    const { count, coordinates, weights } = batch;
    const add = (norm, computed, f) => {
      const expected = new Float64Array(count);
      f.evaluate({ count, coordinates, t: 0 }, expected);
      for (let point = 0; point < count; point++)
        squares[norm] += weights[point] * (computed[point] - expected[point]) ** 2;
    };
    const byAxis = zeroVectors(coordinates.length, count);
    batch.values(unknowns, byAxis[0]);
    add("L2", byAxis[0], exact);
    for (const [norm, read] of [
      ["H1", batch.gradients],
      ["flux", batch.fluxes ?? batch.gradients],
    ]) {
      read.call(batch, unknowns, byAxis);
      for (const [axis, computed] of byAxis.entries()) add(norm, computed, exact.derivative("xyz"[axis]));
    }
  }
  return { L2: Math.sqrt(squares.L2), H1: Math.sqrt(squares.H1), flux: Math.sqrt(squares.flux) };
}

/** The values of a solution at points, each given as a list of coordinates. */
export function valuesAt({ discretization, unknowns }, points) {
  const values = new Float64Array(points.length);
  discretization
    .sampler(points[0].map((_, axis) => Float64Array.from(points, (point) => point[axis])))
    .values(unknowns, values);
  return [...values];
}

/** The largest gap between the matrix of a reaction's slope and a central difference of its load, relative to its size. */
export function slopeDefect(discretization, reaction, state, direction) {
  const [product, difference] = zeroVectors(2, discretization.size);
  const slope = discretization.matrix(
    { kind: "reactionSlope", coefficient: reaction.derivative(0) },
    { t: 0, states: [state] },
  );
  slope.multiplyAdd(1, direction, product);
  for (const step of [1e-5, -1e-5]) {
    const states = [state.map((value, index) => value + step * direction[index])];
    discretization.addLoad({ kind: "reaction", value: reaction }, { t: 0, states }, 1 / (2 * step), difference);
  }
  const largest = (values) => Math.max(...values.map(Math.abs));
  return largest(product.map((value, index) => value - difference[index])) / largest(product);
}
