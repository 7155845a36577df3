import type { ScalarFunction } from "../equation/scalar-function.js";
import { sparseMatrix } from "../numerics/linear/sparse.js";
import type { Matrix, Pattern, SparseMatrix } from "../numerics/linear/types.js";
import type { Form, Load } from "./space.js";

/** Stands for an axis where the function itself is meant, not a derivative. */
export const VALUE = -1;

/** sign · ∫ coefficient · ∂_trial u · ∂_test v. Every form is a sum of these. */
export interface Product {
  readonly coefficient: ScalarFunction;
  readonly sign: number;
  readonly trial: number;
  readonly test: number;
}

function allProducts(form: Form, dimension: number): Product[] {
  switch (form.kind) {
    case "diffusion": {
      const { coefficient } = form;
      if ("evaluate" in coefficient) {
        return Array.from({ length: dimension }, (_, axis) => ({ coefficient, sign: 1, trial: axis, test: axis }));
      }
      return coefficient.flatMap((row, test) =>
        row.map((entry, trial) => ({ coefficient: entry, sign: 1, trial, test })),
      );
    }
    case "drift":
      return form.force.map((coefficient, test) => ({ coefficient, sign: -1, trial: VALUE, test }));
    case "advection":
      return form.velocity.map((coefficient, trial) => ({ coefficient, sign: 1, trial, test: VALUE }));
    default:
      return [{ coefficient: form.coefficient, sign: 1, trial: VALUE, test: VALUE }];
  }
}

/** The products of a form that are not zero. */
export function formProducts(form: Form, dimension: number): Product[] {
  return allProducts(form, dimension).filter(({ coefficient }) => coefficient.constant !== 0);
}

/** A load as a sum of ∫ value · ∂_test v. */
export function loadProducts(load: Exclude<Load, { kind: "point" }>): { value: ScalarFunction; test: number }[] {
  if (load.kind === "gradient") return load.flux.map((value, test) => ({ value, test }));
  return [{ value: load.value, test: VALUE }];
}

/** A zero matrix to assemble into: the sparse part of an earlier result if there is one, else a new one. */
export function clearedMatrix(pattern: Pattern, reuse?: Matrix): SparseMatrix {
  const earlier = reuse?.kind === "matrixFree" ? reuse.approximation : reuse;
  if (earlier?.kind !== "sparse") return sparseMatrix(pattern);
  earlier.values.fill(0);
  earlier.version++;
  return earlier;
}
