import { createRequire } from "node:module";
import { length } from "./least-squares.js";

/** How well the data fix the parameters. */
export interface Uncertainty {
  /** Infinity for a parameter that the data do not determine. */
  readonly standardErrors: number[];
  /** Each set of parameters that can change together, or one that can change alone, without changing the fit. */
  readonly undetermined: number[][];
}

/** A parameter takes part in a direction if its component of the unit vector is larger than this. */
const LEAST_SHARE = 0.02;

/**
 * Standard errors from the covariance s² (JᵀJ)⁻¹, with s² = Σ r² / (n − rank). The columns are scaled to length 1, so
 * that a singular value below `accuracy`, the relative error of the columns, means dependence and not a small unit.
 */
export function uncertainty(columns: readonly Float64Array[], residuals: Float64Array, accuracy: number): Uncertainty {
  const { Matrix, SingularValueDecomposition } = createRequire(import.meta.url)(
    "ml-matrix",
  ) as typeof import("ml-matrix");
  const scales = columns.map(length);
  const effective = [...columns.keys()].filter((index) => scales[index] > 0);
  const undetermined = [...columns.keys()].filter((index) => scales[index] === 0).map((index) => [index]);
  const standardErrors = columns.map(() => Infinity);
  if (effective.length === 0) return { standardErrors, undetermined };

  const scaled = new Matrix(effective.map((index) => columns[index].map((value) => value / scales[index]))).transpose();
  const svd = new SingularValueDecomposition(scaled, { computeLeftSingularVectors: false });
  const variances = effective.map(() => 0);
  let rank = 0;
  svd.diagonal.forEach((singularValue, k) => {
    const direction = svd.rightSingularVectors.getColumn(k);
    if (singularValue <= accuracy) {
      undetermined.push(effective.filter((_, position) => Math.abs(direction[position]) > LEAST_SHARE));
      return;
    }
    rank++;
    direction.forEach((component, position) => {
      variances[position] += (component / singularValue) ** 2;
    });
  });
  if (residuals.length <= rank) return { standardErrors, undetermined };
  const spread = length(residuals) / Math.sqrt(residuals.length - rank);
  effective.forEach((index, position) => {
    if (undetermined.some((group) => group.includes(index))) return;
    standardErrors[index] = (spread * Math.sqrt(variances[position])) / scales[index];
  });
  return { standardErrors, undetermined };
}
