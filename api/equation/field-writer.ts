import type {
  BoundaryCondition,
  Data,
  DerivativeDescription,
  FieldDescription,
  Nonlocal,
  PointMass,
  TermDescription,
} from "./description.js";
import { isPointMass } from "./field-reader.js";
import { BINDING, type Notation, printFormula, signedSum } from "./formula/print.js";
import { parseFormula } from "./formula/syntax.js";
import { isDerivative, isLeftSide } from "./params.js";
import { AXES } from "./scalar-function.js";

/** What can stand for a datum in a display. A callback is shown as a symbol. */
type Shown = number | string | PointMass | ((argument: never) => number) | readonly Shown[];

/** Writes the statement of one field's problem. */
export class FieldWriter {
  private readonly u: string;
  /** The name of the source: f, or f_u and f_v in a system. */
  readonly sourceName: string;

  constructor(
    private readonly field: FieldDescription,
    private readonly notation: Notation,
    isInSystem: boolean,
  ) {
    this.u = notation.name(field.name);
    this.sourceName = isInSystem ? `f_${field.name}` : "f";
  }

  equation(derivesSource: boolean): string {
    const { terms } = this.field;
    const left = terms.filter(isLeftSide).map((term) => this.term(term));
    const right = terms.filter((term) => !isLeftSide(term)).map((term) => this.term(term));
    const shown = right.filter((term) => term !== "0");
    return `${signedSum(left)} = ${signedSum(derivesSource ? [...shown, this.notation.name(this.sourceName)] : shown)}`;
  }

  initial(values: readonly string[]): string[] {
    return values.map((value, times) => `${this.subscripted("t".repeat(times))}(0) = ${value}`);
  }

  boundary(): string[] {
    const { boundary, exact } = this.field;
    const { pick, words } = this.notation;
    const named = boundary.filter(
      ({ where }, index) => where !== undefined && boundary.findLastIndex((other) => other.where === where) === index,
    );
    const elsewhere = boundary.findLast(({ where }) => where === undefined)?.condition ?? { kind: "dirichlet" };
    const normal = pick(`\\kappa\\,\\partial_n ${this.u}`, `κ ∂${this.u}/∂n`);
    const statement = (condition: BoundaryCondition): string => {
      if (condition.kind === "zeroFlux") return words("zero flux");
      const fallback = exact === undefined ? "0" : words("that of the exact solution");
      const value = condition.value === undefined ? fallback : this.show(condition.value, "g");
      if (condition.kind === "robin") {
        return `${signedSum([normal, this.times(condition.coefficient, "c", this.u)])} = ${value}`;
      }
      return `${condition.kind === "dirichlet" ? this.u : normal} = ${value}`;
    };
    const parts = named.map(({ condition, where }) => statement(condition) + words(` on ${where}`));
    return [...parts, statement(elsewhere) + (named.length > 0 ? words(" on any other part") : "")];
  }

  exact(solution: Data): string {
    return `${this.u} = ${typeof solution === "function" ? this.notation.words("a callback") : this.show(solution, "")}`;
  }

  show(datum: Shown, symbol: string, context: number = BINDING.choice): string {
    const { notation } = this;
    if (typeof datum === "function") return `${notation.name(symbol)}${notation.pick("(\\cdot)", "(·)")}`;
    if (Array.isArray(datum)) return `[${datum.map((entry) => this.show(entry, symbol)).join(", ")}]`;
    if (typeof datum === "number") return printFormula({ kind: "number", value: datum }, notation, context);
    if (isPointMass(datum as PointMass)) {
      const point = datum as PointMass;
      const coordinates = AXES.flatMap((axis) => point[axis] ?? []);
      const place = coordinates.map(notation.number).join(", ");
      return this.times(point.mass, "", notation.pick(`\\delta_{(${place})}`, `δ at (${place})`));
    }
    try {
      return printFormula(parseFormula(datum as string, "the display"), notation, context);
    } catch {
      // A display must not fail. Solving reports what is wrong with the formula.
      return notation.words(String(datum).slice(0, 80));
    }
  }

  private subscripted(letters: string): string {
    return letters ? this.notation.pick(`{${this.u}}_{${letters}}`, `${this.u}_${letters}`) : this.u;
  }

  /** coefficient · operand, without a factor 1. */
  private times(coefficient: Shown, symbol: string, operand: string, sign = 1): string {
    const isNumber = typeof coefficient === "number";
    const minus = (isNumber ? sign * coefficient : sign) < 0 ? "-" : "";
    if (isNumber && Math.abs(coefficient) === 1) return minus + operand;
    const factor = this.show(isNumber ? Math.abs(coefficient) : coefficient, symbol, BINDING.product);
    return `${minus}${factor}${this.notation.pick("\\,", " ")}${operand}`;
  }

  private derivative(derivative: DerivativeDescription | undefined): string {
    if (!derivative || derivative.order === 0) return this.u;
    const { kind, order } = derivative;
    if (order === 1 || order === 2) return this.subscripted("t".repeat(order));
    // The thin space keeps the prefix from reading as an exponent of what stands before it.
    const latex = `\\,{}^{\\mathrm{${kind === "caputo" ? "C" : "RL"}}}\\!D_t^{${this.show(order, "")}} ${this.u}`;
    return this.notation.pick(
      latex,
      `D${kind === "caputo" ? "" : "_RL"}^${this.show(order, "", BINDING.atom)} ${this.u}`,
    );
  }

  private term(term: TermDescription): string {
    const { pick, bracket } = this.notation;
    const u = this.derivative("memory" in term ? term.memory : undefined);
    const operand = u.includes("^") ? bracket(u) : u;
    const gradient = pick(`\\nabla\\, ${operand}`, `∇${operand}`);
    const laplacian = pick(`\\Delta ${operand}`, `Δ${operand}`);
    const divergence = (flux: string): string => pick("\\nabla\\cdot", "∇·") + bracket(flux);
    if (isDerivative(term)) return this.times(term.coefficient, "c", this.derivative(term));
    switch (term.kind) {
      case "distributed": {
        const [from, to] = term.orders.map((end) => this.show(end, ""));
        const weight = typeof term.weight === "string" ? term.weight.replace(/\border\b/g, "a") : term.weight;
        const integrand = this.times(weight, "w", pick(`{}^{\\mathrm{C}}\\!D_t^{a} ${u}`, `D^a ${u}`));
        return pick(`\\int_{${from}}^{${to}} ${integrand}\\,da`, `∫[${from}, ${to}] ${integrand} da`);
      }
      case "diffusion": {
        if (typeof term.coefficient === "number") return this.times(term.coefficient, "", laplacian);
        const { kind, coefficient } = term.coefficient as Nonlocal;
        if (kind === "nonlocal") return this.times(coefficient, "a", laplacian);
        return divergence(this.times(term.coefficient as Shown, "κ", gradient));
      }
      case "absorption":
        return this.times(term.coefficient, "c", u, -1);
      case "drift":
        return `-${divergence(this.times(term.force, "F", u))}`;
      case "advection":
        return this.times(
          term.velocity,
          "b",
          Array.isArray(term.velocity) ? pick("\\cdot ", "· ") + gradient : this.subscripted("x"),
          -1,
        );
      case "biharmonic":
        return this.times(term.coefficient, "c", pick(`\\Delta^2 ${u}`, `Δ²${u}`), -1);
      default:
        return this.show(term.value, term.kind === "reaction" ? "g" : this.sourceName, BINDING.sum);
    }
  }

  /** What s stands for in each nonlocal term. */
  functionals(): string[] {
    const { u, notation } = this;
    return this.field.terms.flatMap((term) => {
      const of = term.kind === "diffusion" ? (term.coefficient as Nonlocal).of : undefined;
      if (of === "energy") return [notation.pick(`s = \\int |\\nabla ${u}|^2`, `s = ∫|∇${u}|²`)];
      return of ? [notation.pick(`s = \\int ${u}`, `s = ∫${u}`)] : [];
    });
  }
}
