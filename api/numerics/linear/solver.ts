import { AlgebraicMultigrid } from "./algebraic/multigrid.js";
import { couplesFields, FieldSplitter } from "./blocks/fields.js";
import { BlockTriangular } from "./blocks/triangular.js";
import { Bordered } from "./bordered.js";
import { Banded } from "./direct/banded.js";
import { bandOrder } from "./direct/graph.js";
import { Multifrontal } from "./direct/multifrontal.js";
import { Tridiagonal } from "./direct/tridiagonal.js";
import { diagonalSteps } from "./grid/geometry.js";
import { Multigrid } from "./grid/multigrid.js";
import { SineSolver } from "./grid/sine.js";
import { Ladder, type Rung } from "./ladder.js";
import { blockCount, type Method, type SparseTerm } from "./method.js";
import { PointSolver } from "./point.js";
import { Reused } from "./reused.js";
import { summarize } from "./summary.js";
import type { LinearSolver, SystemShape } from "./types.js";

/** Band LU is used while coupled nodes lie this close, or while it takes no more multiplications than this. */
const NARROW_REACH = 8;
const SMALL_BAND_WORK = 2e5;
/** Above this many unknowns in a block, only an interval's matrices are worth trying as a band. */
const MOST_FOR_BANDS = 3000;
const FEWEST_FOR_MULTIGRID = 1200;
/** The unknowns above which algebraic multigrid beats a factorisation, and above which factors outgrow the memory. */
const ALGEBRAIC_FROM = { plane: 1_200_000, solid: 12_000 };
const FACTORS_UP_TO = { plane: 3_000_000, solid: 200_000 };
/** The dense systems of the sine modes are cheap up to this many blocks. */
const MOST_SINE_BLOCKS = 3;

function bandRungs(shape: SystemShape): Rung[] | undefined {
  const { pattern, dimension } = shape.structure;
  if (Tridiagonal.suits(shape)) return [() => new Tridiagonal(shape, () => new Banded(shape, bandOrder(shape)))];
  if (dimension > 1 && pattern.size > MOST_FOR_BANDS) return undefined;
  const order = bandOrder(shape);
  const work = order.nodes.length * (order.reach + 1) ** 2 * blockCount(shape) ** 3;
  return order.reach <= NARROW_REACH || work <= SMALL_BAND_WORK ? [() => new Banded(shape, order)] : undefined;
}

/** Whether fields are linked through derivatives, as in a biharmonic splitting, which a sweep over them cannot solve. */
function isStifflyCoupled(shape: SystemShape, terms: readonly SparseTerm[]): boolean {
  return terms.some((term) => {
    if (!couplesFields(term, shape)) return false;
    const { trace, sum, magnitude } = summarize(term.matrix);
    return Math.abs(sum) < 0.05 * Math.abs(trace) && Math.abs(trace) > 0.1 * magnitude;
  });
}

function blockRungs(shape: SystemShape, canFactor: boolean): Rung[] {
  const sine: Rung = (terms) => {
    if (!SineSolver.suits(shape)) return undefined;
    const method = new SineSolver(shape);
    const direct = blockCount(shape) <= MOST_SINE_BLOCKS && method.diagonalizes(terms);
    return direct || isStifflyCoupled(shape, terms) ? method : undefined;
  };
  const firstChoice = (scalar: SystemShape): Method => rungsFor(scalar)[0]([]) as Method;
  const triangular: Rung = (terms) =>
    canFactor && isStifflyCoupled(shape, terms) ? undefined : new BlockTriangular(shape, firstChoice);
  return [sine, triangular];
}

/** The methods that suit a shape, from the fastest to the most robust. */
function rungsFor(shape: SystemShape): Rung[] {
  const banded = bandRungs(shape);
  if (banded) return banded;
  const { structure } = shape;
  const blocks = blockCount(shape);
  const size = structure.pattern.size;
  const kind = structure.dimension === 3 ? "solid" : "plane";
  // Only nodal bases have coordinates. The others' matrices are sparser, and aggregation knows nothing of their modes.
  const nodal = structure.coordinates !== undefined || structure.grid !== undefined;
  const canFactor = size * blocks ** 1.5 <= FACTORS_UP_TO[kind] || (blocks === 1 && !nodal);
  const rungs: Rung[] = [];
  if (blocks > 1) rungs.push(...blockRungs(shape, canFactor));
  else if (size >= FEWEST_FOR_MULTIGRID && diagonalSteps(structure)) rungs.push(() => new Multigrid(shape));
  else if (nodal && size > ALGEBRAIC_FROM[kind]) rungs.push(() => new Reused(new AlgebraicMultigrid(shape), 1));
  if (canFactor) rungs.push(() => new Reused(new Multifrontal(shape), blocks));
  return rungs;
}

/** The solver of a field whose unknowns are all constrained. */
function nothingToSolve(): LinearSolver {
  return { name: "none", iterations: 0, factorizations: 0, prepare: () => {}, solve: (_, x) => void x.fill(0) };
}

function coupledSolver(shape: SystemShape): LinearSolver {
  const { size } = shape.structure.pattern;
  return shape.constrained.every((fixed) => fixed.length === size)
    ? nothingToSolve()
    : new Ladder(shape, rungsFor(shape));
}

/** A solver for the systems of one shape. It picks its method from the structure and from the first matrix. */
export function createLinearSolver(shape: SystemShape): LinearSolver {
  if (shape.structure.pattern.size === 1) return new PointSolver(shape);
  const sparse = shape.constrained.length > 1 ? new FieldSplitter(shape, coupledSolver) : coupledSolver(shape);
  return new Bordered(sparse, blockCount(shape));
}
