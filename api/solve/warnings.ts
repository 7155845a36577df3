import { addScaled, dot, maxNorm, zeroVectors } from "../numerics/vectors.js";
import type { Trajectory } from "./computed.js";
import { expectedTimeOrder } from "./expected.js";
import type { March } from "./march.js";
import { ordersOf, timeTermsOf } from "./regularity.js";
import { Assembler } from "./system/assembler.js";
import { solveConstrained } from "./system/initial.js";
import type { LinearTerm, System } from "./system/system.js";

const POWER_ITERATIONS = 30;

const rounded = (value: number): number => Number(value.toPrecision(3));

/** The size of the largest eigenvalue of M⁻¹A at the final time, by power iteration from a vector of alternating signs. */
function spectralBound({ equation, fields }: System, assembler: Assembler, { row, matrix }: LinearTerm): number {
  const { constraints } = fields[row];
  const { size } = assembler.discretization;
  const mass = assembler.unit("mass");
  const parts = [
    ...matrix.fixed,
    ...matrix.varying.map((assemble) => ({ matrix: assemble(equation.finalTime, 0), factor: undefined })),
  ];
  let mode: Float64Array = new Float64Array(size).map((_, i) => (i % 2 === 0 ? 1 : -1));
  for (const unknown of constraints.unknowns) mode[unknown] = 0;
  let bound = 0;
  for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    const [image, weighted] = [new Float64Array(size), new Float64Array(size)];
    for (const part of parts) part.matrix.multiplyAdd(part.factor?.(equation.finalTime) ?? 1, mode, image);
    mass.multiplyAdd(1, mode, weighted);
    const previous = bound;
    bound = Math.abs(dot(mode, image) / dot(mode, weighted)) || 0;
    if (Math.abs(bound - previous) <= 1e-4 * bound) break;
    mode = solveConstrained(assembler, [mass], image, constraints, new Float64Array(size)).map(
      (entry) => entry / bound,
    );
  }
  return bound;
}

/** The warning of a scheme whose step limit is broken; undefined if it has none or it holds. */
export function instabilityWarning({ system, method: { scheme }, context }: March): string | undefined {
  if (!scheme.stabilityNumber) return undefined;
  const assembler = new Assembler(system.discretization);
  const timeTerms = timeTermsOf(system.terms);
  const numbers = system.equation.fields.map((_, field) => {
    const own = system.terms.flatMap((term, k) =>
      term.row === field && term.column === field
        ? [{ ...timeTerms[k], bound: () => spectralBound(system, assembler, term) }]
        : [],
    );
    return scheme.stabilityNumber?.(context.finalTime / context.steps, own) ?? 0;
  });
  const number = Math.max(...numbers);
  if (number <= 1) return undefined;
  const cause = `${scheme} is unstable with these steps: its stability number is ${rounded(number)}, and must not exceed 1.`;
  return `${cause} Take more steps, fewer cells or a more implicit scheme.`;
}

/** The Ritz projection sees only the gradient, so it loses a jump, and a mismatch with the boundary values. */
function projectionWarnings({ equation, discretization, fields }: System): string[] {
  if (discretization.projection !== "ritz") return [];
  const { sampler } = discretization.output();
  const [given, projected] = zeroVectors(2, sampler.count);
  return equation.fields.flatMap(({ name, initial: [datum] }, field) => {
    if ("point" in datum) return [];
    datum.evaluate({ count: sampler.count, coordinates: sampler.coordinates, t: 0 }, given);
    sampler.values(fields[field].taylor[0], projected);
    addScaled(-1, given, projected);
    if (maxNorm(projected) <= maxNorm(given) / 2) return [];
    const cause = `The Ritz projection of ${name}(0) is far from the data, which may jump or miss the boundary values.`;
    return [`${cause} Use projection: "l2".`];
  });
}

/** What is known before the first step. */
export function methodWarnings({ system, method, context }: March): string[] {
  const { equation } = system;
  const { scheme } = method;
  const warnings = [...projectionWarnings(system), ...(scheme.warnings?.(context) ?? [])];
  if (!scheme.needsUniformMesh) return warnings;
  const rate = Math.min(scheme.rate(ordersOf(equation)), method.nonlinear.rate);
  const expected = expectedTimeOrder({ equation, method }, { over: "final" }) ?? rate;
  if (expected < rate - 1e-9) {
    const cause = `The solution does not leave its initial value smoothly, so ${scheme} loses order`;
    const byWeights = scheme.optionNames.includes("exponents") ? ", and so do starting weights (exponents)" : "";
    const remedy = `On a graded mesh alikhanov and dg keep theirs${byWeights}`;
    warnings.push(`${cause}: expect ${rounded(expected)} at the final time instead of ${rounded(rate)}. ${remedy}.`);
  }
  return warnings;
}

/** For a step whose matrix was not positive. */
export function overshootWarning(t: number): string {
  const cause = `The step to t = ${rounded(t)} is too long for the growth that it meets, so the result from there on may be wrong`;
  return `${cause}, or the solution may blow up there. Take more steps, or solve({ tolerance }).`;
}

/** The last level may miss the line through the two before it by this share of the solution's size. */
const LARGEST_BEND = 0.05;

/** Nobody chose the default mesh, so nobody expects it to be too coarse: says so if the last levels ring or bend sharply. */
export function resolutionWarnings(trajectory: Trajectory, fieldCount: number): string[] {
  const { times, complete } = trajectory;
  const last = times.length - 1;
  if (!complete || last < 2) return [];
  const reach = (times[last] - times[last - 1]) / (times[last - 1] - times[last - 2]);
  for (let field = 0; field < fieldCount; field++) {
    const [older, old, newest] = [2, 1, 0].map((back) => trajectory.level(field, last - back));
    const bend = maxNorm(newest.map((value, i) => value - old[i] - reach * (old[i] - older[i])));
    if (bend <= LARGEST_BEND * Math.max(...[trajectory.level(field, 0), older, old, newest].map(maxNorm))) continue;
    const cause = `The default ${last} steps do not resolve this solution: it changes sharply from one step to the next.`;
    return [`${cause} Give a mesh with more steps, or solve({ tolerance }).`];
  }
  return [];
}
