import { quote, suggestion } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { type Expression, number, variable } from "./expression.js";
import { functionNames, isFunctionName } from "./functions.js";

/** The names that a formula or callback may use. */
export interface Scope {
  /** The number of coordinates; 3 by default. */
  readonly dimension?: number;
  /** The fields by index; `["u"]` by default. */
  readonly fields?: readonly string[];
  readonly params?: Readonly<Record<string, number>>;
  /** Further names, each with the variable that it stands for. */
  readonly extra?: Readonly<Record<string, string>>;
  /** Names that exist in the problem but not here, each with the reason. */
  readonly barred?: Readonly<Record<string, string>>;
  /** Points of the domain by axis, and the final time: where callbacks are tried out. */
  readonly probes?: readonly Float64Array[];
  readonly finalTime?: number;
}

/** The Greek letters that may stand for their names. */
export const GREEK: Readonly<Record<string, string>> = {
  α: "alpha",
  β: "beta",
  γ: "gamma",
  δ: "delta",
  ε: "epsilon",
  ζ: "zeta",
  η: "eta",
  θ: "theta",
  κ: "kappa",
  λ: "lambda",
  μ: "mu",
  ν: "nu",
  ξ: "xi",
  ρ: "rho",
  σ: "sigma",
  τ: "tau",
  φ: "phi",
  χ: "chi",
  ψ: "psi",
  ω: "omega",
};

/** One spelling for a name: `alpha` for `α`. */
export function spelledOut(name: string): string {
  return Object.hasOwn(GREEK, name) ? GREEK[name] : name;
}

/** The names under which expressions hold a field, a component of the normal and one of a gradient. */
export const fieldVariable = (index: number): string => `field${index}`;
export const normalVariable = (axis: number): string => `normal${axis}`;
export const gradientVariable = (field: number, axis: number): string => `gradient${field}_${axis}`;

/** What each name of a scope stands for, by its spelled-out form. Later entries shadow earlier ones. */
export function namesOf(scope: Scope): Map<string, Expression> {
  const { dimension = 3, fields = ["u"], params = {}, extra = {}, barred = {} } = scope;
  const names = new Map([
    ["pi", number(Math.PI)],
    ["PI", number(Math.PI)],
    ["e", number(Math.E)],
  ]);
  for (const name of [..."xyz".slice(0, dimension), "t"]) names.set(name, variable(name));
  for (const [index, name] of fields.entries()) names.set(spelledOut(name), variable(fieldVariable(index)));
  for (const name of Object.keys(barred)) names.delete(spelledOut(name));
  for (const [name, meaning] of Object.entries(extra)) names.set(name, variable(meaning));
  for (const [name, value] of Object.entries(params)) names.set(spelledOut(name), number(value));
  return names;
}

function whyUnknown(name: string, scope: Scope): string {
  const { dimension = 3, barred = {} } = scope;
  const reason = Object.entries(barred).find(([key]) => spelledOut(key) === spelledOut(name))?.[1];
  if (reason) return reason;
  if (/^[xyz]$/.test(name)) {
    if (dimension === 0) return "the problem has no domain. Add one, as in .domain(interval(0, 1)).";
    return `the domain has only ${dimension === 1 ? "the coordinate x" : "the coordinates x and y"}.`;
  }
  if (/^(?:u_?[xyzt]{1,4}|du)$/.test(name)) {
    return "a formula cannot hold derivatives of the solution. Use .advection(), .diffusion() or .caputo(); write u*x for a product.";
  }
  const define = `.params({ ${name.slice(0, 40)}: ... })`;
  if (spelledOut(name) === "alpha") {
    return `alpha names the order only where the left side has exactly one non-integer order. Define it with ${define}.`;
  }
  if (isFunctionName(name)) {
    return `that is a function. Write ${name}(x) or ${name}(x)^2, or define a number with ${define}.`;
  }
  const known = [...namesOf(scope).keys()].filter((key) => key !== "PI");
  const letters = [...name];
  const isProduct = letters.length <= 4 && letters.every((letter) => known.includes(spelledOut(letter)));
  const hint = isProduct ? ` Did you mean "${letters.join("*")}"?` : suggestion(name, [...known, ...functionNames()]);
  return `that name is not defined.${hint} The names here are ${known.join(", ")}; add others with .params().`;
}

/** The error for a name that the scope lacks. `user` reads like `The formula "2y" for the source`. */
export function unknownName(user: string, name: string, scope: Scope): FractimeError {
  return new FractimeError("UNKNOWN_NAME", `${user} uses ${quote(name)}, but ${whyUnknown(name, scope)}`);
}

/** The `barred` entry of a scope, for names that share one reason. */
export function barring(names: readonly string[], reason: string): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, reason]));
}
