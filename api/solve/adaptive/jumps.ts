import type { Equation } from "../../equation/equation.js";
import type { ScalarFunction } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import { domainFacts } from "../../space/geometry/facts.js";

const SCANNED_INTERVALS = 1024;
const MOST_PROBES = 8;

/** Narrows an interval to two neighbouring numbers, and returns the left one if f still changes by `least` there. */
function locate(f: (t: number) => number, from: number, to: number, least: number): number | undefined {
  let [left, right, atLeft, atRight] = [from, to, f(from), f(to)];
  for (let middle = (left + right) / 2; middle > left && middle < right; middle = (left + right) / 2) {
    const value = f(middle);
    if (Math.abs(value - atLeft) > Math.abs(atRight - value)) [right, atRight] = [middle, value];
    else [left, atLeft] = [middle, value];
    if (Math.abs(atRight - atLeft) < least) return undefined;
  }
  return left;
}

/** A jump shows as one difference that stands out from its two neighbours. */
function jumpsOf(f: (t: number) => number, finalTime: number): number[] {
  const times = Array.from({ length: SCANNED_INTERVALS }, (_, k) => (finalTime * (k + 0.999)) / SCANNED_INTERVALS);
  const values = times.map(f);
  const differences = values.slice(1).map((value, k) => value - values[k]);
  const noise = 1e-9 * Math.max(...values.map(Math.abs));
  return differences.flatMap((difference, k) => {
    const [before, after] = [differences[k - 1] ?? differences[k + 1], differences[k + 1] ?? differences[k - 1]];
    const anomaly = Math.abs(difference - (before + after) / 2);
    if (anomaly <= noise + 0.75 * Math.abs(after - before)) return [];
    return locate(f, times[k], times[k + 1], anomaly / 4) ?? [];
  });
}

/**
 * The times in (0, T) at which the data jump, in order. A formula's comparisons give them exactly. Callbacks are scanned,
 * because a jump that falls between a step's end and its outermost quadrature point would go unnoticed.
 */
export function breakpointsOf({ fields, domain, finalTime, breakpoints }: Equation): number[] {
  const coordinates = domain ? domainFacts(domain).probes : [];
  const count = Math.min(MOST_PROBES, coordinates[0]?.length ?? 1);
  const states = fields.map(() => new Float64Array(count).fill(0.7));
  const values = new Float64Array(count);
  const scan = (data: ScalarFunction | undefined): number[] => {
    if (!data?.dependsOn("t")) return [];
    const total = (t: number): number => {
      data.evaluate({ count, coordinates, t, fields: states }, values);
      return values.reduce((sum, value) => sum + value);
    };
    try {
      return jumpsOf(total, finalTime);
    } catch (error) {
      // The probes' made-up state may lie where the data are not defined. Step control alone must then do.
      if (error instanceof FractimeError) return [];
      throw error;
    }
  };
  const data = fields.flatMap(({ source, reaction, boundary }) => [
    source,
    reaction,
    ...boundary.filter(({ kind }) => kind === "dirichlet").map(({ value }) => value),
  ]);
  const found: number[] = [];
  for (const t of [...breakpoints, ...data.flatMap(scan)]) {
    if ([0, finalTime, ...found].every((other) => Math.abs(t - other) > 1e-12 * t)) found.push(t);
  }
  return found.sort((a, b) => a - b);
}
