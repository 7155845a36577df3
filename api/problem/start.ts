import { quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { fingerprint } from "../study/saving/fingerprint.js";
import { isRecord } from "../study/saving/shapes.js";
import { fromJSON as descriptionFromJSON } from "../study/serialize.js";
import { Problem } from "./problem.js";

/**
 * Starts a problem. Given nothing but its orders it is the model problem, D^α u = u_xx on (0, 1) with u(0) = sin πx.
 * @example
 * problem().caputo(0.5).mesh(graded).scheme(alikhanov).solve();
 */
export function problem(): Problem {
  return new Problem({ equation: { fields: [{ name: "u", terms: [], boundary: [] }], params: {} }, method: {} });
}

/** The union of settings that the fields share. Two different values for one of them are refused. */
function shared<Settings extends object>(all: readonly Settings[]): Settings {
  const merged = new Map<string, unknown>();
  for (const [name, value] of all.flatMap((settings) => Object.entries(settings))) {
    if (value === undefined) continue;
    if (merged.has(name) && fingerprint(merged.get(name)) !== fingerprint(value)) {
      const cause = `The fields of a system share one ${name}, but two of them give different ones.`;
      throw new FractimeError("INVALID_ARGUMENT", `${cause} Set it once, on the system.`);
    }
    merged.set(name, value);
  }
  return Object.fromEntries(merged) as Settings;
}

/**
 * Couples fields, each with its own orders and coefficients, through reactions that name each other. The result takes
 * the same domain, method and `solve` calls as a single problem.
 * @example
 * system({
 *   x: problem().caputo(0.7).reaction("1 - 4*x + x^2*y").initial(1.2),
 *   y: problem().caputo(0.7).reaction("3*x - x^2*y").initial(2.8),
 * }).until(5).solve({ tolerance: 1e-10 }).field("x").at();
 */
export function system(problems: Readonly<Record<string, Problem>>): Problem {
  const entries = isRecord(problems) ? Object.entries(problems) : [];
  const isSingle = (given: Problem): boolean =>
    given instanceof Problem && given.description.equation.fields.length === 1;
  if (entries.length === 0 || !entries.every(([, given]) => isSingle(given))) {
    const allowed = "one single problem for each field, as in system({ u: problem()..., v: problem()... })";
    throw new FractimeError("INVALID_ARGUMENT", `system takes ${allowed}, but got ${quote(problems)}.`);
  }
  const equations = entries.map(([, given]) => given.description.equation);
  return new Problem({
    equation: {
      ...shared(equations.map(({ domain, finalTime }) => ({ domain, finalTime }))),
      params: shared(equations.map(({ params }) => params)),
      fields: equations.map(({ fields }, index) => ({ ...fields[0], name: entries[index][0] })),
    },
    method: shared(entries.map(([, given]) => given.description.method)),
  });
}

/**
 * Reads a problem that `toJSON()` wrote, as an object or as text.
 * @example
 * fromJSON(JSON.stringify(problem().caputo(0.5))).solve();
 */
export function fromJSON(json: object | string): Problem {
  return new Problem(descriptionFromJSON(json));
}
