/** The settings that say how fine a discretisation is. Orders are taken against the first four in preference. */
export const RESOLUTIONS: readonly string[] = ["steps", "stepSize", "cells", "coarseCells", "degree", "timeDegree"];

/** Whether a resolution is a polynomial degree, in which errors do not fall like a power. */
export function isDegree(key: string): boolean {
  return key === "degree" || key === "timeDegree";
}

/** ln of the factor by which a resolution grows between two rows; a step size grows finer as it shrinks. */
export function growth(key: string, coarse: number, fine: number): number {
  return Math.log(key === "stepSize" ? coarse / fine : fine / coarse);
}

/** p in e ∝ N⁻ᵖ, from two errors and ln(N₂/N₁). It is null where an error is zero or missing. */
export function observedOrder(coarseError: unknown, fineError: unknown, logGrowth: number): number | null {
  if (typeof coarseError !== "number" || typeof fineError !== "number") return null;
  const order = Math.log(coarseError / fineError) / logGrowth;
  return Number.isFinite(order) ? order : null;
}
