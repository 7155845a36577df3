import { quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import type { Data } from "./description.js";
import { formulaExpression } from "./formula/bind.js";
import { callbackExpression } from "./formula/callback.js";
import { differentiate } from "./formula/differentiate.js";
import { dependsOn, type Expression, isNumber, number, product, sum, variable } from "./formula/expression.js";
import { compileKernel, compileNumeric, type Kernel } from "./formula/generate.js";
import { fieldVariable, gradientVariable, type Scope } from "./formula/scope.js";
import { separate } from "./formula/separate.js";
import { AXES, type Points, type ScalarFunction, type Separation, type Variable } from "./scalar-function.js";

const nameOf = (which: Variable): string => (typeof which === "number" ? fieldVariable(which) : which);
const short = (value: number): string => String(Number(value.toPrecision(6)));

/** A label as the start of a sentence. */
export function capitalized(label: string): string {
  return label.charAt(0).toUpperCase() + label.slice(1);
}

function notFinite(label: string, value: number, place: readonly string[], t?: number): FractimeError {
  const where = place.length > 0 ? ` at ${place.join(", ")}` : "";
  const causes = Number.isNaN(value)
    ? "0/0, a root, power or logarithm of a negative number, or an argument out of range"
    : "a division by zero or an overflow";
  const error = new FractimeError(
    "NOT_FINITE",
    `${capitalized(label)} is ${value}${where}, but must be finite. Look for ${causes}.`,
  );
  if (t !== undefined) error.time = t;
  return error;
}

/** An expression as the numerical core sees it. Code, derivatives and the separation are made on first use. */
class CompiledFunction implements ScalarFunction {
  readonly constant?: number;
  readonly usesGradients: boolean;
  private kernel?: Kernel;
  private separation?: Separation;
  private readonly derivatives = new Map<Variable, ScalarFunction>();

  constructor(
    readonly expression: Expression,
    readonly label: string,
    private readonly fieldNames: readonly string[],
  ) {
    if (expression.kind === "number" && Number.isFinite(expression.value)) this.constant = expression.value;
    this.usesGradients = expression.variables.some((name) => name.startsWith("gradient"));
  }

  dependsOn(which: Variable): boolean {
    if (dependsOn(this.expression, nameOf(which))) return true;
    if (typeof which === "number") {
      return AXES.some((_, axis) => dependsOn(this.expression, gradientVariable(which, axis)));
    }
    // The normal changes along the boundary.
    return which !== "t" && this.expression.variables.some((name) => name.startsWith("normal"));
  }

  evaluate(points: Points, out: Float64Array): void {
    if (this.constant !== undefined) {
      for (let i = 0; i < points.count; i++) out[i] = this.constant;
      return;
    }
    this.kernel ??= compileKernel(this.expression);
    if (!this.kernel(points, out)) throw this.failure(points, out);
  }

  derivative(which: Variable): ScalarFunction {
    let slope = this.derivatives.get(which);
    if (!slope) {
      const by = typeof which === "number" ? (this.fieldNames[which] ?? "the field") : which;
      slope = this.sibling(differentiate(this.expression, nameOf(which)), `the derivative of ${this.label} by ${by}`);
      this.derivatives.set(which, slope);
    }
    return slope;
  }

  separate(): Separation {
    if (this.separation) return this.separation;
    const { pairs, rest } = separate(this.expression);
    const steady = pairs.find(({ time }) => time.kind === "number");
    this.separation = {
      steady: steady && this.sibling(product([steady.time, steady.space])),
      terms: pairs
        .filter((pair) => pair !== steady)
        .map(({ time, space }) => ({ time: finiteFunction(time, "t", this.label), space: this.sibling(space) })),
      rest: isNumber(rest, 0) ? undefined : this.sibling(rest),
    };
    return this.separation;
  }

  sibling(expression: Expression, label: string = this.label): ScalarFunction {
    return new CompiledFunction(expression, label, this.fieldNames);
  }

  private failure(points: Points, out: Float64Array): FractimeError {
    const index = out.findIndex((value) => !Number.isFinite(value));
    const place = points.coordinates.map((values, axis) => `${AXES[axis]} = ${short(values[index])}`);
    place.push(`t = ${short(points.t)}`);
    for (const [field, name] of this.fieldNames.entries()) {
      if (points.fields && dependsOn(this.expression, fieldVariable(field))) {
        place.push(`${name} = ${short(points.fields[field][index])}`);
      }
    }
    return notFinite(this.label, out[index], place, points.t);
  }
}

/** Compiles an expression in one variable. A value that is not finite is an error. */
export function finiteFunction(expression: Expression, name: string, label: string): (value: number) => number {
  const evaluate = compileNumeric(expression, [name]);
  return (value) => {
    const result = evaluate(value);
    if (Number.isFinite(result)) return result;
    throw notFinite(label, result, [`${name} = ${short(value)}`], name === "t" ? value : undefined);
  };
}

/** The refusal of a value that is no datum. */
export function notData(label: string, value: unknown): FractimeError {
  const allowed = 'a finite number, a formula such as "sin(pi*x)" or a callback such as ({ x }) => x';
  return new FractimeError("INVALID_ARGUMENT", `${capitalized(label)} must be ${allowed}, but is ${quote(value)}.`);
}

/** Reads a number, formula or callback. */
export function dataExpression(data: Data, label: string, scope: Scope = {}): Expression {
  let expression: Expression;
  if (typeof data === "number") expression = number(data);
  else if (typeof data === "string") expression = formulaExpression(data, label, scope);
  else if (typeof data === "function") expression = callbackExpression(data, label, scope);
  else throw notData(label, data);
  if (!Number.isFinite(expression.value)) throw notFinite(label, expression.value, []);
  return expression;
}

/** Compiles an expression. `fields` are the names by which messages call the fields. */
export function compileExpression(
  expression: Expression,
  label: string,
  fields: readonly string[] = ["u"],
): ScalarFunction {
  return new CompiledFunction(expression, label, fields);
}

/** Compiles a number, formula or callback. The default scope has x, y, z, t and the field u. */
export function scalarFunction(data: Data, label: string, scope: Scope = {}): ScalarFunction {
  return compileExpression(dataExpression(data, label, scope), label, scope.fields);
}

/** The function that has one value everywhere. */
export function constantFunction(value: number, label: string): ScalarFunction {
  return scalarFunction(value, label);
}

/** Σ ∂b/∂u_wrt · ∇u_of: what an advection term b(u) · ∇u_of adds to the Jacobian, beside the advection matrix. */
export function advectionSlope(velocity: readonly ScalarFunction[], wrtField: number, ofField: number): ScalarFunction {
  const components = velocity as readonly CompiledFunction[];
  const terms = components.map(({ expression }, axis) =>
    product([differentiate(expression, fieldVariable(wrtField)), variable(gradientVariable(ofField, axis))]),
  );
  return components[0].sibling(sum(terms), "the derivative of the advection term");
}
