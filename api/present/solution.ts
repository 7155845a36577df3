import type { Place } from "../equation/description.js";
import { checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import type { Computed } from "../solve/computed.js";
import { momentAt } from "./solutions/moments.js";
import { fieldIndex, readFlux, readValues } from "./solutions/quantities.js";
import { outputOf, type SamplePoints, samplerAtPlace, samplerAtPoints } from "./solutions/reading.js";
import { Result } from "./solutions/result.js";

/** A place and a time. The time defaults to the final one. */
export interface PlaceAndTime extends Place {
  readonly t?: number;
}

/**
 * What `solve()` returns: a function of space and time that can be read, measured, drawn and saved.
 * @example
 * const solution = problem().caputo(0.5).solve();
 * solution.at({ x: 0.5, t: 1 }); // 0.0569
 */
export class Solution extends Result {
  /** @internal */
  constructor(computed: Computed, fields: readonly number[] = [...computed.equation.fields.keys()]) {
    super(computed, { fields });
  }

  /** The names of the fields: `["u"]`, or those of a system. */
  get fields(): string[] {
    return this.target.fields.map((field) => this.computed.equation.fields[field].name);
  }

  /**
   * The value anywhere in the domain and between the steps, by the method's own interpolation.
   * @example
   * solution.at({ x: 0.3, y: 0.5, t: 0.25 });
   * epidemic.at({ t: 10, field: "I" });
   */
  at(where: PlaceAndTime & { readonly field?: string } = {}): number {
    const sampler = samplerAtPlace(this.computed, where, ["t", "field"]);
    return readValues(sampler, momentAt(this.computed, where.t).unknowns(this.#onlyField("at", where.field)))[0];
  }

  /**
   * The values at the `nodes`, at time `t` (default: the final time).
   * @example
   * Math.max(...solution.values({ t: 0.5 }));
   */
  values(options: { readonly t?: number; readonly field?: string } = {}): Float64Array {
    checkOptions("values", options, ["t", "field"]);
    const field = this.#onlyField("values", options.field);
    return readValues(outputOf(this.computed).sampler, momentAt(this.computed, options.t).unknowns(field));
  }

  /**
   * A reader of the values at fixed points. They are located once, so it is much faster than `at` in a loop.
   * @example
   * const read = solution.sample({ x: [0.25, 0.5, 0.75] });
   * solution.times.map((t) => Math.max(...read(t)));
   */
  sample(points: SamplePoints = {}): (t?: number) => Float64Array {
    const field = this.#onlyField("sample");
    const sampler = samplerAtPoints(this.computed, points);
    return (t) => readValues(sampler, momentAt(this.computed, t).unknowns(field));
  }

  /** The same as `flux()`. */
  field(name: "flux"): Flux;
  /**
   * One field of a system, as a solution of its own.
   * @example
   * solution.field("v").error();
   */
  field(name: string): Solution;
  field(name: string): Solution | Flux {
    if (name === "flux" && !this.computed.equation.fields.some((field) => field.name === name)) return this.flux();
    return new Solution(this.computed, [fieldIndex(this.computed, name)]);
  }

  /**
   * The method's approximation of ∇u: a mixed method's flux or a weak gradient, else the gradient of the solution.
   * @example
   * solution.flux().at({ x: 0.5, y: 0.25 }); // [u_x, u_y]
   */
  flux(): Flux {
    if (this.computed.equation.dimension === 0) {
      throw new FractimeError("INVALID_ARGUMENT", "flux() is a gradient in space, but the problem has no domain.");
    }
    return new Flux(this.computed, this.#onlyField("flux"));
  }

  /**
   * The same unknowns, read by the space's superconvergent post-processing.
   * @example
   * solution.postprocess().error({ norm: "H1" });
   */
  postprocess(): Solution {
    const reconstruction = this.computed.discretization.postprocessed?.();
    if (reconstruction) return new Solution({ ...this.computed, reconstruction }, this.target.fields);
    const owner = this.method.space ?? "a problem without a domain";
    const advice = 'Bilinear elements on a rectangle have one: fem({ shape: "quadrilateral", cells: 16 }).';
    throw new FractimeError("INCOMPATIBLE_METHOD", `There is no post-processing for ${owner}. ${advice}`);
  }

  #onlyField(owner: string, name?: string): number {
    if (name !== undefined) return fieldIndex(this.computed, name);
    if (this.target.fields.length === 1) return this.target.fields[0];
    const names = this.fields.map(quote);
    const advice = `Choose one, as in solution.field(${names[0]}).${owner}(...).`;
    throw new FractimeError(
      "INVALID_ARGUMENT",
      `${owner} reads one field, but this system has ${names.join(", ")}. ${advice}`,
    );
  }
}

/**
 * The flux ∇u of a solution, with one component for each axis. Its errors are measured against the exact gradient.
 * @example
 * solution.flux().error({ over: "final" });
 */
export class Flux extends Result {
  /** @internal */
  constructor(computed: Computed, field: number) {
    super(computed, { fields: [field], flux: true });
  }

  /**
   * The components at a place and time, such as [u_x, u_y].
   * @example
   * solution.flux().at({ x: 0, t: 0.5 }); // [u_x]
   */
  at(where: PlaceAndTime): number[] {
    const sampler = samplerAtPlace(this.computed, where ?? {}, ["t"]);
    return readFlux(sampler, this.#unknowns(where.t)).map(([component]) => component);
  }

  /**
   * The components at the `nodes`, one array for each axis, at time `t` (default: the final time).
   * @example
   * const [ux, uy] = solution.flux().values();
   */
  values(options: { readonly t?: number } = {}): Float64Array[] {
    checkOptions("values", options, ["t"]);
    return readFlux(outputOf(this.computed).sampler, this.#unknowns(options.t));
  }

  /**
   * A fast reader of the components at fixed points, one array for each axis.
   * @example
   * const [ux] = solution.flux().sample({ x: [0, 1] })(0.5);
   */
  sample(points: SamplePoints): (t?: number) => Float64Array[] {
    const sampler = samplerAtPoints(this.computed, points);
    return (t) => readFlux(sampler, this.#unknowns(t));
  }

  #unknowns(t: number | undefined): Float64Array {
    return momentAt(this.computed, t).unknowns(this.target.fields[0]);
  }
}
