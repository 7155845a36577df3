/**
 * What a scheme takes z to be on one interval, as a linear function of consecutive stage vectors (counted over the
 * whole solve): dz = Σᵥ vector[first + v] · (jumps[v] δ(t − start) + Σⱼ slopes[v][j] Pⱼ(x) dt), x running from 0 to 1.
 */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly first: number;
  readonly slopes: readonly ArrayLike<number>[];
  readonly jumps?: ArrayLike<number>;
}

/** Where a derivative is wanted: at a point (start = end), or as Legendre coefficients over an interval. */
export interface Target {
  readonly start: number;
  readonly end: number;
  readonly degree: number;
}

/** The value at time t. */
export function pointTarget(t: number): Target {
  return { start: t, end: t, degree: 0 };
}

/** The weight of the piece's v-th vector, from the response to each Pⱼ at `offset + j` and to the jump after them. */
export function vectorWeight(piece: Piece, v: number, responses: Float64Array, offset: number): number {
  const slopes = piece.slopes[v];
  let weight = piece.jumps ? piece.jumps[v] * responses[offset + slopes.length] : 0;
  for (let j = 0; j < slopes.length; j++) weight += slopes[j] * responses[offset + j];
  return weight;
}
