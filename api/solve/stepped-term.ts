import type { TimeDerivative } from "../equation/equation.js";
import type { BlockTerm, Matrix } from "../numerics/linear/types.js";
import { reciprocalGamma } from "../numerics/special.js";
import { addScaled } from "../numerics/vectors.js";
import { PowerSums } from "../time/history/power-sums.js";
import { multiplyStageMatrices } from "../time/operators/combine.js";
import type { DiscreteOperator, Sample, StageValues, Step, StepPlan, Stepper, TimeTerm } from "../time/scheme.js";
import type { LinearTerm } from "./system/system.js";

/** Where a term puts its share of a step's equations. */
export interface StepTarget {
  readonly stages: number;
  /** The right side, by field and stage. */
  readonly known: readonly (readonly Float64Array[])[];
  /** Adds weights ⊗ matrix to the block of the two fields. */
  addBlock(row: number, column: number, weights: Float64Array, matrix: BlockTerm["matrix"]): void;
}

/** out[i] = Σ test[i] · f(t) over the samples. */
export function sampleFunction(
  samples: readonly Sample[],
  f: ((t: number) => number) | undefined,
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++) out[i] = 0;
  for (const { t, test } of samples) {
    const value = f ? f(t) : 1;
    for (let i = 0; i < out.length; i++) out[i] += test[i] * value;
  }
}

/**
 * The derivative of tʲ/j! as a function of time, or undefined if it vanishes: D^α tʲ/j! = t^(j−α)/Γ(j+1−α), except that
 * a Caputo derivative is zero on the powers below its order (and, at order 0, on constants).
 */
function derivativeOfPower(derivative: TimeDerivative | undefined, power: number): ((t: number) => number) | undefined {
  if (!derivative) return power === 0 ? () => 1 : (t) => t ** power * reciprocalGamma(power + 1);
  const acting = derivative.orders.filter(({ order }) =>
    derivative.kind === "caputo" ? power >= Math.max(1, order) : reciprocalGamma(power + 1 - order) !== 0,
  );
  if (acting.length === 0) return undefined;
  const coefficients = acting.map(({ order, coefficient }) => coefficient * reciprocalGamma(power + 1 - order));
  const sums = new PowerSums(
    acting.map(({ order }) => power - order),
    [coefficients],
  );
  // At t = 0 an infinite value is left out, as convolution quadrature leaves out the initial level.
  const atStart = coefficients.reduce((sum, value, s) => sum + (acting[s].order === power ? value : 0), 0);
  return (t) => (t === 0 ? atStart : sums.at(t)[0]);
}

/** A linear term A(t) [T u] under a scheme. */
export class SteppedTerm {
  readonly operator: DiscreteOperator;
  /** The term's share of each Taylor coefficient: its vector, and a function that writes its stage values. */
  private readonly taylorParts: {
    readonly vector: Float64Array;
    values(step: Step, plan: StepPlan, out: Float64Array): void;
  }[] = [];
  private readonly combination: Float64Array;
  private stageValues: Float64Array[] = [];
  private coupling: Float64Array = new Float64Array(0);
  private weights: Float64Array = new Float64Array(0);

  constructor(
    readonly term: LinearTerm,
    timeTerm: TimeTerm,
    taylor: readonly Float64Array[],
    stepper: Stepper,
    singularSource: boolean,
  ) {
    this.operator = stepper.operator(timeTerm, taylor[0].length);
    this.combination = new Float64Array(taylor[0].length);
    for (const [power, vector] of taylor.entries()) {
      const exact = derivativeOfPower(term.derivative, power);
      if (!exact || vector.every((entry) => entry === 0)) continue;
      // A source that is infinite at t = 0 usually cancels t^(−α) u(0), and does so only if both are sampled alike.
      const own = power === 0 && term.derivative && !singularSource ? stepper.constantResponse?.(timeTerm) : undefined;
      this.taylorParts.push({
        vector,
        values: (step, plan, out) => (own ? out.set(own(step)) : sampleFunction(plan.source, exact, out)),
      });
    }
  }

  /** Adds the term's matrices to the left side of the step, and takes its known part off the right side. */
  addTo(target: StepTarget, step: Step, plan: StepPlan): void {
    const { stages } = plan;
    if (this.coupling.length !== stages * stages) {
      this.coupling = new Float64Array(stages * stages);
      this.weights = new Float64Array(stages * stages);
      this.stageValues = this.taylorParts.map(() => new Float64Array(stages));
    }
    const { coupling } = this;
    const values = this.operator.prepare(step);
    for (let part = 0; part < this.taylorParts.length; part++)
      this.taylorParts[part].values(step, plan, this.stageValues[part]);
    for (const { matrix, factor } of this.term.matrix.fixed) {
      const first = factor ? factor(plan.coefficients[0].t) : 1;
      // The samples of a constant add up to the unit matrix, so only the deviation from the first one is summed.
      for (let entry = 0; entry < coupling.length; entry++) coupling[entry] = entry % (stages + 1) === 0 ? first : 0;
      for (let q = 1; factor && q < plan.coefficients.length; q++) {
        this.couple(plan.coefficients[q], factor(plan.coefficients[q].t) - first);
      }
      this.addMatrix(target, matrix, values);
    }
    for (const assemble of this.term.matrix.varying) {
      for (const [slot, sample] of plan.coefficients.entries()) {
        coupling.fill(0);
        this.couple(sample, 1);
        this.addMatrix(target, assemble(sample.t, slot), values);
      }
    }
  }

  private couple({ test, trial }: Sample, scale: number): void {
    for (let i = 0; i < test.length; i++) {
      for (let j = 0; j < trial.length; j++) this.coupling[i * trial.length + j] += scale * test[i] * trial[j];
    }
  }

  /** coupling ⊗ matrix, applied to the operator's stage values. */
  private addMatrix(target: StepTarget, matrix: Matrix, { weights, past }: StageValues): void {
    const { coupling, combination, taylorParts, term } = this;
    const { stages } = target;
    multiplyStageMatrices(coupling, weights, stages, this.weights);
    target.addBlock(term.row, term.column, this.weights, matrix);
    const known = target.known[term.row];
    if (stages === 1 && taylorParts.length === 0) {
      matrix.multiplyAdd(-coupling[0], past[0], known[0]);
      return;
    }
    for (let j = 0; j < stages; j++) {
      combination.set(past[j]);
      for (let part = 0; part < taylorParts.length; part++)
        addScaled(this.stageValues[part][j], taylorParts[part].vector, combination);
      for (let i = 0; i < stages; i++) {
        if (coupling[i * stages + j] !== 0) matrix.multiplyAdd(-coupling[i * stages + j], combination, known[i]);
      }
    }
  }
}
