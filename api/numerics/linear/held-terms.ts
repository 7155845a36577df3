import { notFiniteSystem } from "./failures.js";
import type { BlockTerm, Matrix } from "./types.js";

interface Held<Kind extends Matrix> {
  readonly coefficients: Float64Array;
  matrix: Kind;
  version: number;
}

/** A private copy of a list of terms, without those that vanish, which knows whether the next list differs. */
export class HeldTerms<Kind extends Matrix = Matrix> {
  readonly terms: Held<Kind>[] = [];
  private readonly pool: Held<Kind>[] = [];
  private count = 0;
  private changed = true;

  constructor(private readonly blocks: number) {}

  /**
   * Appends the part of C ⊗ A that begins at block row and column `first`, where C has `stride` columns.
   * Call `finish` after the last term.
   */
  add(source: Float64Array, matrix: Kind, first = 0, stride: number = this.blocks): void {
    const blocks = this.blocks;
    const version = matrix.kind === "sparse" ? matrix.version : Number.NaN;
    const corner = first * (stride + 1);
    let norm = 0;
    for (let i = 0; i < blocks; i++) {
      for (let j = 0; j < blocks; j++) norm += Math.abs(source[corner + i * stride + j]);
    }
    if (norm === 0) return;
    if (!Number.isFinite(norm)) {
      this.count = 0;
      throw notFiniteSystem("matrix");
    }
    this.pool[this.count] ??= { coefficients: new Float64Array(blocks * blocks), matrix, version };
    const held = this.pool[this.count++];
    // A matrix without a version may have been rewritten, and NaN differs from itself.
    if (held.matrix !== matrix || held.version !== version) this.changed = true;
    held.matrix = matrix;
    held.version = version;
    for (let i = 0; i < blocks; i++) {
      for (let j = 0; j < blocks; j++) {
        const coefficient = source[corner + i * stride + j];
        if (held.coefficients[i * blocks + j] !== coefficient) this.changed = true;
        held.coefficients[i * blocks + j] = coefficient;
      }
    }
  }

  /** Ends the list, and says whether it differs from the one before. */
  finish(): boolean {
    const changed = this.changed || this.count !== this.terms.length;
    while (this.terms.length > this.count) this.terms.pop();
    while (this.terms.length < this.count) this.terms.push(this.pool[this.terms.length]);
    this.count = 0;
    this.changed = false;
    return changed;
  }

  /** Replaces the whole list, and says whether it differs from the one before. */
  replace(terms: readonly (BlockTerm & { readonly matrix: Kind })[]): boolean {
    for (let t = 0; t < terms.length; t++) this.add(terms[t].coefficients, terms[t].matrix);
    return this.finish();
  }
}
