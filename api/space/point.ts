import type { ScalarFunction } from "../equation/scalar-function.js";
import { FractimeError } from "../numerics/errors.js";
import { sparseMatrix } from "../numerics/linear/sparse.js";
import type { Matrix } from "../numerics/linear/types.js";
import type { Discretization, Instant, QuadratureBatch } from "./space.js";

/** The space of an ordinary differential equation: one unknown, no coordinates, no boundary, and weight 1. */
export function pointSpace(): Discretization {
  const pattern = { size: 1, rowStart: Int32Array.of(0, 1), columns: Int32Array.of(0) };
  const points = { count: 1, coordinates: [], t: 0, fields: undefined as Instant["states"] };
  const result = new Float64Array(1);
  const valueAt = (f: ScalarFunction, t: number, states?: Instant["states"]): number => {
    if (f.constant !== undefined) return f.constant;
    points.t = t;
    points.fields = states;
    f.evaluate(points, result);
    return result[0];
  };
  const refuse = (kind: string): never => {
    throw new FractimeError(
      "INCOMPATIBLE_METHOD",
      `A ${kind} term needs a domain. Add one, such as .domain(interval()).`,
    );
  };
  const reader: QuadratureBatch = {
    count: 1,
    coordinates: [],
    weights: Float64Array.of(1),
    values(unknowns, out): void {
      out[0] = unknowns[0];
    },
    gradients(): void {},
  };
  return {
    size: 1,
    structure: { pattern, dimension: 0 },
    projection: "interpolate",
    warnings: [],
    matrix(form, instant, reuse): Matrix {
      const matrix = reuse?.kind === "sparse" ? reuse : sparseMatrix(pattern);
      if (form.kind === "mass" || form.kind === "reactionSlope") {
        matrix.values[0] = valueAt(form.coefficient, instant.t, instant.states);
      } else if (form.kind !== "boundaryMass") refuse(form.kind);
      matrix.version++;
      return matrix;
    },
    addLoad(load, instant, scale, out): void {
      if (load.kind === "point") out[0] += scale;
      else if (load.kind !== "gradient" && load.kind !== "boundary") {
        out[0] += scale * valueAt(load.value, instant.t, instant.states);
      }
    },
    constraint: () => ({ unknowns: new Int32Array(0), values(): void {} }),
    interpolate: (f, t) => Float64Array.of(valueAt(f, t)),
    quadrature: () => [reader],
    sampler: () => reader,
    output: () => ({ mesh: { dimension: 0, coordinates: [], blocks: [] }, sampler: reader }),
  };
}
