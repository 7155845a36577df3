import { checkNumber } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { timeDerivative } from "./calculus/time-derivative.js";
import { dataExpression, finiteFunction } from "./compile.js";
import type { DerivativeKind, Variables } from "./description.js";
import { checkResult, takesObject } from "./formula/callback.js";
import { native, variable } from "./formula/expression.js";
import { barring } from "./formula/scope.js";

/** A function of time: a number, a formula in t, or a callback written as `t => ...` or `({ t }) => ...`. */
export type FunctionOfTime = number | string | ((t: number) => number) | ((variables: Variables) => number);

/** The Caputo or Riemann-Liouville derivative of f from 0, of any real order; a negative order integrates. */
export function differentiateInTime(
  kind: DerivativeKind,
  order: number,
  f: FunctionOfTime,
  params: Readonly<Record<string, number>> = {},
): (t: number) => number {
  checkNumber(`${kind}: the order`, order, { min: -100, max: 20 });
  const label = "the function of time";
  const barred = barring([..."xyzu"], "it must be a function of t alone.");
  const expression =
    typeof f === "function" && !takesObject(f)
      ? native({ evaluate: (t) => checkResult((f as (t: number) => number)(t), label) }, [variable("t")])
      : dataExpression(f as string, label, { dimension: 0, fields: [], barred, params: { alpha: order, ...params } });
  const derivative = finiteFunction(timeDerivative(kind, order, expression), "t", `${kind}(${order}) of the function`);
  return (t) => {
    checkNumber(`${kind}: the time`, t, { min: 0 });
    try {
      return derivative(t);
    } catch (error) {
      if (!(error instanceof FractimeError && error.code === "NOT_FINITE")) throw error;
      const start =
        kind === "caputo" && order > 0
          ? `it and its derivatives below order ${order} are finite at 0`
          : "it is integrable at 0";
      const advice = `Check that the function is finite on (0, ${t}], and that ${start}.`;
      throw new FractimeError(
        "NOT_FINITE",
        `${kind}(${order}) of the function has no finite value at t = ${t}. ${advice}`,
      );
    }
  };
}
