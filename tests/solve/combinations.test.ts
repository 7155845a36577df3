import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { FractimeError, graded, interval, problem, rectangle, uniform } from "../../api/index.js";
import { SCHEMES, SPACES } from "../../api/solve/catalog.js";
import { combinationTables } from "./combination-tables.js";

const base = problem().diffusion("1 + x/2").reaction("-u^2");
const equations = {
  "subdiffusion in 1D": base.caputo(0.6).domain(interval()).exact("(1 + t^3) * cos(2*x)"),
  "subdiffusion in 2D": base.caputo(0.6).domain(rectangle()).exact("(1 + t^3) * cos(2*x) * exp(y/2)"),
  "a wave in 1D": base.caputo(1.4).domain(interval()).exact("(1 + t + t^4) * cos(2*x)"),
};

/** The only pairs that may be refused, each for a mathematical reason. */
const refusals = [
  { when: (name, scheme) => name.includes("subdiffusion") && scheme === "h2n2", reason: /initial velocity/ },
  {
    when: (name, scheme) => name.includes("wave") && /^(fractionalCrank|weighted)/.test(scheme),
    reason: /orders up to 1/,
  },
  { when: (name, _, space) => name.includes("2D") && space === "h1Mixed", reason: /interval/ },
];

describe.each(Object.entries(equations))("%s", (name, equation) => {
  const pairs = SCHEMES.flatMap((scheme) => SPACES.map((space) => [scheme.name, space.name, scheme, space]));
  test.each(pairs)("%s with %s", (schemeName, spaceName, scheme, space) => {
    const error = (level) => {
      const mesh = (scheme.needsUniformMesh ? uniform : graded({ grading: 1.2 }))({ steps: 8 * level });
      const sized =
        spaceName === "legendre"
          ? space({ degree: 4 + 2 * level })
          : space({ cells: (name.includes("2D") ? 4 : 16) * level });
      return equation.scheme(scheme).mesh(mesh).space(sized).solve().error({ over: "final" });
    };
    const refusal = refusals.find(({ when }) => when(name, schemeName, spaceName));
    if (refusal) {
      expect(() => error(1)).toThrow(FractimeError);
      expect(() => error(1)).toThrow(refusal.reason);
      return;
    }
    // Steps and cells are refined together, so the order lies between the scheme's and the space's.
    const [coarse, fine] = [error(1), error(3)];
    const order = Math.log(coarse / fine) / Math.log(3);
    expect(order).toBeGreaterThan(Math.min(scheme.rate([name.includes("wave") ? 1.4 : 0.6]), 2) - 0.35);
    expect(order).toBeLessThan(3.4);
    expect(fine).toBeLessThan(0.1);
  });
});

test("the manual shows what the declarations say", () => {
  expect(readFileSync(new URL("../../docs/methods.md", import.meta.url), "utf8")).toContain(combinationTables());
});
