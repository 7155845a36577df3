import { createLinearSolver } from "../numerics/linear/solver.js";
import type { Accuracy, BlockTerm, LinearSolver, Matrix } from "../numerics/linear/types.js";
import { addScaled, dot, zeroVectors } from "../numerics/vectors.js";
import type { Instant } from "../space/space.js";
import type { Sample, Step, StepPlan } from "../time/scheme.js";
import { type SteppedTerm, type StepTarget, sampleFunction } from "./stepped-term.js";
import { addTaylorChange, type NonlinearTerm, type Slope, type System, type SystemField } from "./system/system.js";

/**
 * The equations of one step, (Σ C ⊗ A) X = known + N(X), for the stages X of all fields. A nonlinear treatment solves
 * them by repeating: `resetResidual`, add values and slopes of N, `correct`.
 */
export class StepEquations implements StepTarget {
  readonly solver: LinearSolver;
  /** The current iterate, by field and stage. */
  readonly unknowns: readonly (readonly Float64Array[])[];
  /** The last correction to it. */
  readonly corrections: readonly (readonly Float64Array[])[];
  readonly known: readonly (readonly Float64Array[])[];
  step!: Step;
  plan!: StepPlan;
  /** Linear solves so far. */
  solves = 0;
  /** Whether this step's matrix was found not to be positive: the step is too long for the growth that it meets. */
  overshoots = false;
  /** The same for the matrix at any iterate. */
  metGrowth = false;
  private readonly residuals: readonly (readonly Float64Array[])[];
  private readonly flat: Record<"unknowns" | "corrections" | "known" | "residuals", Float64Array>;
  private readonly byBlock: Record<"unknowns" | "residuals", readonly Float64Array[]>;
  private readonly blocks: BlockTerm[] = [];
  private readonly coefficientPool: Float64Array[] = [];
  private readonly scratch: Float64Array;
  private readonly byStage: Float64Array;
  private readonly outerProduct: Float64Array;
  private readonly states: Float64Array[];
  private linearBlocks = 0;
  private isPrepared = false;
  private isZero = true;

  /** `levels` is the solution at the start of the step, which the caller keeps up to date. */
  constructor(
    readonly system: System,
    readonly stages: number,
    readonly levels: readonly Float64Array[],
    readonly accuracy: number,
  ) {
    const { size, structure } = system.discretization;
    const [unknowns, corrections, known, residuals] = zeroVectors(4, system.fields.length * stages * size);
    const split = (flat: Float64Array): Float64Array[][] =>
      system.fields.map((_, field) =>
        Array.from({ length: stages }, (__, stage) => flat.subarray((field * stages + stage) * size).subarray(0, size)),
      );
    this.flat = { unknowns, corrections, known, residuals };
    [this.unknowns, this.corrections, this.known, this.residuals] = [unknowns, corrections, known, residuals].map(
      split,
    );
    this.byBlock = { unknowns: this.unknowns.flat(), residuals: this.residuals.flat() };
    this.scratch = new Float64Array(size);
    this.byStage = new Float64Array(stages);
    this.outerProduct = new Float64Array(stages * stages);
    this.states = zeroVectors(system.fields.length, size);
    this.solver = createLinearSolver({
      structure,
      stages,
      constrained: system.fields.map((field) => field.constraints.unknowns),
    });
  }

  /** Starts a step from the iterate that is zero but for its boundary values. */
  assemble(step: Step, plan: StepPlan, terms: readonly SteppedTerm[]): void {
    this.step = step;
    this.plan = plan;
    this.flat.unknowns.fill(0);
    this.flat.known.fill(0);
    this.blocks.length = 0;
    this.isZero = true;
    this.overshoots = false;
    this.metGrowth = false;
    for (const term of terms) term.addTo(this, step, plan);
    this.linearBlocks = this.blocks.length;
    for (let index = 0; index < this.system.fields.length; index++) {
      const field = this.system.fields[index];
      if (!plan.explicit) this.addLoad(field, this.known[index]);
      if (!field.constraints.isSteady) this.setBoundaryValues(field, index);
    }
    for (const { t, test } of plan.correction ?? []) {
      const states = this.system.fields.map(({ taylor }) => taylorValue(taylor, t));
      for (const term of this.system.nonlinear) term.addValue({ t, states }, test[0], this.known[term.row][0]);
    }
  }

  addBlock(row: number, column: number, weights: Float64Array, matrix: Matrix): void {
    const { stages, blocks } = this;
    const width = this.system.fields.length * stages;
    this.coefficientPool[blocks.length] ??= new Float64Array(width * width);
    const coefficients = this.coefficientPool[blocks.length];
    if (width > stages) coefficients.fill(0);
    for (let i = 0; i < stages; i++) {
      const start = (row * stages + i) * width + column * stages;
      for (let j = 0; j < stages; j++) coefficients[start + j] = weights[i * stages + j];
    }
    blocks.push({ coefficients, matrix });
    this.isPrepared = false;
  }

  /** The current iterate of all fields at a sample. It is valid until the next call. */
  stateAt({ t, trial, stateTime = t }: Pick<Sample, "t" | "trial" | "stateTime">): Float64Array[] {
    for (let field = 0; field < this.states.length; field++) {
      const state = this.states[field];
      state.set(this.levels[field]);
      addTaylorChange(this.system.fields[field].taylor, this.step.start, stateTime, state);
      for (let stage = 0; stage < this.stages; stage++) addScaled(trial[stage], this.unknowns[field][stage], state);
    }
    return this.states;
  }

  /** Sets the residual to that of the linear terms. The slopes added so far are dropped, unless they are kept. */
  resetResidual(keepSlopes: boolean = false): void {
    if (!keepSlopes && this.blocks.length > this.linearBlocks) {
      this.blocks.length = this.linearBlocks;
      this.isPrepared = false;
    }
    this.flat.residuals.set(this.flat.known);
    if (this.isZero) return;
    const { unknowns, residuals } = this.byBlock;
    for (let block = 0; block < this.linearBlocks; block++) {
      const { coefficients, matrix } = this.blocks[block];
      for (let j = 0; j < unknowns.length; j++) {
        let isMultiplied = false;
        for (let i = 0; i < residuals.length; i++) {
          const weight = coefficients[i * unknowns.length + j];
          if (weight === 0) continue;
          if (!isMultiplied) matrix.multiplyAdd(1, unknowns[j], this.scratch.fill(0));
          isMultiplied = true;
          addScaled(-weight, this.scratch, residuals[i]);
        }
      }
    }
  }

  /** Adds scale · vector, a value of N at the sample, to a field's residual. */
  addVector(row: number, { test }: Sample, scale: number, vector: Float64Array): void {
    for (let i = 0; i < this.stages; i++) addScaled(scale * test[i], vector, this.residuals[row][i]);
  }

  addValue(term: NonlinearTerm, sample: Sample, instant: Required<Instant>): void {
    term.addValue(instant, 1, this.scratch.fill(0));
    this.addVector(term.row, sample, 1, this.scratch);
  }

  /** Moves slope · (the change of the state at the sample) to the left side. */
  addSlope(row: number, { test, trial }: Sample, { column, scale, matrix }: Slope): void {
    const { stages, outerProduct } = this;
    for (let i = 0; i < stages; i++)
      for (let j = 0; j < stages; j++) outerProduct[i * stages + j] = -scale * test[i] * trial[j];
    this.addBlock(row, column, outerProduct, matrix);
  }

  /** Solves for a correction and adds it to the iterate. */
  correct(accuracy: Accuracy = { relative: this.accuracy, absolute: 0 }): void {
    const { corrections, residuals } = this.flat;
    if (!this.isPrepared) this.solver.prepare(this.blocks);
    this.isPrepared = true;
    this.solver.solve(residuals, corrections, accuracy);
    // xᵀ S x < 0 shows that S is not positive. Only a first correction is sure to be large enough to tell it from rounding.
    const isIndefinite = corrections.length === this.scratch.length && dot(corrections, residuals) < 0;
    if (accuracy.absolute === 0) this.overshoots = isIndefinite;
    this.metGrowth ||= isIndefinite;
    this.solves++;
    this.moveAlongCorrection(1);
  }

  /** Adds a multiple of the last correction to the iterate. */
  moveAlongCorrection(scale: number): void {
    addScaled(scale, this.flat.corrections, this.flat.unknowns);
    this.isZero = false;
  }

  private addLoad({ load }: SystemField, known: readonly Float64Array[]): void {
    for (const { vector, factor } of load.fixed) {
      sampleFunction(this.plan.source, factor, this.byStage);
      for (let i = 0; i < this.stages; i++) addScaled(this.byStage[i], vector, known[i]);
    }
    for (const add of load.varying) {
      for (const { t, test } of this.plan.source) {
        add(t, 1, this.scratch.fill(0));
        for (let i = 0; i < this.stages; i++) addScaled(test[i], this.scratch, known[i]);
      }
    }
  }

  /** The stages of z = g − Taylor polynomial on the Dirichlet boundary. */
  private setBoundaryValues({ constraints, taylor }: SystemField, field: number): void {
    const { scratch } = this;
    const stages = this.unknowns[field];
    const addDeparture = (t: number, values: Float64Array, test: ArrayLike<number>): void => {
      for (const unknown of constraints.unknowns) {
        let polynomial = 0;
        for (let j = taylor.length - 1; j >= 0; j--) polynomial = (polynomial * t) / (j + 1) + taylor[j][unknown];
        for (let i = 0; i < test.length; i++) stages[i][unknown] += test[i] * (values[unknown] - polynomial);
      }
    };
    addDeparture(this.step.start, this.levels[field], [-1]);
    for (const { t, test } of this.plan.boundary) {
      constraints.write(t, scratch);
      addDeparture(t, scratch, test);
    }
    this.isZero = false;
  }
}

function taylorValue(taylor: readonly Float64Array[], t: number): Float64Array {
  const value = taylor[0].slice();
  addTaylorChange(taylor, 0, t, value);
  return value;
}
