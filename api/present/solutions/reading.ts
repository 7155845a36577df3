import type { Place } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";
import { checkNumber, checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Computed } from "../../solve/computed.js";
import type { Mesh } from "../../space/geometry/mesh.js";
import type { Sampler } from "../../space/space.js";

/** Points in space, as one array for each axis of the domain. */
export interface SamplePoints {
  readonly x?: ArrayLike<number>;
  readonly y?: ArrayLike<number>;
  readonly z?: ArrayLike<number>;
}

/** The names of the domain's coordinates. */
export function axesOf({ equation }: Computed): readonly ("x" | "y" | "z")[] {
  return AXES.slice(0, equation.dimension);
}

const outputs = new WeakMap<Computed, { mesh: Mesh; sampler: Sampler }>();

/** The mesh on which results are listed, and a reader at its vertices. */
export function outputOf(computed: Computed): { mesh: Mesh; sampler: Sampler } {
  const known = outputs.get(computed);
  if (known) return known;
  const { discretization, reconstruction } = computed;
  const { mesh, sampler } = discretization.output();
  const output = {
    mesh,
    sampler: reconstruction === discretization ? sampler : reconstruction.sampler(mesh.coordinates),
  };
  outputs.set(computed, output);
  return output;
}

/** A reader at the given points. An ordinary differential equation has one point and no coordinates. */
export function samplerAt(computed: Computed, coordinates: readonly Float64Array[]): Sampler {
  return coordinates.length === 0 ? outputOf(computed).sampler : computed.reconstruction.sampler(coordinates);
}

/** Refuses a coordinate that the domain lacks, and any key but the coordinates and `others`. */
export function checkPlace(owner: string, computed: Computed, place: object, others: readonly string[]): void {
  const axes = axesOf(computed);
  const surplus = AXES.slice(axes.length).find((axis) => (place as Place | null)?.[axis] !== undefined);
  if (surplus) {
    const has =
      axes.length === 0
        ? "the problem has no domain, so its only variable is t"
        : `the domain has only ${axes.join(", ")}`;
    throw new FractimeError("INVALID_ARGUMENT", `${owner} was given ${surplus}, but ${has}. Leave ${surplus} out.`);
  }
  const unset = AXES.slice(axes.length).filter((axis) => typeof place === "object" && place !== null && axis in place);
  checkOptions(owner, place, [...axes, ...others, ...unset]);
}

function requireAxes(owner: string, computed: Computed, place: SamplePoints | Place, example: string): void {
  const axes = axesOf(computed);
  const missing = axes.filter((axis) => place[axis] === undefined);
  if (missing.length === 0) return;
  const call = `${owner}({ ${axes.map((axis) => `${axis}: ${example}`).join(", ")} })`;
  throw new FractimeError("INVALID_ARGUMENT", `${owner} needs ${missing.join(" and ")} on this domain, as in ${call}.`);
}

/** A reader at the one point that `at` was given. */
export function samplerAtPlace(computed: Computed, place: Place, others: readonly string[]): Sampler {
  checkPlace("at", computed, place, others);
  requireAxes("at", computed, place, "0.5");
  return samplerAt(
    computed,
    axesOf(computed).map((axis) => Float64Array.of(checkNumber(`at: ${axis}`, place[axis]))),
  );
}

/** A reader at the points that `sample` was given. */
export function samplerAtPoints(computed: Computed, points: SamplePoints): Sampler {
  checkPlace("sample", computed, points, []);
  requireAxes("sample", computed, points, "[0.25, 0.5]");
  const coordinates = axesOf(computed).map((axis) => {
    const list = points[axis];
    if (!Array.isArray(list) && !ArrayBuffer.isView(list)) {
      throw new FractimeError(
        "INVALID_ARGUMENT",
        `sample: ${axis} must be an array of numbers, but is ${quote(list)}.`,
      );
    }
    const name = `sample: each ${axis}`;
    return Float64Array.from(list, (value) => (Number.isFinite(value) ? value : checkNumber(name, value)));
  });
  if (coordinates.some((list) => list.length !== coordinates[0].length)) {
    const lengths = coordinates.map((list, axis) => `${AXES[axis]} has ${list.length}`).join(", ");
    throw new FractimeError("INVALID_ARGUMENT", `sample takes one entry on each axis for each point, but ${lengths}.`);
  }
  return samplerAt(computed, coordinates);
}
