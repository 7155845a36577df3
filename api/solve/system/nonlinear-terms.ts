import { advectionSlope, constantFunction } from "../../equation/compile.js";
import type { NonlocalTerm } from "../../equation/equation.js";
import type { ScalarFunction } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import { rankOneMatrix } from "../../numerics/linear/rank-one.js";
import { dot } from "../../numerics/vectors.js";
import type { Form, Instant } from "../../space/space.js";
import type { Assembler } from "./assembler.js";
import type { NonlinearTerm, Slope } from "./system.js";

/** The indices of the fields that any of the functions depends on. */
export function fieldsUsed(functions: readonly ScalarFunction[], fieldCount: number): number[] {
  const fields = Array.from({ length: fieldCount }, (_, field) => field);
  return fields.filter((field) => functions.some((f) => f.dependsOn(field)));
}

/** One slope for each field, from a form that is not made until a treatment asks for it. */
function slopesByField(
  assembler: Assembler,
  columns: readonly number[],
  scale: number,
  formOf: (column: number) => Form,
): NonlinearTerm["slopes"] {
  let assemblers: ReturnType<Assembler["reassembler"]>[] | undefined;
  return (instant, slot) => {
    assemblers ??= columns.map((column) => assembler.reassembler(formOf(column)));
    return assemblers.map((assemble, k) => ({ column: columns[k], scale, matrix: assemble(instant, slot) }));
  };
}

/** (g(u, x, t), v). */
export function reactionTerm(
  assembler: Assembler,
  row: number,
  value: ScalarFunction,
  fieldCount: number,
): NonlinearTerm {
  const load = { kind: "reaction", value } as const;
  return {
    row,
    addValue: (instant, scale, out) => assembler.discretization.addLoad(load, instant, scale, out),
    slopes: slopesByField(assembler, fieldsUsed([value], fieldCount), 1, (column) => ({
      kind: "reactionSlope",
      coefficient: value.derivative(column),
    })),
  };
}

/** −(b(u) · ∇u, v). Its Jacobian adds −(δ b′(u) · ∇u, v) to the frozen matrix. */
export function advectionTerm(
  assembler: Assembler,
  row: number,
  velocity: readonly ScalarFunction[],
  fieldCount: number,
): NonlinearTerm {
  const forValue = assembler.reassembler({ kind: "advection", velocity });
  const frozen = slopesByField(assembler, [row], -1, () => ({ kind: "advection", velocity }));
  const change = slopesByField(assembler, fieldsUsed(velocity, fieldCount), -1, (column) => ({
    kind: "mass",
    coefficient: advectionSlope([...velocity], column, row),
  }));
  return {
    row,
    addValue: (instant, scale, out) => forValue(instant, 0).multiplyAdd(-scale, instant.states[row], out),
    frozen,
    slopes: (instant, slot) => [...frozen(instant, slot), ...change(instant, slot)],
  };
}

/**
 * −a(s) K u with s = mᵀu (the integral) or uᵀK u (the energy). The Jacobian −a K − a′ (K u) (∇s)ᵀ is the sparse matrix
 * plus one of rank one, which the linear solver eliminates as a border (Kundaliya's bordered Newton iteration).
 */
export function nonlocalTerm(
  assembler: Assembler,
  row: number,
  { of, coefficient, slope }: NonlocalTerm,
): NonlinearTerm {
  const stiffness = assembler.unit("diffusion");
  const size = assembler.discretization.size;
  const integrals = assembler.vector({ kind: "projection", value: constantFunction(1, "one") });
  const [scratch, slots] = [new Float64Array(size), [] as Float64Array[]];
  /** Leaves K u in `stiff`. */
  const measure = ({ t, states }: Required<Instant>, stiff: Float64Array): { s: number; a: number } => {
    stiffness.multiplyAdd(1, states[row], stiff.fill(0));
    const s = dot(of === "energy" ? stiff : integrals, states[row]);
    const a = coefficient(s);
    if (a > 0 && a < Infinity) return { s, a };
    const found = `At t = ${t} the nonlocal coefficient is ${a}, for the ${of} s = ${s}`;
    throw new FractimeError(
      Number.isFinite(a) ? "NOT_POSITIVE" : "NOT_FINITE",
      `${found}, but diffusion must be positive.`,
    );
  };
  return {
    row,
    addValue(instant, scale, out): void {
      const { a } = measure(instant, scratch);
      for (let i = 0; i < size; i++) out[i] -= scale * a * scratch[i];
    },
    frozen: (instant) => [{ column: row, scale: -measure(instant, scratch).a, matrix: stiffness }],
    slopes(instant, slot): Slope[] {
      slots[slot] ??= new Float64Array(size);
      const { s, a } = measure(instant, slots[slot]);
      const border = rankOneMatrix(slots[slot], of === "energy" ? slots[slot] : integrals);
      return [
        { column: row, scale: -a, matrix: stiffness },
        { column: row, scale: -slope(s) * (of === "energy" ? 2 : 1), matrix: border },
      ];
    },
  };
}
