import type { WeightedOrder } from "../../equation/equation.js";
import { VectorStore } from "../../numerics/vector-store.js";
import { zeroVectors } from "../../numerics/vectors.js";
import type { SchemeContext, StageValues } from "../scheme.js";
import { decayMoments, ExponentialSum } from "./exponential-sum.js";
import { Kernel } from "./kernel.js";
import { type Piece, type Target, vectorWeight } from "./piece.js";
import { PieceIntegrals } from "./piece-integrals.js";

/** About this many vectors wait before they are absorbed into the exponentials in one pass over memory. */
const BLOCK = 12;
/** The direct sum is the cheaper one up to about as many vectors as there are exponentials. */
const BREAK_EVEN_VECTORS = 160;

/**
 * ∫ k(t − s) dz(s) over the pieces that a scheme has laid down, on any mesh.
 *
 * Recent pieces are summed directly. In the fast sum, older ones are absorbed into one vector for each exponential of
 * the kernel, Yₘ = ∫₀^absorbedUntil exp(−λₘ (absorbedUntil − s)) dz(s). An exponential is dropped once it has died out
 * over the distance to the present. If the steps shrink again it can restart from zero, for the same reason.
 */
export class PieceHistory {
  private readonly kernel: Kernel;
  private readonly exponentials?: ExponentialSum;
  private readonly store: VectorStore;
  private readonly values: StageValues;
  private readonly integrals: PieceIntegrals[] = [];
  private readonly moments: Float64Array;
  private readonly recent: Piece[] = [];
  /** The store's rows that hold the stage vectors from `firstVector` on, and the exponentials. */
  private readonly vectorRows: number[] = [];
  private readonly modeRows: number[] = [];
  private readonly freeRows: number[] = [];
  private firstVector = 0;
  private absorbedUntil = 0;
  private rows: Int32Array = new Int32Array(0);
  private weights: Float64Array = new Float64Array(0);

  constructor(
    orders: readonly WeightedOrder[],
    size: number,
    private readonly stages: number,
    { history, finalTime, steps }: SchemeContext,
  ) {
    this.kernel = new Kernel(orders);
    const decays = orders.every(({ order }) => order >= 0);
    if (this.kernel.isLocal || (decays && history.useFast(BREAK_EVEN_VECTORS / stages))) {
      this.exponentials = new ExponentialSum(orders, finalTime, history.tolerance);
    }
    const fastRows = this.kernel.isLocal ? BLOCK + 2 * stages : BREAK_EVEN_VECTORS;
    this.store = new VectorStore(size, this.exponentials ? fastRows : Math.min(steps, 1e4) * stages);
    this.values = { weights: new Float64Array(stages * stages), past: zeroVectors(stages, size) };
    this.moments = new Float64Array(stages + 4);
  }

  /** The response at the target to all accepted pieces and to `current` ones, which may involve this step's stages. */
  evaluate(target: Target, current: readonly Piece[]): StageValues {
    const { modeRows, vectorRows, values } = this;
    const count = modeRows.length + vectorRows.length;
    this.reserve(count, count * this.stages);
    for (let mode = 0; mode < modeRows.length; mode++) this.rows[mode] = modeRows[mode];
    for (let v = 0; v < vectorRows.length; v++) this.rows[modeRows.length + v] = vectorRows[v];
    values.weights.fill(0);
    if (this.exponentials) this.weighModes(this.exponentials, target, count);
    if (!this.kernel.isLocal) for (const piece of this.recent) this.weighPiece(piece, target, count);
    for (const piece of current) this.weighPiece(piece, target, count);
    for (const past of values.past) past.fill(0);
    this.store.accumulate(this.rows, count, this.weights, values.past);
    return values;
  }

  /** Stores a step's stages, and the pieces that will not change any more. */
  accept(stages: readonly Float64Array[], finished: readonly Piece[]): void {
    for (const stage of stages) this.vectorRows.push(this.newRow(stage));
    for (const piece of finished) this.recent.push(piece);
    const waiting = (this.recent.length - 1) * this.stages;
    if (this.exponentials && waiting >= (this.kernel.isLocal ? 1 : BLOCK)) this.absorb(this.exponentials);
  }

  private reserve(rows: number, weights: number): void {
    if (this.rows.length < rows) this.rows = new Int32Array(2 * rows);
    if (this.weights.length < weights) this.weights = new Float64Array(2 * weights);
    this.weights.fill(0, 0, weights);
  }

  private newRow(vector?: Float64Array): number {
    const row = this.freeRows.pop() ?? this.vectorRows.length + this.modeRows.length;
    this.store.write(row, vector);
    return row;
  }

  private weighModes({ rates, weights }: ExponentialSum, target: Target, count: number): void {
    const gap = target.start - this.absorbedUntil;
    const span = target.end - target.start;
    for (let mode = 0; mode < this.modeRows.length; mode++) {
      const weight = weights[mode] * Math.exp(-rates[mode] * gap);
      this.weights[mode] = weight;
      if (span === 0) continue;
      decayMoments(rates[mode] * span, this.stages, this.moments);
      for (let i = 0; i < this.stages; i++) {
        this.weights[i * count + mode] = weight * (i % 2 === 0 ? 2 * i + 1 : -2 * i - 1) * this.moments[i];
      }
    }
  }

  private weighPiece(piece: Piece, target: Target, count: number): void {
    const densities = piece.slopes[0].length;
    this.integrals[densities] ??= new PieceIntegrals(this.kernel, this.stages, densities);
    const responses = this.integrals[densities].compute(piece, target);
    for (let v = 0; v < piece.slopes.length; v++) {
      const column = this.modeRows.length + piece.first + v - this.firstVector;
      for (let i = 0; i < this.stages; i++) {
        const weight = vectorWeight(piece, v, responses, i * (densities + 1));
        if (column < count) this.weights[i * count + column] += weight;
        else this.values.weights[i * this.stages + column - count] += weight;
      }
    }
  }

  /** Absorbs all recent pieces but the last, whose length is then the least distance to any later target. */
  private absorb(exponentials: ExponentialSum): void {
    const { modeRows, vectorRows } = this;
    const pieces = this.recent.splice(0, this.recent.length - 1);
    const kept = this.recent[0];
    const modes = exponentials.termsFor(kept.end - kept.start);
    this.freeRows.push(...modeRows.splice(modes));
    while (modeRows.length < modes) modeRows.push(this.newRow());
    if (modes > 0) {
      const count = vectorRows.length;
      const decays = new Float64Array(modes);
      this.reserve(count, modes * count);
      this.rows.set(vectorRows);
      for (let mode = 0; mode < modes; mode++) {
        const rate = exponentials.rates[mode];
        decays[mode] = Math.exp(-rate * (kept.start - this.absorbedUntil));
        this.weighForMode(rate, pieces, mode * count - this.firstVector);
      }
      this.store.absorb(new Int32Array(modeRows), decays, this.rows, count, this.weights);
    }
    this.absorbedUntil = kept.start;
    this.freeRows.push(...vectorRows.splice(0, kept.first - this.firstVector));
    this.firstVector = kept.first;
  }

  /** The weights of adjoining pieces' vectors in ∫ exp(−rate · (their end − s)) dz(s), from the latest piece back. */
  private weighForMode(rate: number, pieces: readonly Piece[], offset: number): void {
    const { moments, weights } = this;
    let decay = 1;
    for (let index = pieces.length - 1; index >= 0; index--) {
      const piece = pieces[index];
      const length = piece.end - piece.start;
      const densities = piece.slopes[0].length;
      const ownDecay = decayMoments(rate * length, densities, moments);
      moments[densities] = ownDecay / length;
      for (let v = 0; v < piece.slopes.length; v++) {
        weights[offset + piece.first + v] += decay * length * vectorWeight(piece, v, moments, 0);
      }
      decay *= ownDecay;
    }
  }
}
