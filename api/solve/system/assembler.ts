import { constantFunction } from "../../equation/compile.js";
import type { ScalarFunction, SeparatedTerm } from "../../equation/scalar-function.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Matrix } from "../../numerics/linear/types.js";
import type { Discretization, Form, Instant, Load } from "../../space/space.js";
import type { FixedMatrix, LoadOfTime, MatrixOfTime } from "./system.js";

/** A coefficient with more separated terms than this is cheaper to assemble anew. */
const MOST_SEPARATED_MATRICES = 6;
const START: Instant = { t: 0 };

type Product = Pick<SeparatedTerm, "space"> & Partial<SeparatedTerm>;

/** The products time(t) · space(x) that f is made of, and what does not separate. */
export function productsOf(f: ScalarFunction): { products: Product[]; rest?: ScalarFunction } {
  if (!f.dependsOn("t")) return { products: [{ space: f }] };
  const { steady, terms, rest } = f.separate();
  const checked = terms.map(({ time, space }) => ({
    space,
    time(t: number): number {
      const value = time(t);
      if (Number.isFinite(value)) return value;
      throw new FractimeError("NOT_FINITE", `At t = ${t}, ${f.label} is ${value}. It must be a finite number there.`);
    },
  }));
  return { products: steady ? [{ space: steady }, ...checked] : checked, rest };
}

function positive(factor: (t: number) => number, label: string): (t: number) => number {
  return (t) => {
    const value = factor(t);
    if (value > 0) return value;
    throw new FractimeError("NOT_POSITIVE", `At t = ${t}, ${label} is ${value}, but diffusion must be positive.`);
  };
}

/** Turns forms and loads into functions of time, assembling once whatever separates into time and space factors. */
export class Assembler {
  private readonly units: Partial<Record<"mass" | "diffusion", Matrix>> = {};

  constructor(readonly discretization: Discretization) {}

  /** The mass or stiffness matrix with coefficient 1, shared by all terms. */
  unit(kind: "mass" | "diffusion"): Matrix {
    this.units[kind] ??= this.discretization.matrix({ kind, coefficient: constantFunction(1, kind) }, START);
    return this.units[kind];
  }

  /** A function that assembles the form anew, into the storage of the given slot. */
  reassembler(form: Form): (instant: Instant, slot: number) => Matrix {
    const slots: Matrix[] = [];
    return (instant, slot) => {
      slots[slot] = this.discretization.matrix(form, instant, slots[slot]);
      return slots[slot];
    };
  }

  matrix(form: Form): MatrixOfTime {
    const fixed = this.separate(form);
    if (fixed) return { fixed, varying: [] };
    const reassemble = this.reassembler(form);
    return { fixed: [], varying: [(t, slot) => reassemble({ t }, slot)] };
  }

  /** The load of `value`, where `loadOf` says how a function is tested. */
  load(value: ScalarFunction, loadOf: (value: ScalarFunction) => Load): LoadOfTime {
    if (value.constant === 0) return { fixed: [], varying: [] };
    const { products, rest } = productsOf(value);
    const fixed = products.map(({ time, space }) => ({ factor: time, vector: this.vector(loadOf(space)) }));
    if (!rest) return { fixed, varying: [] };
    const load = loadOf(rest);
    return { fixed, varying: [(t, scale, out) => this.discretization.addLoad(load, { t }, scale, out)] };
  }

  /** A load at t = 0. */
  vector(load: Load): Float64Array {
    const vector = new Float64Array(this.discretization.size);
    this.discretization.addLoad(load, START, 1, vector);
    return vector;
  }

  private separate(form: Form): FixedMatrix[] | undefined {
    if (form.kind === "drift") return this.byComponent(form.force, (force) => ({ ...form, force }));
    if (form.kind === "advection") return this.byComponent(form.velocity, (velocity) => ({ ...form, velocity }));
    const { coefficient } = form;
    if (!("separate" in coefficient)) {
      const isSteady = coefficient.flat().every((entry) => !entry.dependsOn("t"));
      return isSteady ? [{ matrix: this.discretization.matrix(form, START) }] : undefined;
    }
    const { products, rest } = productsOf(coefficient);
    if (!rest && (form.kind === "mass" || form.kind === "diffusion")) {
      if (products.every(({ space }) => space.constant !== undefined)) {
        const total = (t: number): number =>
          products.reduce((sum, { time, space }) => sum + (time?.(t) ?? 1) * (space.constant ?? 0), 0);
        return [
          { matrix: this.unit(form.kind), factor: form.kind === "mass" ? total : positive(total, coefficient.label) },
        ];
      }
    }
    // The terms of a positive sum need not be positive, so only the assembled whole can be checked.
    if (form.kind === "diffusion" && coefficient.dependsOn("t")) return undefined;
    return this.byComponent([coefficient], ([space]) => ({ ...form, coefficient: space }));
  }

  private byComponent(
    components: readonly ScalarFunction[],
    formOf: (components: readonly ScalarFunction[]) => Form,
  ): FixedMatrix[] | undefined {
    const assemble = (parts: readonly ScalarFunction[]): Matrix => this.discretization.matrix(formOf(parts), START);
    if (components.every((component) => !component.dependsOn("t"))) return [{ matrix: assemble(components) }];
    const separated = components.map(productsOf);
    const count = separated.reduce((sum, { products }) => sum + products.length, 0);
    if (separated.some(({ rest }) => rest) || count > MOST_SEPARATED_MATRICES) return undefined;
    return separated.flatMap(({ products }, axis) =>
      products.map(({ time, space }) => ({
        factor: time,
        matrix: assemble(components.map(({ label }, other) => (other === axis ? space : constantFunction(0, label)))),
      })),
    );
  }
}
