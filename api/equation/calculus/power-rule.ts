import { gamma } from "../../numerics/special.js";
import {
  call,
  dependsOn,
  type Expression,
  factorsOf,
  isNumber,
  isTime,
  number,
  power,
  product,
  snap,
  splitPower,
  subtract,
  sum,
  variable,
} from "../formula/expression.js";

/** A derivative whose order may be a variable. `taylor` is how many Taylor terms it removes first: 0 unless Caputo. */
export interface Operator {
  readonly order: Expression;
  readonly taylor: number;
  /** An upper bound on the order. */
  readonly ceiling: number;
}

/** Splits c · t^p · rest, where c does not depend on t. */
function splitMonomial(term: Expression): { fixed: Expression; exponent: number; rest: Expression[] } {
  const moving = factorsOf(term).filter((factor) => dependsOn(factor, "t"));
  const ofTime = moving.find((factor) => isTime(splitPower(factor)[0]));
  return {
    fixed: product(factorsOf(term).filter((factor) => !moving.includes(factor))),
    exponent: ofTime ? splitPower(ofTime)[1] : 0,
    rest: moving.filter((factor) => factor !== ofTime),
  };
}

/**
 * The derivative of c t^p and of c t^(β−1) E_{a,β}(λ t^a), or undefined for any other term:
 * D t^p = Γ(p+1)/Γ(p+1−order) t^(p−order), and term by term D t^(β−1) E_{a,β}(λ t^a) = t^(β−1−order) E_{a,β−order}(λ t^a).
 */
export function closedForm(term: Expression, operator: Operator): Expression | undefined {
  const { fixed, exponent, rest } = splitMonomial(term);
  const lowered = subtract(number(exponent), operator.order);
  const shifted = lowered.kind === "number" ? number(snap(lowered.value) + 1) : sum([lowered, number(1)]);
  const isAdmissible = exponent > operator.taylor - 1;
  const isRemoved = !isAdmissible && Number.isInteger(exponent) && exponent >= 0;
  const remaining = product([fixed, power(variable("t"), lowered)]);
  if (rest.length === 0) {
    if (isRemoved) return number(0);
    if (!isAdmissible || exponent > 150) return undefined;
    return product([number(gamma(exponent + 1)), call("reciprocalGamma", shifted), remaining]);
  }
  if (rest.length > 1 || rest[0].name !== "ml") return undefined;
  const [z, alpha, beta, third] = rest[0].args;
  const argument = splitMonomial(z);
  const matches = (e: Expression, value: number): boolean => e.kind === "number" && snap(e.value - value) === 0;
  if (argument.rest.length > 0 || !matches(alpha, argument.exponent) || !matches(beta, exponent + 1)) return undefined;
  if (isAdmissible) return product([remaining, call("ml", z, alpha, shifted, third)]);
  if (!isRemoved || !isNumber(third, 1)) return undefined;
  // E_{a,β}(z) = 1/Γ(β) + z E_{a,a+β}(z), and Caputo's derivative removes the first term.
  const tail = call("ml", z, alpha, sum([alpha, beta]), third);
  return closedForm(product([fixed, power(variable("t"), number(exponent)), z, tail]), operator);
}
