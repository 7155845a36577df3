import type { Equation, FieldEquation } from "../equation/equation.js";
import type { Scheme } from "../time/scheme.js";
import type { Computed, ErrorOptions } from "./computed.js";
import { leadingOrder, ordersOf, usualSingularity } from "./regularity.js";
import { fieldsUsed } from "./system/nonlinear-terms.js";

function isNonlinear({ fields }: Equation): boolean {
  return fields.some(({ reaction, nonlocal, terms }) => {
    const velocities = terms.flatMap(({ operator }) => (operator.kind === "advection" ? operator.velocity : []));
    return (
      nonlocal.length > 0 || fieldsUsed(reaction ? [reaction, ...velocities] : velocities, fields.length).length > 0
    );
  });
}

/** The least power t^σ in u on which the scheme loses order. */
function limitingPower(field: FieldEquation, scheme: Scheme): number {
  const usual = usualSingularity(field);
  if (!scheme.needsUniformMesh || !scheme.start) return field.powers?.singular ?? usual;
  // A convolution takes u to be zero before t = 0, so even a whole power is a singularity to it.
  const isCovered = (power: number): boolean =>
    scheme.start?.exponents?.some((own) => Math.abs(own - power) < 1e-9) ?? false;
  const leading = leadingOrder(field);
  const multiples = Array.from(
    { length: 64 },
    (_, k) => (Number.isFinite(usual) ? usual * (k % 16) : 0) + Math.floor(k / 16),
  );
  const candidates = field.powers
    ? [field.powers.leading, field.powers.singular]
    : [leading, ...multiples.filter((power) => power >= Math.min(usual, leading))];
  return Math.min(...candidates.filter((power) => !isCovered(power)));
}

/** The order at a fixed time, on a uniform mesh, as far as the start limits it. */
function orderAtFixedTime(field: FieldEquation, scheme: Scheme, power: number): number {
  // The power leaves t^(σ−α) in the equation. Sampling that costs τ^(σ−α+1); integrating it exactly costs less.
  const leading = leadingOrder(field);
  if (scheme.lateRate) return scheme.lateRate(power);
  if (scheme.integratesSteps) return power + 1;
  if (scheme.start?.corrected && !field.singularSource) {
    if (!field.powers || !field.source?.dependsOn("t")) return Infinity;
    const inSource = [field.powers.leading - leading, field.powers.singular - leading, field.powers.singular];
    return 1 + Math.min(...inSource.filter((exponent) => !Number.isInteger(exponent)));
  }
  const meetsInitialValue = scheme.needsUniformMesh && !field.singularSource;
  return meetsInitialValue ? Math.max(1, power + 1 - leading) : power + 1 - leading;
}

/**
 * The order in time that theory leads one to expect, or null on a mesh that has no grading. With u ~ t^σ and grading r
 * the first steps err by N^(−rσ), and what they leave at a fixed time by N^(−r(σ+1−α)); the scheme's own rate caps both
 * (Stynes, O'Riordan and Gracia 2017; Kopteva 2019).
 */
export function expectedTimeOrder(
  { equation, method }: Pick<Computed, "equation" | "method">,
  { over = "max", weight = 0, samplesPerStep = 1 }: ErrorOptions,
): number | null {
  const { scheme, mesh, nonlinear } = method;
  const orders = ordersOf(equation);
  const atNodes = samplesPerStep === 1;
  const smooth = (atNodes ? scheme.nodalRate?.(orders) : undefined) ?? scheme.rate(orders);
  const limits = equation.fields.map((field) => {
    const power = limitingPower(field, scheme);
    const late = orderAtFixedTime(field, scheme, power);
    // Integrating u_t over a step is exact, so at its end only the memory term's smaller error is left.
    const gain =
      scheme.integratesSteps && atNodes && leadingOrder(field) === 1 ? Math.min(1, usualSingularity(field)) : 0;
    const early = power + gain + weight + (over === "L2" ? 0.5 : 0);
    return over === "final" ? late : Math.min(early, late);
  });
  const limit = Math.min(...limits);
  if (mesh.grading === undefined && limit < smooth) return null;
  return Math.min(smooth, (mesh.grading ?? 1) * limit, isNonlinear(equation) ? nonlinear.rate : Infinity);
}
