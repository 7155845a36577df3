import { FractimeError } from "../numerics/errors.js";
import { codeInTime } from "./calculus/time-derivative.js";
import { checkContinuity } from "./continuity.js";
import type { DomainFacts } from "./equation.js";
import type { FieldReader } from "./field-reader.js";
import { differentiate } from "./formula/differentiate.js";
import {
  type Expression,
  isNumber,
  number,
  power,
  product,
  scale,
  substitute,
  sum,
  variable,
} from "./formula/expression.js";
import { fieldVariable, normalVariable } from "./formula/scope.js";
import { separate } from "./formula/separate.js";
import { AXES } from "./scalar-function.js";
import type { ReadNonlocal, ReadTerm } from "./terms.js";

const dot = (left: readonly Expression[], right: readonly Expression[]): Expression =>
  sum(left.map((component, axis) => product([component, right[axis]])));
const divergence = (vector: readonly Expression[]): Expression =>
  sum(vector.map((component, axis) => differentiate(component, AXES[axis])));

/** The data under which a given function solves a field's equation. */
export class Manufactured {
  constructor(
    readonly exact: Expression,
    private readonly reader: FieldReader,
    private readonly terms: readonly ReadTerm[],
    private readonly nonlocal: readonly ReadNonlocal[],
  ) {}

  /** Σ terms − reaction. `solutions` holds the exact solution of each field that has one. */
  source(reaction: Expression, solutions: readonly (Expression | undefined)[]): Expression {
    const diffusions = this.terms.filter(({ term }) => term.role === "diffusion" || term.role === "drift");
    const fluxes = [
      ...diffusions.map((term) => this.flux(term)),
      ...this.nonlocal.map(() => this.gradient(this.exact)),
    ];
    const total = this.axes.map((_, axis) => sum(fluxes.map((flux) => flux[axis])));
    if (fluxes.length > 0) checkContinuity(this.reader, this.exact, total);
    const residual = sum([
      ...this.terms.map((term) => this.applied(term)),
      product([this.nonlocalCoefficient(), this.bending()]),
      scale(-1, reaction),
    ]);
    const values: Record<string, Expression> = {};
    for (const [index, solution] of solutions.entries()) {
      if (solution) values[fieldVariable(index)] = solution;
      else if (residual.variables.includes(fieldVariable(index))) {
        const [own, other] = [this.reader.field.name, this.reader.setting.fieldNames[index]];
        const advice = `Give ${other} an .exact() too, or give ${own} its .source().`;
        throw new FractimeError(
          "MISSING_DATA",
          `The source of ${own} cannot be derived: it depends on ${other}. ${advice}`,
        );
      }
    }
    return substitute(residual, values);
  }

  /** −Δu. */
  bending(): Expression {
    return scale(-1, divergence(this.gradient(this.exact)));
  }

  /** Σ κ ∂(T u)/∂n over the diffusion terms, each with its memory T, and if asked less Σ (F · n) T u over the drifts. */
  outwardFlux(withDrift: boolean): Expression {
    const normal = this.axes.map((_, axis) => variable(normalVariable(axis)));
    const terms = this.terms.filter(({ term }) => term.role === "diffusion" || (withDrift && term.role === "drift"));
    return sum([
      ...terms.map((term) => dot(this.flux(term), normal)),
      product([this.nonlocalCoefficient(), dot(this.gradient(this.exact), normal)]),
    ]);
  }

  /** κ ∂(T u)/∂n + c T u, where c takes the memory of the first diffusion term. */
  robin(coefficient: Expression): Expression {
    const first = this.terms.find(({ term }) => term.role === "diffusion");
    return sum([this.outwardFlux(false), product([coefficient, first?.inTime(this.exact) ?? this.exact])]);
  }

  private get axes(): readonly string[] {
    return AXES.slice(0, this.reader.dimension);
  }

  private gradient(u: Expression): Expression[] {
    return this.axes.map((axis) => differentiate(u, axis));
  }

  /** κ ∇(T u) for diffusion and −F T u for drift, so that either term is minus the divergence. */
  private flux({ term, data, inTime }: ReadTerm): Expression[] {
    const u = inTime(this.exact);
    if (term.role === "drift") return data.map((force) => product([number(-1), force, u]));
    const gradient = this.gradient(u);
    if (data.length === 1) return gradient.map((slope) => product([data[0], slope]));
    return gradient.map((_, row) => dot(data.slice(row * gradient.length, (row + 1) * gradient.length), gradient));
  }

  private applied(read: ReadTerm): Expression {
    const { term, data, inTime } = read;
    if (term.role === "diffusion" || term.role === "drift") return scale(-1, divergence(this.flux(read)));
    if (term.role === "advection") return dot(data, this.gradient(this.exact));
    if (term.role === "biharmonic") return product([number(-1), data[0], divergence(this.gradient(this.bending()))]);
    return product([data[0], inTime(this.exact)]);
  }

  /** Σ a(s(t)) over the nonlocal terms. */
  private nonlocalCoefficient(): Expression {
    const energy = (): Expression => sum(this.gradient(this.exact).map((slope) => power(slope, number(2))));
    return sum(
      this.nonlocal.map(({ term, coefficient }) =>
        substitute(coefficient, { s: this.integral(term.of === "integral" ? this.exact : energy()) }),
      ),
    );
  }

  /** The integral over the domain, as a function of time. Space factors are integrated once. */
  private integral(density: Expression): Expression {
    const facts = this.reader.setting.facts as DomainFacts;
    const label = "the exact solution";
    const { pairs, rest } = separate(density);
    const parts = pairs.map(({ time, space }) => scale(facts.integrate(this.reader.compile(space, label), 0), time));
    if (isNumber(rest, 0)) return sum(parts);
    const mixed = this.reader.compile(rest, label);
    return sum([...parts, codeInTime((t) => facts.integrate(mixed, t))]);
  }
}
