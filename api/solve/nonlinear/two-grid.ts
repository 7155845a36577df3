import { AXES, type ScalarFunction } from "../../equation/scalar-function.js";
import { checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import { zeroVectors } from "../../numerics/vectors.js";
import type { Discretization, Sampler } from "../../space/space.js";
import { March } from "../march.js";
import { evaluatedFunction } from "../system/boundary.js";
import { buildSystem } from "../system/build.js";
import { linearizer } from "./linearize.js";
import { newton } from "./newton.js";
import type { NonlinearTreatment, StepStrategy } from "./treatment.js";

/** Interpolates coarse functions in the fine space. That asks for the same points each time, so they are located once. */
function prolongation(coarse: Discretization, fine: Discretization): (unknowns: Float64Array) => Float64Array {
  const samplers: Sampler[] = [];
  let batch = 0;
  let unknowns: Float64Array;
  const reader = (read: (sampler: Sampler, out: Float64Array) => void): ScalarFunction =>
    evaluatedFunction(
      "the coarse solution",
      (variable) => typeof variable === "string",
      ({ count, coordinates }, out) => {
        samplers[batch] ??= coarse.sampler(coordinates.map((axis) => axis.slice(0, count)));
        read(samplers[batch++], out);
      },
    );
  const values: ScalarFunction = {
    ...reader((sampler, out) => sampler.values(unknowns, out)),
    derivative: (variable) =>
      reader((sampler, out) => {
        const gradients = zeroVectors(coarse.structure.dimension, sampler.count);
        (sampler.fluxes ?? sampler.gradients).call(sampler, unknowns, gradients);
        out.set(gradients[AXES.indexOf(variable as "x")]);
      }),
  };
  return (given) => {
    [unknowns, batch] = [given, 0];
    return fine.interpolate(values, 0);
  };
}

function besideCoarseGrid({ system, method, settings }: March, cells: number | undefined): StepStrategy {
  const { equation } = system;
  const space = method.space.with({
    cells: cells ?? Math.ceil(2 * Math.sqrt(method.space.resolution(equation).cells ?? 1)),
  });
  const coarse = new March(
    buildSystem(equation, space.discretize(equation)),
    { ...method, space, nonlinear: newton },
    settings,
  );
  const prolong = prolongation(coarse.system.discretization, system.discretization);
  const linearize = linearizer(system);
  return {
    skip: ({ step }) => coarse.attempt(step),
    solve(equations): void {
      coarse.attempt(equations.step);
      linearize(equations, { about: (sample) => coarse.equations.stateAt(sample).map(prolong), slopes: "jacobian" });
      equations.correct();
    },
    accept: () => coarse.accept(),
  };
}

/** Options of {@link twoGrid}. */
export interface TwoGridOptions {
  /** The coarse grid's cells per side. Default: twice the root of the fine grid's. */
  readonly cells?: number;
}

/**
 * Xu's two-grid method: Newton's method on a coarse grid gives Z, and the fine grid solves once with
 * g(U) ≈ g(Z) + g′(Z)(U − Z). With coarse width H the added error is O(H^(2·degree+2)), so H = √h loses nothing.
 * @example
 * problem().caputo(0.5).domain(rectangle()).diffusion(1).reaction("-u^2").initial("sin(pi*x)*sin(pi*y)")
 *   .space(fem({ cells: 16 })).nonlinear(twoGrid({ cells: 4 })).solve();
 */
export const twoGrid: Configurable<NonlinearTreatment, TwoGridOptions> = definePart<NonlinearTreatment, TwoGridOptions>(
  "nonlinear",
  "twoGrid",
  ["cells"],
  ({ cells }) => {
    if (cells !== undefined) checkNumber("twoGrid: cells", cells, { integer: true, min: 1 });
    return {
      rate: Infinity,
      refusal({ space }, equation) {
        const fine = equation.domain && equation.domain.kind !== "mesh" ? space.resolution(equation).cells : undefined;
        if (fine === undefined)
          return "twoGrid needs a space with cells on a built-in domain, so that it can make a coarser one";
        if (cells !== undefined && cells > fine)
          return `twoGrid's ${cells} cells are more than the fine grid's ${fine}`;
        return undefined;
      },
      begin: (march) => besideCoarseGrid(march, cells),
    };
  },
);
