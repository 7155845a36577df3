import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import type { Variables } from "../description.js";
import { type Expression, native, number } from "./expression.js";
import type { Numeric } from "./functions.js";
import { GREEK, namesOf, type Scope, spelledOut, unknownName } from "./scope.js";

type Callback = (variables: Variables) => number;

/** Fractions of the final time, and values of the fields, at which a callback is tried out. */
const PROBE_TIMES = [0.5, 1e-6, 0.03, 0.2, 0.8, 1];
const PROBE_FIELDS = [0.4, 0, -0.7, 2.5, 0.9];
const PROBE_COUNT = 12;

/** Returns the result of a user's function if it is a number. */
export function checkResult(result: unknown, label: string): number {
  if (typeof result === "number") return result;
  const hint = result === undefined ? " A body in braces needs a return." : "";
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `The callback for ${label} must return a number, but returned ${quote(result)}.${hint}`,
  );
}

/** Whether a callback reads members of its argument, rather than using it as a number. */
export function takesObject(callback: (argument: never) => unknown): boolean {
  let readsMember = false;
  const get = (_: object, name: string | symbol): unknown => {
    if (name === Symbol.toPrimitive) return () => 0.5;
    readsMember ||= typeof name === "string" && !(name in Number.prototype);
    return 0.5;
  };
  try {
    callback(new Proxy({}, { get }) as never);
  } catch {
    // A callback that checks for a number refuses the stand-in, which answers the question too.
  }
  return readsMember;
}

function wrongSignature(label: string): FractimeError {
  const advice = "Write ({ x, t }) => x * t, not (x, t) => x * t.";
  return new FractimeError(
    "INVALID_ARGUMENT",
    `The callback for ${label} receives one object that holds the variables. ${advice}`,
  );
}

function probeValue(meaning: Expression, trial: number, scope: Scope): number {
  if (meaning.kind === "number") return meaning.value;
  if (meaning.name === "t") return PROBE_TIMES[trial % PROBE_TIMES.length] * (scope.finalTime ?? 1);
  const axis = "xyz".indexOf(meaning.name);
  if (axis < 0) return PROBE_FIELDS[trial % PROBE_FIELDS.length];
  const probes = scope.probes?.[axis];
  return probes ? probes[trial % probes.length] : ((trial + 1) * 0.618 * (axis + 1)) % 1;
}

/** The names that a callback reads when tried out or that its text shows as members, and the values it gave. */
function tryOut(
  callback: Callback,
  label: string,
  scope: Scope,
): { read: Map<string, Expression>; results: Set<number> } {
  const names = namesOf(scope);
  const read = new Map<string, Expression>();
  const results = new Set<number>();
  for (let trial = 0; trial < PROBE_COUNT; trial++) {
    let misuse: FractimeError | undefined;
    const get = (_: object, name: string | symbol): number => {
      const meaning = typeof name === "string" ? names.get(spelledOut(name)) : undefined;
      if (typeof name === "string" && meaning) {
        read.set(name, meaning);
        return probeValue(meaning, trial, scope);
      }
      if (name === Symbol.toPrimitive) misuse = wrongSignature(label);
      else if (typeof name === "string" && name !== "toJSON") {
        misuse ??= unknownName(`The callback for ${label}`, name, scope);
      }
      return undefined as never;
    };
    let result: unknown = Number.NaN;
    try {
      result = callback(new Proxy(Object.fromEntries(names), { get }) as unknown as Variables);
    } catch {
      // A trial value may be one that the callback rightly refuses. A real fault shows again in the solve.
    }
    if (misuse) throw misuse;
    results.add(checkResult(result, label));
  }
  for (const [, name] of String(callback).matchAll(/\.([\p{L}_][\p{L}\d_]*)/gu)) {
    const meaning = names.get(spelledOut(name));
    if (meaning?.kind === "variable") read.set(name, meaning);
  }
  return { read, results };
}

/** What a callback inherits: the parameters, and a refusal for each variable that it was not expected to read. */
function guards(label: string, scope: Scope, expected: readonly string[]): object {
  const names = namesOf(scope);
  const prototype = {};
  for (const name of new Set([...names.keys(), ...Object.keys({ ...scope.barred, ...GREEK }), ..."xyztu"])) {
    if (expected.includes(name)) continue;
    const meaning = names.get(spelledOut(name));
    const get = (): number => {
      if (meaning?.kind === "number") return meaning.value;
      if (!meaning) throw unknownName(`The callback for ${label}`, name, scope);
      const cause = `reads ${name} only now and then, and was taken not to depend on it`;
      throw new FractimeError(
        "INVALID_ARGUMENT",
        `The callback for ${label} ${cause}. Name it in the argument: ({ ${name} }) => ...`,
      );
    };
    Object.defineProperty(prototype, name, { get });
  }
  return prototype;
}

const callers = new Map<
  string,
  (callback: Callback, prototype: object, check: (result: unknown) => number) => Numeric
>();

/** A function of positional values that hands them to the callback as members, at the cost of a plain call. */
function positional(callback: Callback, label: string, scope: Scope, names: readonly string[]): Numeric {
  const values = names.map((_, index) => `a${index}`);
  const members = names.map((name, index) => `this[${JSON.stringify(name)}] = a${index};`);
  const source = `function Variables(${values}) { ${members.join(" ")} }
    Variables.prototype = prototype;
    return (${values}) => check(callback(new Variables(${values})));`;
  const caller = callers.get(source) ?? (new Function("callback", "prototype", "check", source) as never);
  callers.set(source, caller);
  return caller(callback, guards(label, scope, names), (result) => checkResult(result, label));
}

/** The extent of a variable, which sets the step of differences. That of t is 0, so that its step is relative. */
function extent(meaning: Expression, scope: Scope): number {
  const probes = scope.probes?.["xyz".indexOf(meaning.name)];
  if (probes && meaning.kind === "variable") return Math.max(...probes) - Math.min(...probes);
  return meaning.name === "t" ? 0 : 0.1;
}

/** A callback as an expression in just the variables that it reads. Reading another one later is an error. */
export function callbackExpression(callback: Callback, label: string, scope: Scope): Expression {
  if (callback.length > 1) throw wrongSignature(label);
  const { read, results } = tryOut(callback, label, scope);
  if (![...read.values()].some((meaning) => meaning.kind === "variable")) {
    const [first] = results;
    if (results.size === 1 && Number.isFinite(first)) return number(first);
    // It reads nothing and yet varies, like random noise, so it is called at every place and time.
    for (const [name, meaning] of namesOf(scope)) if (/^[xyzt]$/.test(meaning.name)) read.set(name, meaning);
  }
  const args = [...read.values()];
  const evaluate = positional(callback, label, scope, [...read.keys()]);
  return native({ evaluate, scales: args.map((meaning) => extent(meaning, scope)) }, args);
}
