import { gaussLegendre, legendreValues } from "../../numerics/quadrature.js";
import { visitGradedRule } from "./graded-rule.js";
import { type Kernel, SERIES_REACH, SERIES_TERMS } from "./kernel.js";
import type { Piece, Target } from "./piece.js";

/**
 * The kernel's response at a target to each Legendre density on a piece, and to a jump at its start:
 * R[i][j] = (2i + 1) ∫₀¹ Pᵢ(x) ∫ k(t(x) − s) Pⱼ(s) ds dx. Every case is a quadrature or a series without cancellation, so no
 * digits are lost however unequal the steps are.
 */
export class PieceIntegrals {
  /** One row for each test polynomial: the densities, then the jump. */
  readonly responses: Float64Array;
  private readonly test: Float64Array;
  private readonly trial: Float64Array;
  private readonly row: Float64Array;
  /** ∫₀¹ (2x − 1)ᵐ Pⱼ(x) dx by rows j. It vanishes unless m − j is even and not negative. */
  private readonly powerMoments: Float64Array;
  private overlaps?: Float64Array[];

  constructor(
    private readonly kernel: Kernel,
    testCount: number,
    trialCount: number,
  ) {
    this.test = new Float64Array(testCount);
    this.trial = new Float64Array(trialCount);
    this.powerMoments = new Float64Array(trialCount * SERIES_TERMS);
    for (let j = 0, diagonal = 1; j < trialCount; j++, diagonal *= j / (2 * j + 1)) {
      for (let m = j, moment = diagonal; m < SERIES_TERMS; m += 2) {
        this.powerMoments[j * SERIES_TERMS + m] = moment;
        moment *= ((m + 1) * (m + 2)) / ((m - j + 2) * (m + j + 3));
      }
    }
    this.row = new Float64Array(trialCount + 1);
    this.responses = new Float64Array(testCount * (trialCount + 1));
  }

  /** Fills `responses`. The piece ends at or before the target's start, or is the target's own interval. */
  compute(piece: Piece, target: Target): Float64Array {
    const length = piece.end - piece.start;
    const span = target.end - target.start;
    const gap = target.start - piece.end;
    if (span === 0) return this.atPoint(gap, 0, length, piece.jumps !== undefined, this.responses);
    this.responses.fill(0);
    if (gap < 0) this.addOwnInterval(length);
    else if (!this.kernel.isLocal) this.addEarlierInterval(gap, length, span, piece.jumps !== undefined);
    return this.responses;
  }

  /** The response at distance `gap` after the piece's end, to the part of it that is more than `skip` before that end. */
  private atPoint(gap: number, skip: number, length: number, hasJump: boolean, out: Float64Array): Float64Array {
    const { kernel, trial } = this;
    const count = trial.length;
    for (let j = 0; j <= count; j++) out[j] = 0;
    if (gap + skip === 0) {
      const weights = kernel.singularRule(count, length);
      const { nodes } = gaussLegendre(count);
      for (let node = 0; node < count; node++) this.addDensity(1 - nodes[node], weights[node], out);
    } else if (!kernel.isLocal && skip === 0 && length <= SERIES_REACH * (2 * gap + length)) {
      this.addDistant(gap + length / 2, length, out);
    } else if (!kernel.isLocal && skip < length) {
      visitGradedRule(gap + skip, length - skip, count - 1, 1, (offset, weight) => {
        this.addDensity(1 - (skip + offset) / length, weight * kernel.at(gap + skip + offset), out);
      });
    }
    if (hasJump) out[count] = kernel.at(gap + length);
    return out;
  }

  /** A distant piece takes one evaluation of the kernel: its series about the piece's middle, integrated term by term. */
  private addDistant(distance: number, length: number, out: Float64Array): void {
    const { powerMoments } = this;
    const series = this.kernel.seriesAt(distance);
    const x = length / (2 * distance);
    for (let j = 0, leading = length; j < this.trial.length; j++, leading *= x) {
      let sum = 0;
      for (let m = j, power = leading; m < SERIES_TERMS && power > 1e-17 * length; m += 2, power *= x * x) {
        sum += series[m] * power * powerMoments[j * SERIES_TERMS + m];
      }
      out[j] = sum;
    }
  }

  private addDensity(x: number, weight: number, out: Float64Array): void {
    const trial = legendreValues(x, this.trial);
    for (let j = 0; j < trial.length; j++) out[j] += weight * trial[j];
  }

  /** responses += weight · (2i + 1) Pᵢ(x) · row. */
  private addTested(x: number, weight: number, row: Float64Array, out: Float64Array = this.responses): void {
    const test = legendreValues(x, this.test);
    for (let i = 0; i < test.length; i++) {
      const scale = weight * (2 * i + 1) * test[i];
      for (let j = 0; j < row.length; j++) out[i * row.length + j] += scale * row[j];
    }
  }

  /** Where the intervals touch, a square at the common point is cut out; the rest is free of the singularity. */
  private addEarlierInterval(gap: number, length: number, span: number, hasJump: boolean): void {
    const degree = this.test.length - 1;
    const corner = gap === 0 ? Math.min(length, span) : 0;
    const addStrip = (from: number, width: number, skip: number): void => {
      visitGradedRule(gap + corner, width, degree, 1, (offset, weight) => {
        const row = this.atPoint(gap + from + offset, skip, length, hasJump, this.row);
        this.addTested((from + offset) / span, weight / span, row);
      });
    };
    if (corner < span) addStrip(corner, span - corner, 0);
    if (corner === 0) return;
    if (corner < length || hasJump) addStrip(0, corner, corner);
    this.addCorner(corner, length, span);
  }

  /** Duffy's substitution (a, b) = side · r · (1, v) and its mirror image leave the singularity in r alone. */
  private addCorner(side: number, length: number, span: number): void {
    const count = this.test.length + this.trial.length;
    const { nodes } = gaussLegendre(count);
    const addPoint = (ahead: number, behind: number, weight: number): void => {
      this.addDensity(1 - behind / length, 1, this.row.fill(0));
      this.addTested(ahead / span, weight, this.row);
    };
    visitGradedRule(1, 1, Math.max(this.test.length, this.trial.length) - 1, 1, (v, outerWeight) => {
      const weights = this.kernel.singularRule(count, side * (1 + v));
      for (let node = 0; node < count; node++) {
        const radius = side * nodes[node];
        const weight = (outerWeight * weights[node] * radius) / ((1 + v) * span);
        addPoint(radius, radius * v, weight);
        addPoint(radius * v, radius, weight);
      }
    });
  }

  /** On its own interval the response is ∫ k(r) C(r) dr, where the overlap C of test and trial is a polynomial in r. */
  private addOwnInterval(length: number): void {
    const count = this.test.length + this.trial.length;
    const columns = this.row.length;
    this.overlaps ??= Array.from(gaussLegendre(count).nodes, (lag) => this.overlapAt(lag, count));
    const weights = this.kernel.singularRule(count, length);
    for (const [node, overlap] of this.overlaps.entries()) {
      for (let entry = 0; entry < overlap.length; entry++) {
        const isJump = entry % columns === columns - 1;
        this.responses[entry] += (weights[node] * overlap[entry]) / (isJump ? length : 1);
      }
    }
  }

  /** (2i + 1) ∫_lag¹ Pᵢ(x) Pⱼ(x − lag) dx, and (2i + 1) Pᵢ(lag) for the jump. */
  private overlapAt(lag: number, count: number): Float64Array {
    const overlap = new Float64Array(this.responses.length);
    const { nodes, weights } = gaussLegendre(count);
    for (let node = 0; node < count; node++) {
      const behind = (1 - lag) * nodes[node];
      this.addDensity(behind, 1, this.row.fill(0));
      this.addTested(lag + behind, (1 - lag) * weights[node], this.row, overlap);
    }
    this.row.fill(0)[this.trial.length] = 1;
    this.addTested(lag, 1, this.row, overlap);
    return overlap;
  }
}
