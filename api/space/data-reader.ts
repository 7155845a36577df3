import type { ScalarFunction } from "../equation/scalar-function.js";
import { firstNotPositive, notPositive } from "./positivity.js";
import type { Form, Instant, QuadratureBatch, Sampler } from "./space.js";

/** The size of a batch: enough points to hide the cost of a call, and few enough to stay in the cache. */
export const BATCH_POINTS = 4096;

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

/** Refuses a diffusion coefficient that is not positive (definite) at one of the points. Other forms pass. */
export function checkDiffusion(form: Form, reader: DataReader, points: DataPoints, instant: Instant): void {
  if (form.kind !== "diffusion") return;
  const functions = "evaluate" in form.coefficient ? [form.coefficient] : form.coefficient.flat();
  const entries = functions.map((f) => reader.evaluate(f, points, instant, new Float64Array(points.count)));
  const point = firstNotPositive(entries, points.count);
  if (point >= 0) throw notPositive(entries, points.coordinates, point, instant.t);
}

/** Whether f may depend on one of the fields that are given at this instant. */
export function dependsOnFields(f: ScalarFunction, { states = [] }: Instant): boolean {
  return states.some((_, field) => f.dependsOn(field));
}
