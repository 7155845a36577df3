import type {
  BoundaryCondition,
  Data,
  DerivativeDescription,
  Domain,
  EquationDescription,
  FieldDescription,
  Nonlocal,
  PointMass,
  TermDescription,
} from "./description.js";
import { isPointMass } from "./field-reader.js";
import { BINDING, LATEX, type Notation, PLAIN, printFormula } from "./formula/print.js";
import { parseFormula } from "./formula/syntax.js";
import { isModelProblem, withModelTerms } from "./model-problem.js";
import { isDerivative, parameterValues } from "./params.js";
import { AXES } from "./scalar-function.js";

/** What can stand for a datum in a display. A callback is shown as a symbol. */
type Shown = number | string | PointMass | ((argument: never) => number) | readonly Shown[];

/** A caption and the mathematics beside it. */
type Line = readonly [caption: string, content: string];

const MOST_FIELDS = 12;

/** Writes the statement of one field's problem. */
class FieldWriter {
  private readonly u: string;

  constructor(
    private readonly field: FieldDescription,
    private readonly notation: Notation,
  ) {
    this.u = notation.name(field.name);
  }

  equation(derivesSource: boolean): string {
    const { terms } = this.field;
    const isLeft = (term: TermDescription): boolean => isDerivative(term) || term.kind === "distributed";
    const right = terms.filter((term) => !isLeft(term)).map((term) => this.term(term));
    return `${this.joined(terms.filter(isLeft).map((term) => this.term(term)))} = ${this.joined(derivesSource ? [...right, "f"] : right)}`;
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
      if (condition.kind === "robin")
        return `${this.joined([normal, this.times(condition.coefficient, "c", this.u)])} = ${value}`;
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
      const place = AXES.flatMap((axis) => (point[axis] === undefined ? [] : [notation.number(point[axis])])).join(
        ", ",
      );
      return this.times(point.mass, "", notation.pick(`\\delta_{(${place})}`, `δ at (${place})`));
    }
    try {
      return printFormula(parseFormula(datum as string, "the display"), notation, context);
    } catch {
      // A display must not fail. Solving reports what is wrong with the formula.
      return notation.words(String(datum).slice(0, 80));
    }
  }

  private joined(terms: readonly string[]): string {
    const signed = terms.map((term, index) =>
      index === 0 ? term : term.startsWith("-") ? ` - ${term.slice(1)}` : ` + ${term}`,
    );
    return signed.join("") || "0";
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
    const latex = `{}^{\\mathrm{${kind === "caputo" ? "C" : "RL"}}}\\!D_t^{${this.show(order, "")}} ${this.u}`;
    return this.notation.pick(
      latex,
      `D${kind === "caputo" ? "" : "_RL"}^${this.show(order, "", BINDING.atom)} ${this.u}`,
    );
  }

  private term(term: TermDescription): string {
    const { pick, bracket } = this.notation;
    const u = this.derivative("memory" in term ? term.memory : undefined);
    const [gradient, laplacian] = [pick(`\\nabla\\, ${u}`, `∇${u}`), pick(`\\Delta ${u}`, `Δ${u}`)];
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
        return this.show(term.value, term.kind === "reaction" ? "g" : "f", BINDING.sum);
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

function region(domain: Domain, { pick, words, number }: Notation): string {
  if (domain.kind === "box")
    return domain.bounds.map((ends) => `(${ends.map(number).join(", ")})`).join(pick(" \\times ", " × "));
  if (domain.kind === "disk")
    return words(
      `the disk of radius ${PLAIN.number(domain.radius)} around (${domain.center.map(PLAIN.number).join(", ")})`,
    );
  if (domain.kind === "lShape") return words(`the L-shape of size ${PLAIN.number(domain.size)}`);
  return words(`a ${domain.dimension}D mesh of ${domain.cells.length} cells`);
}

function parametersOf(description: EquationDescription): Readonly<Record<string, number>> {
  try {
    // An implied alpha is worth a mention only where a formula uses it.
    return /alpha|α/.test(JSON.stringify(description.fields)) ? parameterValues(description) : description.params;
  } catch {
    return description.params;
  }
}

function statement(given: EquationDescription, notation: Notation): Line[] {
  const { pick, words } = notation;
  const isModel = isModelProblem(given);
  const { fields, domain, finalTime = 1 } = isModel ? withModelTerms(given) : given;
  const [equations, initial, boundary, exact]: string[][] = [[], [], [], []];
  const comma = pick(",\\quad ", ", ");
  for (const field of fields.slice(0, MOST_FIELDS)) {
    const writer = new FieldWriter(field, notation);
    const derivesSource = typeof field.exact !== "undefined" && !field.terms.some(({ kind }) => kind === "source");
    equations.push([writer.equation(derivesSource), ...writer.functionals()].join(comma));
    const isWave = field.terms.some((term) => isDerivative(term) && Number(term.order) > 1);
    const modelValues = [pick("\\sin(\\pi x)", "sin(pi*x)"), ...(isWave ? ["0"] : [])];
    const values = isModel ? modelValues : (field.initial ?? []).map((datum, index) => writer.show(datum, `u${index}`));
    if (values.length > 0) initial.push(writer.initial(values).join(comma));
    if (domain) boundary.push(...writer.boundary());
    if (field.exact !== undefined)
      exact.push(writer.exact(field.exact), ...(derivesSource ? [words("(f follows from it)")] : []));
  }
  if (fields.length > MOST_FIELDS) equations.push(words(`and ${fields.length - MOST_FIELDS} more fields`));
  const times = `0 < t ${pick("\\le", "≤")} ${notation.number(finalTime)}`;
  const params = Object.entries(parametersOf(given)).map(
    ([name, value]) => `${notation.name(name)} = ${notation.number(value)}`,
  );
  const sections: [string, string[]][] = [
    [isModel ? "Model problem" : fields.length > 1 ? "System" : "Equation", equations],
    ["Domain", [domain ? region(domain, notation) + comma + times : times]],
    ["Initial", initial],
    ["Boundary", boundary],
    ["Exact", exact],
    ["Parameters", params.length > 0 ? [params.join(comma)] : []],
  ];
  return sections.flatMap(([caption, lines]) => lines.map((line, index): Line => [index === 0 ? caption : "", line]));
}

/** The equation with its domain, data and parameters, as one `aligned` environment for display mathematics. */
export function equationLatex(description: EquationDescription): string {
  const lines = statement(description, LATEX).map(([caption, content]) => `&${LATEX.words(caption)} && ${content}`);
  return `\\begin{aligned}\n${lines.join(" \\\\\n")}\n\\end{aligned}`;
}

/** The equation with its domain, data and parameters, as lines of plain text. */
export function equationText(description: EquationDescription): string {
  const lines = statement(description, PLAIN);
  const width = Math.max(...lines.map(([caption]) => caption.length));
  return lines.map(([caption, content]) => `${caption.padEnd(width)}  ${content}`).join("\n");
}
