import { VALUE } from "../products.js";
import type { CellBatch } from "./batch.js";

/**
 * Writes the factors of an integrand's components at each point of a batch, given its coefficients there. Each cell
 * has `points` points: those of the rule, or just one if the coefficients were averaged over it.
 */
type PullBack = (batch: CellBatch, points: number, coefficients: readonly Float64Array[], out: Float64Array) => void;

/** A form on the reference cell: Σ factor · component, where only the factors depend on the cell. */
export interface Integrand {
  readonly bilinear: boolean;
  /** Each component is a sum of products ∂_test v · ∂_trial u of reference derivatives. */
  components(axes: readonly number[]): (readonly [test: number, trial: number])[][];
  /** Absent if the one coefficient is itself the factor. */
  readonly pullBack?: PullBack;
}

/** b · ∇ = Σₖ (∇ξₖ · b) ∂ₖ. */
const pullBackVector: PullBack = ({ first, cells, metrics }, points, vector, out) => {
  const { entryOf, pointStride, inverses } = metrics;
  const dimension = vector.length;
  for (let cell = 0, point = 0; cell < cells; cell++) {
    for (let q = 0; q < points; q++, point++) {
      const inverse = (entryOf[first + cell] + q * pointStride) * dimension * dimension;
      for (let k = 0; k < dimension; k++) {
        let sum = 0;
        for (let i = 0; i < dimension; i++) sum += inverses[inverse + k * dimension + i] * vector[i][point];
        out[point * dimension + k] = sum;
      }
    }
  }
};

const gramsByInverses = new WeakMap<Float64Array, Float64Array>();

/** ∇ξₖ · ∇ξₗ for l ≤ k, for each entry of the metrics. */
function gramsOf(inverses: Float64Array, dimension: number): Float64Array {
  const known = gramsByInverses.get(inverses);
  if (known) return known;
  const grams = new Float64Array((inverses.length / dimension / 2) * (dimension + 1));
  for (let start = 0, next = 0; start < inverses.length; start += dimension * dimension) {
    for (let k = 0; k < dimension; k++) {
      for (let l = 0; l <= k; l++, next++) {
        for (let i = 0; i < dimension; i++) {
          grams[next] += inverses[start + k * dimension + i] * inverses[start + l * dimension + i];
        }
      }
    }
  }
  gramsByInverses.set(inverses, grams);
  return grams;
}

/** κ ∇u · ∇v = Σₖₗ κ (∇ξₖ · ∇ξₗ) ∂ₗu ∂ₖv, with the symmetric pairs taken together. */
const pullBackIsotropic: PullBack = ({ first, cells, metrics, coordinates }, points, coefficients, out) => {
  const { entryOf, pointStride, inverses } = metrics;
  const pairs = (coordinates.length * (coordinates.length + 1)) / 2;
  const grams = gramsOf(inverses, coordinates.length);
  const kappa = coefficients[0];
  for (let cell = 0, point = 0; cell < cells; cell++) {
    for (let q = 0; q < points; q++, point++) {
      const gram = (entryOf[first + cell] + q * pointStride) * pairs;
      for (let pair = 0; pair < pairs; pair++) out[point * pairs + pair] = kappa[point] * grams[gram + pair];
    }
  }
};

/** κ ∇u · ∇v = Σₖₗ (∇ξₖ · κ ∇ξₗ) ∂ₗu ∂ₖv, for a matrix κ by rows. */
const pullBackTensor: PullBack = ({ first, cells, metrics, coordinates }, points, kappa, out) => {
  const { entryOf, pointStride, inverses } = metrics;
  const dimension = coordinates.length;
  out.fill(0, 0, cells * points * kappa.length);
  for (let cell = 0, point = 0; cell < cells; cell++) {
    for (let q = 0; q < points; q++, point++) {
      const inverse = (entryOf[first + cell] + q * pointStride) * kappa.length;
      for (let i = 0; i < dimension; i++) {
        for (let l = 0; l < dimension; l++) {
          let flux = 0;
          for (let j = 0; j < dimension; j++) {
            flux += kappa[i * dimension + j][point] * inverses[inverse + l * dimension + j];
          }
          for (let k = 0; k < dimension; k++) {
            out[point * kappa.length + k * dimension + l] += inverses[inverse + k * dimension + i] * flux;
          }
        }
      }
    }
  }
};

const plain: Integrand["components"] = () => [[[VALUE, VALUE]]];
const againstTestGradient: Integrand["components"] = (axes) => axes.map((k) => [[k, VALUE]]);
const symmetricPairs: Integrand["components"] = (axes) =>
  axes.flatMap((k) =>
    axes.slice(0, k + 1).map((l) => (l === k ? [[k, k] as const] : [[k, l] as const, [l, k] as const])),
  );

/** f v, q · ∇v, c u v, u F · ∇v, v b · ∇u, and κ ∇u · ∇v for a scalar and a matrix κ. */
export const INTEGRANDS: Readonly<
  Record<"load" | "fluxLoad" | "mass" | "drift" | "advection" | "isotropic" | "tensor", Integrand>
> = {
  load: { bilinear: false, components: plain },
  fluxLoad: { bilinear: false, components: againstTestGradient, pullBack: pullBackVector },
  mass: { bilinear: true, components: plain },
  drift: { bilinear: true, components: againstTestGradient, pullBack: pullBackVector },
  advection: { bilinear: true, components: (axes) => axes.map((l) => [[VALUE, l]]), pullBack: pullBackVector },
  isotropic: { bilinear: true, components: symmetricPairs, pullBack: pullBackIsotropic },
  tensor: {
    bilinear: true,
    components: (axes) => axes.flatMap((k) => axes.map((l) => [[k, l] as const])),
    pullBack: pullBackTensor,
  },
};
