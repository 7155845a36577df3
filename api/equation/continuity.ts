import { FractimeError } from "../numerics/errors.js";
import type { FieldReader } from "./field-reader.js";
import { switchesOf } from "./formula/breakpoints.js";
import { differentiate } from "./formula/differentiate.js";
import { type Expression, product, subtract, sum } from "./formula/expression.js";
import { compileNumeric } from "./formula/generate.js";
import { AXES } from "./scalar-function.js";

const SAMPLES = 64;
/** A quantity is compared this far, as a share of the line, to either side of an interface. */
const GAP = 1e-10;
/** The share of its size by which it may differ there. It lets pass a flux as rough as |x|^0.3. */
const LARGEST_JUMP = 1e-2;

/** Lines through the domain by their ends: across a box, and else between probe points. */
function linesThrough({ setting: { domain, facts } }: FieldReader): number[][][] {
  if (domain?.kind !== "box") {
    const points = Array.from(facts?.probes[0] ?? [], (_, index) => facts?.probes.map((values) => values[index]) ?? []);
    return points.slice(1).map((point, index) => [points[index], point]);
  }
  const point = (along: number, share: number, elsewhere: number): number[] =>
    domain.bounds.map(([low, high], axis) => low + (high - low) * (axis === along ? share : elsewhere));
  return domain.bounds.flatMap((_, axis) =>
    [0.23, 0.47, 0.81].map((share) => [point(axis, 1e-3, share), point(axis, 0.9993, share + 0.04)]),
  );
}

/** Where along a line, from 0 to 1, `quantity` jumps at a jump of `step`; undefined if nowhere. */
function jumpAlong(step: (share: number) => number, quantity: (share: number) => number): number | undefined {
  const shares = Array.from({ length: SAMPLES + 1 }, (_, index) => index / SAMPLES);
  const size = Math.max(...shares.map((share) => Math.abs(quantity(share))));
  for (let index = 0; index < SAMPLES; index++) {
    let [low, high] = [shares[index], shares[index + 1]];
    const level = step(low);
    if (Object.is(step(high), level)) continue;
    while (high - low > GAP) {
      if (Object.is(step((low + high) / 2), level)) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    if (Math.abs(quantity(high + GAP) - quantity(low - GAP)) > LARGEST_JUMP * size) return low;
  }
  return undefined;
}

/**
 * Refuses a piecewise exact solution if it or its normal flux jumps where a formula changes branch. Its source would hold
 * a delta function there, which differentiating branch by branch leaves out.
 */
export function checkContinuity(reader: FieldReader, exact: Expression, flux: readonly Expression[]): void {
  const axes = AXES.slice(0, reader.dimension);
  const t = 0.618 * reader.setting.finalTime;
  for (const step of switchesOf([exact, ...flux], axes)) {
    const level = step.args.length > 1 ? subtract(step.args[0], step.args[1]) : step.args[0];
    const normalFlux = sum(flux.map((component, axis) => product([component, differentiate(level, axes[axis])])));
    const compiled = [step, exact, normalFlux].map((e) => compileNumeric(e, ["t", ...axes]));
    for (const [from, to] of linesThrough(reader)) {
      const place = (share: number): number[] => from.map((start, axis) => start + share * (to[axis] - start));
      const [branch, value, crossing] = compiled.map((f) => (share: number) => f(t, ...place(share)));
      const share = jumpAlong(branch, value) ?? jumpAlong(branch, crossing);
      if (share === undefined) continue;
      const where = place(share).map((coordinate, axis) => `${axes[axis]} = ${Number(coordinate.toFixed(6))}`);
      const cause = `the exact solution has a kink or jump at ${where.join(", ")} that makes it or its flux discontinuous`;
      const advice = "Choose a smoother solution, or give .source() yourself.";
      throw new FractimeError("INVALID_ARGUMENT", `Cannot derive ${reader.label("the source")}: ${cause}. ${advice}`);
    }
  }
}
