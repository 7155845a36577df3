import type { Place } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import { maxNorm } from "../../numerics/vectors.js";
import type { Computed } from "../../solve/computed.js";
import { locatorOf } from "../../space/geometry/locate.js";
import { boundsOf } from "../../space/geometry/mesh.js";
import type { Extent } from "../charts/axes.js";
import { bracket } from "../data/lists.js";
import { distinguishingDigits, shortNumber } from "../text.js";
import { lastTime, type Moment, momentAt, momentOfLevel } from "./moments.js";
import type { Quantity } from "./quantities.js";
import { axesOf, outputOf, samplerAt } from "./reading.js";

/** What a chart of a solution draws. */
export interface Subject {
  readonly computed: Computed;
  readonly quantities: readonly Quantity[];
  /** Whether they are errors, which have a sign and are drawn at the steps themselves. */
  readonly isError: boolean;
}

/** The part of the domain where some coordinates are fixed: all of it, a plane, a line or a point. */
export class Section {
  /** The axes that are left free, and the bounds of the domain along them. */
  readonly free: readonly { readonly name: "x" | "y" | "z"; readonly range: Extent }[];
  /** Such as ["z = 0.5"]. */
  readonly labels: readonly string[];

  constructor(
    private readonly computed: Computed,
    readonly fixed: Place,
  ) {
    const bounds = boundsOf(outputOf(computed).sampler.coordinates);
    const axes = axesOf(computed).map((name, axis) => ({ name, range: bounds[axis] }));
    this.free = axes.filter(({ name }) => fixed[name] === undefined);
    this.labels = AXES.flatMap((name) => (fixed[name] === undefined ? [] : `${name} = ${shortNumber(fixed[name])}`));
  }

  /** Which of the points, given along the free axes, lie in the domain; and a reader that gives NaN at the others. */
  probe(points: readonly Float64Array[]): { inside: number[]; read(quantity: Quantity, moment: Moment): Float64Array } {
    const count = points[0].length;
    const coordinates = axesOf(this.computed).map((name) => {
      const fixed = this.fixed[name];
      return fixed === undefined
        ? points[this.free.findIndex((axis) => axis.name === name)]
        : new Float64Array(count).fill(fixed);
    });
    const locator = this.computed.equation.domain?.kind === "box" ? undefined : locatorOf(outputOf(this.computed).mesh);
    const inside = [...points[0].keys()].filter((i) => locator?.find(coordinates.map((list) => list[i])) ?? true);
    if (inside.length === 0) {
      throw new FractimeError(
        "OUTSIDE_DOMAIN",
        `No part of the domain lies at ${this.labels.join(", ")}. Choose another cut.`,
      );
    }
    const sampler = samplerAt(
      this.computed,
      coordinates.map((list) => Float64Array.from(inside, (i) => list[i])),
    );
    const read = (quantity: Quantity, moment: Moment): Float64Array => {
      const values = quantity.read(sampler, moment);
      const all = new Float64Array(count).fill(Number.NaN);
      for (let k = 0; k < inside.length; k++) all[inside[k]] = values[k];
      return all;
    };
    return { inside, read };
  }
}

/** The stored level nearest to t, from the level `first` on. */
export function nearestLevel({ trajectory: { times } }: Computed, t: number, first: number = 0): number {
  const [low, high] = bracket(times, t, first);
  return t - times[low] <= times[high] - t ? low : high;
}

/** The first level worth drawing: at t = 0 an error is not defined, and a point mass would dwarf all the rest. */
export function firstLevel({ computed, isError }: Subject): number {
  const startsAsPoint = computed.equation.fields.some(({ initial }) => initial.some((datum) => "mass" in datum));
  const { times } = computed.trajectory;
  return times[0] === 0 && times.length > 1 && (isError || startsAsPoint) ? 1 : 0;
}

/**
 * For a run that is all but over by a hundredth of its time: 0, the last three decades in which a tenth of the change
 * is still to come, and the end. Undefined for any other run.
 */
function earlyDecades(computed: Computed): number[] | undefined {
  const { trajectory, equation } = computed;
  const end = lastTime(computed);
  const remaining = (field: number, t: number): number => {
    const final = trajectory.at(field, end);
    return maxNorm(trajectory.at(field, t).map((value, i) => value - final[i]));
  };
  const isUnderWay = (t: number): boolean =>
    equation.fields.some((_, field) => remaining(field, t) > remaining(field, 0) / 10);
  if (isUnderWay(end / 100)) return undefined;
  for (let t = end / 1000; t / 100 >= trajectory.times[1]; t /= 10) {
    if (isUnderWay(t)) return [0, t / 100, t / 10, t, end];
  }
  return undefined;
}

/** A few times that show the evolution: even for a wave, and crowded at the start for diffusion, which slows down. */
export function tellingMoments(subject: Subject): Moment[] {
  const { computed, isError } = subject;
  // An error swings within each cell, so several of its profiles would hide one another.
  if (isError) return [momentAt(computed)];
  const { times, complete } = computed.trajectory;
  const first = firstLevel(subject);
  if (times.length - first <= 6) return times.slice(first).map((_, index) => momentOfLevel(computed, first + index));
  const isWave = computed.equation.fields.some(({ initial }) => initial.length > 1);
  const wanted = (isWave ? [0, 0.25, 0.5, 0.75, 1] : [0, 0.01, 0.1, 0.3, 1]).map((part) => part * lastTime(computed));
  if (complete) {
    const early = isWave || first > 0 ? undefined : earlyDecades(computed);
    return (early ?? wanted).filter((t) => (t === 0 ? first === 0 : t >= times[1])).map((t) => momentAt(computed, t));
  }
  const levels = new Set(wanted.map((t) => nearestLevel(computed, t, first)));
  return [...levels].map((level) => momentOfLevel(computed, level));
}

/** The time of each moment, with as many digits as tell them apart. */
export function timeLabels(moments: readonly Moment[]): string[] {
  const times = moments.map(({ t }) => t);
  const digits = distinguishingDigits([...new Set(times)], shortNumber, [4, 8]);
  return times.map((t) => shortNumber(t, digits));
}
