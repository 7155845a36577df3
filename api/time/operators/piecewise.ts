import type { WeightedOrder } from "../../equation/equation.js";
import { type Piece, pointTarget, type Target } from "../history/piece.js";
import { PieceHistory } from "../history/piece-history.js";
import type { DiscreteOperator, SchemeContext, StageValues, Step } from "../scheme.js";

/** What one step adds to a piecewise polynomial z, and where the derivative is taken. */
export interface StepPieces {
  readonly target: Target;
  /** Pieces that are final once the step is solved. */
  readonly finished: readonly Piece[];
  /** A piece that serves this step only, because the next step will refine it. */
  readonly provisional?: Piece;
}

/** The exact derivative, of orders up to 1, of the piecewise polynomial that `piecesOf` lays down. */
export function piecewiseDerivative(
  orders: readonly WeightedOrder[],
  size: number,
  context: SchemeContext,
  piecesOf: (step: Step) => StepPieces,
  stageCount: number = 1,
): DiscreteOperator {
  const history = new PieceHistory(orders, size, stageCount, context);
  let pieces: StepPieces;
  return {
    prepare(step: Step): StageValues {
      pieces = piecesOf(step);
      const { target, finished, provisional } = pieces;
      return history.evaluate(target, provisional ? [...finished, provisional] : finished);
    },
    accept: (stages) => history.accept(stages, pieces.finished),
  };
}

/** z is linear over the step. */
export function linearPiece({ index, start, end }: Step): Piece {
  return { start, end, first: index, slopes: [[1 / (end - start)]] };
}

/** The broken line through the levels, differentiated at the new level. */
export function linearPieces(step: Step): StepPieces {
  return { target: pointTarget(step.end), finished: [linearPiece(step)] };
}

/** A step more than this many times the one before is too long to carry that step's curvature into. */
const CURVATURE_REACH = 4;

/**
 * The parabola through the last three levels, on the step before and on this one up to time t. At Alikhanov's point
 * its curvature drops out of this step's share; for any other order it keeps the formula of second order there.
 */
export function quadraticPieces({ index, before, start, end }: Step, t: number): StepPieces {
  const length = end - start;
  const target = pointTarget(t);
  const straight = { start, end: t, first: index, slopes: [[1 / length]] };
  if (before === undefined) return { target, finished: [], provisional: straight };
  const previous = start - before;
  // The slope on [from, to] is a step's own difference quotient plus c (2s − both ends of that step), where the second
  // divided difference is c = (new increment/length − old increment/previous)/(length + previous).
  const curved = (from: number, to: number, quotients: readonly number[], offset: number): Piece => {
    const [mean, tilt] = [offset / (length + previous), (to - from) / (length + previous)];
    const older = [quotients[0] - mean / previous, -tilt / previous];
    const newer = [quotients[1] + mean / length, tilt / length];
    return { start: from, end: to, first: index - 1, slopes: [older, newer] };
  };
  return {
    target,
    finished: [curved(before, start, [1 / previous, 0], 0)],
    provisional: length > CURVATURE_REACH * previous ? straight : curved(start, t, [0, 1 / length], t - end),
  };
}

/**
 * z′ is the broken line that takes each step's difference quotient at the time `anchor` gives for the step, starting
 * from zero. The pieces are those of z′, so a kernel of order α − 1 gives the derivative of order α.
 */
export function slopePieces(step: Step, anchor: (start: number, end: number) => number): StepPieces {
  const { index, before, start, end } = step;
  const to = anchor(start, end);
  const from = before === undefined ? 0 : anchor(before, start);
  const rise = (length: number): number[] => [1 / length / (to - from)];
  const slopes = before === undefined ? [rise(end - start)] : [rise(before - start), rise(end - start)];
  return { target: pointTarget(to), finished: [{ start: from, end: to, first: index + 1 - slopes.length, slopes }] };
}
