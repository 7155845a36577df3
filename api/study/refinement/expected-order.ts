import type { Domain } from "../../equation/description.js";
import type { Computed } from "../../solve/computed.js";
import { expectedTimeOrder } from "../../solve/expected.js";
import { isConvex } from "../../space/geometry/boundary.js";
import { meshOf } from "../../space/geometry/meshing.js";
import { errorOptions, type StudyOptions } from "../options.js";
import { growth, isDegree } from "./observed-order.js";

function hasReentrantCorner(domain: Domain | undefined): boolean {
  return domain?.kind === "mesh" ? !isConvex(meshOf(domain)) : domain?.kind === "lShape";
}

/** The order in the mesh width that theory gives for this norm, or null where it gives none. */
export function expectedSpaceOrder({ equation, method }: Computed, options: StudyOptions): number | null {
  const measuresGradient = options.flux || options.norm === "H1" || options.norm === "H1semi";
  // A re-entrant corner or a point source limits the regularity, and the interpolant may be superclose in H1.
  const isRough = equation.fields.some(({ exact, pointSources }) => {
    return pointSources.length > 0 || (exact === undefined && hasReentrantCorner(equation.domain));
  });
  if (isRough || (measuresGradient && options.against === "interpolant")) return null;
  return measuresGradient ? method.space.rates.H1 : method.space.rates.L2;
}

/**
 * The order to expect between two levels, against the first refined key. Each refined resolution removes its share of
 * the error at its own rate, and the slowest decides: with steps ∝ cells², L1's 2 − α counts as 2 (2 − α) in cells.
 */
export function expectedOrder(
  computed: Computed,
  options: StudyOptions,
  refined: readonly string[],
  [coarse, fine]: readonly Readonly<Record<string, number>>[],
): number | null {
  if (fine === undefined || isDegree(refined[0])) return null;
  const rateIn = (key: string): number | null => {
    if (key === "steps" || key === "stepSize") return expectedTimeOrder(computed, errorOptions(options));
    if (key === "cells" || key === "refine") return expectedSpaceOrder(computed, options);
    // The two-grid method adds the square of the coarse grid's L2 error, in either norm.
    if (key === "coarseCells" && refined.includes("cells")) return 2 * computed.method.space.rates.L2;
    return key === "degree" && computed.method.space.rates.L2 === Infinity ? Infinity : null;
  };
  const leading = growth(refined[0], coarse[refined[0]], fine[refined[0]]);
  let least = Infinity;
  for (const key of refined) {
    const rate = rateIn(key);
    if (rate === null) return null;
    const share = growth(key, coarse[key], fine[key]) / leading;
    if (Number.isFinite(rate)) least = Math.min(least, Math.abs(share - 1) < 1e-12 ? rate : rate * share);
  }
  return Number.isFinite(least) ? least : null;
}
