import type { Boundary } from "../../equation/equation.js";
import type { Points, ScalarFunction } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Discretization } from "../../space/space.js";
import type { Constraints } from "./system.js";

/** The Dirichlet conditions among `boundaries`. Where two meet, the later one sets the shared unknowns. */
export function constraintsOf(discretization: Discretization, boundaries: readonly Boundary[]): Constraints {
  const parts = boundaries
    .filter(({ kind }) => kind === "dirichlet")
    .map(({ part, value }) => {
      const constraint = discretization.constraint(part);
      return { constraint, value, values: new Float64Array(constraint.unknowns.length) };
    });
  return {
    unknowns: Int32Array.from(new Set(parts.flatMap(({ constraint }) => Array.from(constraint.unknowns)))).sort(),
    isSteady: parts.every(({ value }) => !value.dependsOn("t")),
    write(t: number, out: Float64Array): void {
      for (const { constraint, value, values } of parts) {
        constraint.values(value, t, values);
        for (let k = 0; k < values.length; k++) out[constraint.unknowns[k]] = values[k];
      }
    },
  };
}

/** The same conditions, all set to one function. */
export function withValue(boundaries: readonly Boundary[], value: ScalarFunction): Boundary[] {
  return boundaries.map((boundary) => ({ ...boundary, value }));
}

/** A function that is only ever evaluated, made from its values. */
export function evaluatedFunction(
  label: string,
  dependsOn: ScalarFunction["dependsOn"],
  evaluate: (points: Points, out: Float64Array) => void,
): ScalarFunction {
  const self: ScalarFunction = {
    label,
    dependsOn,
    evaluate,
    separate: () => ({ terms: [], rest: self }),
    derivative(): never {
      throw new FractimeError("INCOMPATIBLE_METHOD", `This space needs a derivative of ${label}. Try fem.`);
    },
  };
  return self;
}

/** F · n on the boundary. */
export function normalComponent(vector: readonly ScalarFunction[]): ScalarFunction {
  let component = new Float64Array(0);
  return evaluatedFunction(
    "the force across the boundary",
    (variable) => (variable === "t" ? vector.some((entry) => entry.dependsOn("t")) : typeof variable === "string"),
    (points, out) => {
      if (component.length < points.count) component = new Float64Array(points.count);
      out.fill(0, 0, points.count);
      for (const [axis, normal] of (points.normals ?? []).entries()) {
        vector[axis].evaluate(points, component);
        for (let k = 0; k < points.count; k++) out[k] += component[k] * normal[k];
      }
    },
  );
}
