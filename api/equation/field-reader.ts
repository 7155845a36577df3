import { FractimeError } from "../numerics/errors.js";
import { capitalized, compileExpression, dataExpression } from "./compile.js";
import type { Data, Domain, FieldDescription, PointMass } from "./description.js";
import type { DomainFacts, PointLoad } from "./equation.js";
import { checkResult, takesObject } from "./formula/callback.js";
import { type Expression, native, variable } from "./formula/expression.js";
import { compileKernel } from "./formula/generate.js";
import { barring, type Scope } from "./formula/scope.js";
import { factorExponentials } from "./formula/separate.js";
import { AXES, type ScalarFunction } from "./scalar-function.js";

/** What all fields of an equation share. */
export interface Setting {
  readonly fieldNames: readonly string[];
  readonly domain?: Domain;
  readonly facts?: DomainFacts;
  readonly finalTime: number;
  readonly params: Readonly<Record<string, number>>;
}

/** Whether a datum is a point mass. */
export function isPointMass(data: Data | PointMass): data is PointMass {
  return typeof data === "object" && data?.kind === "pointMass";
}

/** Reads the data of one field in the right scope, and names them in messages. */
export class FieldReader {
  readonly dimension: number;
  /** Everything that has been read. */
  readonly expressions: Expression[] = [];

  constructor(
    readonly field: FieldDescription,
    readonly setting: Setting,
  ) {
    this.dimension = setting.facts?.dimension ?? 0;
  }

  /** "the source", or in a system "the source of v". */
  label(what: string): string {
    return this.setting.fieldNames.length > 1 ? `${what} of ${this.field.name}` : what;
  }

  /** Reads data in space and time, and if `usesFields` in the fields too. */
  read(data: Data, what: string, usesFields = false): Expression {
    const { fieldNames, facts, finalTime, params } = this.setting;
    const reason = "only .reaction() and .advection() may depend on the solution. For diffusion, see also nonlocal().";
    const barred = usesFields ? {} : barring(fieldNames, reason);
    const scope: Scope = {
      dimension: this.dimension,
      fields: fieldNames,
      params,
      barred,
      probes: facts?.probes,
      finalTime,
    };
    const expression = factorExponentials(dataExpression(data, this.label(what), scope), finalTime);
    this.expressions.push(expression);
    return expression;
  }

  /** Reads a function of one number. A formula calls it by the first of `names`, or by another that no parameter has. */
  readUnary(data: number | string | ((value: number) => number), what: string, names: readonly string[]): Expression {
    const label = this.label(what);
    if (typeof data === "function" && !takesObject(data)) {
      return native({ evaluate: (value) => checkResult(data(value), label) }, [variable(names[0])]);
    }
    const { fieldNames } = this.setting;
    const params = Object.fromEntries(Object.entries(this.setting.params).filter(([name]) => name !== names[0]));
    const barred = barring([..."xyzt", ...fieldNames], `it may depend only on ${names[0]} and the parameters.`);
    return dataExpression(data as Data, label, {
      dimension: 0,
      fields: [],
      params,
      barred,
      extra: barring(names, names[0]),
    });
  }

  compile(expression: Expression, what: string): ScalarFunction {
    return compileExpression(expression, this.label(what), this.setting.fieldNames);
  }

  /** The values at the domain's probe points, finite or not. */
  sample(expression: Expression, t: number): Float64Array {
    const coordinates = this.setting.facts?.probes ?? [];
    const values = new Float64Array(coordinates[0]?.length ?? 1);
    if (expression.kind === "number") return values.fill(expression.value);
    compileKernel(expression)({ count: values.length, coordinates, t }, values);
    return values;
  }

  /** Refuses what makes sense only in space, if there is no domain. */
  requireDomain(what: string): void {
    if (this.dimension > 0) return;
    const advice = "Add one, as in .domain(interval(0, 1)), or leave that out for an ordinary differential equation.";
    throw new FractimeError(
      "MISSING_DATA",
      `${capitalized(this.label(what))} needs a domain, but the problem has none. ${advice}`,
    );
  }

  pointLoad(datum: PointMass): PointLoad {
    this.requireDomain("a point mass");
    const [given, needed] = [AXES.filter((axis) => datum[axis] !== undefined), AXES.slice(0, this.dimension)];
    if (given.join() !== needed.join()) {
      const mismatch = `needs the coordinates ${needed.join(", ")} on this domain, but has ${given.join(", ") || "none"}`;
      throw new FractimeError("INVALID_ARGUMENT", `pointMass ${mismatch}.`);
    }
    const point = needed.map((axis) => datum[axis] as number);
    const { domain } = this.setting;
    if (domain?.kind === "box" && domain.bounds.some(([low, high], axis) => point[axis] < low || point[axis] > high)) {
      const box = domain.bounds.map(([low, high]) => `[${low}, ${high}]`).join(" × ");
      throw new FractimeError(
        "OUTSIDE_DOMAIN",
        `The point mass at (${point.join(", ")}) lies outside the domain ${box}.`,
      );
    }
    return { point, mass: datum.mass };
  }
}
