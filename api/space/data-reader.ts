import { AXES, type ScalarFunction } from "../equation/scalar-function.js";
import { FractimeError } from "../numerics/errors.js";
import type { Form, Instant, QuadratureBatch, Sampler } from "./space.js";

/** Points at which data are wanted, and how the fields read there. */
export type DataPoints = Pick<Sampler, "count" | "coordinates" | "values" | "gradients" | "fluxes"> & {
  readonly normals?: readonly Float64Array[];
};

/** Evaluates data that may depend on the fields, and keeps its work arrays from call to call. */
export class DataReader {
  private readonly buffers: Float64Array[] = [];

  /** Writes f at the points to `out`. For ∇u it takes the space's own approximation, as its forms do. */
  evaluate(f: ScalarFunction, points: DataPoints, { t, states = [] }: Instant, out: Float64Array): Float64Array {
    const { count, coordinates, normals } = points;
    if (f.constant !== undefined) return out.fill(f.constant, 0, count);
    let used = 0;
    const buffer = (): Float64Array => {
      if (!(this.buffers[used]?.length >= count)) this.buffers[used] = new Float64Array(count);
      return this.buffers[used++];
    };
    const fields = states.map((state, field) => {
      const values = buffer();
      if (f.dependsOn(field)) points.values(state, values);
      return values;
    });
    const gradients = (f.usesGradients ? states : []).map((state) => {
      const byAxis = coordinates.map(buffer);
      (points.fluxes ?? points.gradients).call(points, state, byAxis);
      return byAxis;
    });
    f.evaluate({ count, coordinates, t, fields, gradients, normals }, out);
    return out;
  }

  /** Writes f times the quadrature weights to `out`. */
  weighted(f: ScalarFunction, batch: QuadratureBatch, instant: Instant, out: Float64Array): Float64Array {
    const { count, weights } = batch;
    this.evaluate(f, batch, instant, out);
    for (let point = 0; point < count; point++) out[point] *= weights[point];
    return out;
  }
}

/** Sylvester's criterion on the symmetric part of a matrix of up to three rows. */
function isPositiveDefinite(entries: readonly (readonly Float64Array[])[], point: number): boolean {
  const size = entries.length;
  const at = (i: number, j: number): number =>
    j < size ? (entries[i][j][point] + entries[j][i][point]) / 2 : Number(i === j);
  const minor = at(0, 0) * at(1, 1) - at(0, 1) ** 2;
  const mixed = 2 * at(0, 1) * at(0, 2) * at(1, 2) - at(0, 0) * at(1, 2) ** 2 - at(1, 1) * at(0, 2) ** 2;
  return at(0, 0) > 0 && minor > 0 && at(2, 2) * minor + mixed > 0;
}

/** Refuses a diffusion coefficient that is not positive (definite) at one of the points. Other forms pass. */
export function checkDiffusion(form: Form, reader: DataReader, points: DataPoints, instant: Instant): void {
  if (form.kind !== "diffusion") return;
  const rows = "evaluate" in form.coefficient ? [[form.coefficient]] : form.coefficient;
  const count = rows.flat().every(({ constant }) => constant !== undefined) ? 1 : points.count;
  const probes = count === 1 ? { ...points, count } : points;
  const entries = rows.map((row) =>
    row.map((entry) => reader.evaluate(entry, probes, instant, new Float64Array(count))),
  );
  for (let point = 0; point < count; point++) {
    if (isPositiveDefinite(entries, point)) continue;
    const place = points.coordinates.map((values, axis) => `${AXES[axis]} = ${Number(values[point].toPrecision(6))}`);
    const found = rows.length === 1 ? `positive, but is ${entries[0][0][point]}` : "positive definite, but is not";
    const message = `The diffusion coefficient must be ${found} at ${place.join(", ")}, t = ${instant.t}. Check its sign.`;
    throw new FractimeError("NOT_POSITIVE", message);
  }
}
