import { paddedLength, Workspace } from "../../simd/workspace.js";

/** A vector in a workspace, by its address for the kernels and as an array for all else. */
export interface Vector {
  readonly at: number;
  readonly values: Float64Array;
}

/** Vectors of one length, side by side. They take no memory until they are written. */
export class VectorSpace {
  readonly workspace: Workspace;
  readonly stride: number;

  /** Room for `vectors` vectors, and for `extra` numbers in one piece. */
  constructor(
    readonly size: number,
    vectors: number,
    extra = 0,
  ) {
    this.stride = paddedLength(size);
    this.workspace = new Workspace(vectors * this.stride + extra, 1, 8 * size);
  }

  vector(): Vector {
    const at = this.workspace.allocate(this.stride);
    return { at, values: this.workspace.view(at, this.size) };
  }

  vectors(count: number): Vector[] {
    return Array.from({ length: count }, () => this.vector());
  }

  /** out = a · x + b · y. */
  mix(out: Vector, a: number, x: Vector, b: number, y: Vector): void {
    this.workspace.kernels.mix(out.at, a, x.at, b, y.at, this.size);
  }

  dot(x: Vector, y: Vector): number {
    return this.workspace.kernels.dot(x.at, y.at, this.size);
  }

  maxNorm(x: Vector): number {
    return this.workspace.kernels.maxNorm(x.at, this.size);
  }

  /** Scales x to unit Euclidean length, without overflow, and returns the length that it had. */
  normalize(x: Vector): number {
    let scale = 1;
    let square = this.dot(x, x);
    if (!(square > 1e-200 && square < 1e200)) {
      scale = this.maxNorm(x);
      if (scale < 1e-305) return 0;
      this.mix(x, 1 / scale, x, 0, x);
      square = this.dot(x, x);
    }
    this.mix(x, 1 / Math.sqrt(square), x, 0, x);
    return scale * Math.sqrt(square);
  }
}

/** A x = b as an iteration sees it. All vectors are zero at the constrained unknowns. */
export interface Problem {
  readonly space: VectorSpace;
  readonly b: Vector;
  /** The first guess, and then the solution. */
  readonly x: Vector;
  /** b − A x for the first guess; an iteration may overwrite it. */
  readonly r: Vector;
  /** The iterations taken, which the iteration counts up. */
  iterations: number;
  multiply(x: Vector, y: Vector): void;
  precondition(r: Vector, z: Vector): void;
  /** The error that is allowed, in the maximum norm, for a solution of this size. */
  tolerance(size: number): number;
}

/**
 * The factor by which the error may exceed the preconditioned residual. It is bounded by the condition number of the
 * preconditioned matrix, which shows as the square of the iterations taken.
 */
export function errorMargin(iterations: number): number {
  return 1 + (iterations / 6) ** 2;
}
