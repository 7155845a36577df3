/** The settings that say how fine a discretisation is. Orders are taken against a degree only if nothing else changes. */
export const RESOLUTIONS: readonly string[] = [
  "steps",
  "stepSize",
  "cells",
  "refine",
  "coarseCells",
  "degree",
  "timeDegree",
];

/** Whether a resolution is a polynomial degree, in which errors do not fall like a power. */
export function isDegree(key: string): boolean {
  return key === "degree" || key === "timeDegree";
}

/** ln of the factor by which a resolution grows between two rows. A step size shrinks, and `refine` counts halvings. */
export function growth(key: string, coarse: number, fine: number): number {
  if (key === "refine") return (fine - coarse) * Math.LN2;
  return Math.log(key === "stepSize" ? coarse / fine : fine / coarse);
}

/** The value of a resolution that is `factor` times as fine; for `refine`, by the nearest power of two. */
export function finerBy(factor: number, key: string, value: number): number {
  if (key === "refine") return value + Math.round(Math.log2(factor));
  return key === "stepSize" ? value / factor : value * factor;
}

/** p in e ∝ N⁻ᵖ, from two errors and ln(N₂/N₁). It is null where an error is zero or missing. */
export function observedOrder(coarseError: unknown, fineError: unknown, logGrowth: number): number | null {
  if (typeof coarseError !== "number" || typeof fineError !== "number") return null;
  const order = Math.log(coarseError / fineError) / logGrowth;
  return Number.isFinite(order) ? order : null;
}
