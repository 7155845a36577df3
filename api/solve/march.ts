import { legendreValues } from "../numerics/quadrature.js";
import { addScaled } from "../numerics/vectors.js";
import type { SchemeContext, Step, Stepper } from "../time/scheme.js";
import type { Method } from "./description.js";
import type { StepStrategy } from "./nonlinear/treatment.js";
import { startsSteeply, timeTermsOf } from "./regularity.js";
import { StepEquations } from "./step-equations.js";
import { SteppedTerm } from "./stepped-term.js";
import { addTaylorChange, type System } from "./system/system.js";

/** What a march needs beside the system and the method. */
export interface MarchSettings extends Pick<SchemeContext, "steps" | "history"> {
  /** The relative accuracy of each step's algebraic solve. */
  readonly accuracy: number;
}

const solveLinear: StepStrategy = {
  solve(equations: StepEquations): void {
    equations.resetResidual();
    equations.correct();
  },
};

/** A system on its way through time. Each step is attempted, and then accepted or attempted again with another length. */
export class March {
  /** The unknowns of each field at the end of the last accepted step. */
  readonly levels: readonly Float64Array[];
  readonly context: SchemeContext;
  readonly stepper: Stepper;
  /** The equations of the last attempt. */
  equations!: StepEquations;
  /** One set of equations for each number of stages that has occurred. */
  readonly allEquations: StepEquations[] = [];
  private readonly terms: readonly SteppedTerm[];
  private readonly strategy: StepStrategy;

  constructor(
    readonly system: System,
    readonly method: Method,
    readonly settings: MarchSettings,
  ) {
    const { equation, fields, terms } = system;
    const timeTerms = timeTermsOf(terms);
    const singularSource = equation.fields.some((field) => field.singularSource);
    const derivatives = timeTerms.filter(({ orders }) => orders.length > 0);
    this.context = {
      derivatives,
      finalTime: equation.finalTime,
      steps: settings.steps,
      history: settings.history,
      singularSource,
      steepStart: equation.fields.some(startsSteeply),
    };
    this.stepper = method.scheme.begin(this.context);
    this.levels = fields.map(({ taylor }) => taylor[0].slice());
    this.terms = terms.map(
      (term, k) => new SteppedTerm(term, timeTerms[k], fields[term.column].taylor, this.stepper, singularSource),
    );
    this.strategy = system.nonlinear.length > 0 ? method.nonlinear.begin(this) : solveLinear;
  }

  /** Solves a step's equations, and changes nothing else. */
  attempt(step: Step): void {
    const plan = this.stepper.plan(step);
    if (this.equations?.stages !== plan.stages) {
      this.equations = new StepEquations(this.system, plan.stages, this.levels, this.settings.accuracy);
      this.allEquations.push(this.equations);
    }
    this.equations.assemble(step, plan, this.terms);
    if (plan.explicit) this.strategy.skip?.(this.equations);
    else this.strategy.solve(this.equations);
  }

  /** The attempted solution at a time inside the step. It is valid until the next call. */
  stateAt(t: number): readonly Float64Array[] {
    const { step, stages } = this.equations;
    const fraction = (t - step.start) / (step.end - step.start);
    const trial = new Float64Array(stages);
    if (this.stepper.basis === "legendre") legendreValues(fraction, trial);
    else
      for (let stage = 0; stage < stages; stage++) trial[stage] = Math.min(1, Math.max(0, fraction * stages - stage));
    return this.equations.stateAt({ t, trial });
  }

  accept(): void {
    const { step, unknowns } = this.equations;
    this.strategy.accept?.(this.equations);
    for (const { operator, term } of this.terms) operator.accept(unknowns[term.column]);
    for (let field = 0; field < this.levels.length; field++) {
      addTaylorChange(this.system.fields[field].taylor, step.start, step.end, this.levels[field]);
      for (const stage of unknowns[field]) addScaled(1, stage, this.levels[field]);
    }
  }
}
