import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as api from "../../api/index.js";
import { fromJSON, toJSON } from "../../api/study/serialize.js";
import { refusal } from "./support.js";

const { problem } = api;
const fixture = readFileSync(new URL("fixtures/problem-v1.json", import.meta.url), "utf8");
const seeded = { seed: 8, numRuns: 200 };

const number = fc.double({ min: 0.01, max: 9, noNaN: true });
const order = fc.oneof(fc.double({ min: 0.01, max: 1, noNaN: true }), fc.constant("k / 10"));
const data = fc.oneof(number, fc.constantFrom("k * x", "sin(π x) + t", "x < 0.5 ? 1 : 2"));
const memory = fc.option(order.map(api.riemannLiouville), { nil: undefined });
const steps = fc.integer({ min: 2, max: 1000 });
const call = (name, ...args) => fc.tuple(...args).map((values) => (p) => p[name](...values));
const triangle = api.meshFrom({
  nodes: [
    [0, 0],
    [1, 0],
    [0, 1],
  ],
  cells: [[0, 1, 2]],
});
const calls = fc.oneof(
  call("caputo", order, number),
  call("riemannLiouville", order),
  call(
    "distributed",
    fc.constant("gamma(3 - order)"),
    fc.record({ orders: fc.constant([0, 1]), nodes: fc.integer({ min: 2, max: 9 }) }),
  ),
  call(
    "diffusion",
    fc.oneof(
      data,
      fc.constant([
        [2, "x"],
        ["x", 2],
      ]),
    ),
    fc.record({ memory }),
  ),
  call("diffusion", fc.constant(api.nonlocal("3 + sin(s)", { of: "energy" }))),
  call("absorption", data, fc.record({ memory })),
  call("drift", fc.oneof(data, fc.tuple(data, data))),
  ...["advection", "biharmonic", "reaction", "source", "exact"].map((name) => call(name, data)),
  call(
    "initial",
    fc.oneof(
      data,
      number.map((x) => api.pointMass({ x })),
    ),
  ),
  call(
    "boundary",
    fc.oneof(
      data.map((g) => api.neumann(g)),
      data.map((g) => api.robin(1, g)),
      fc.constant(api.zeroFlux),
    ),
    fc.constantFrom("left", undefined),
  ),
  call("domain", fc.constantFrom(api.interval(-1, 2), api.rectangle(), api.box(), triangle)),
  call("until", number),
  call(
    "mesh",
    fc.oneof(
      steps.map((n) => api.graded({ steps: n, grading: 2 })),
      number.map((t) => api.points([0, t, 10])),
    ),
  ),
  call("scheme", fc.constantFrom(api.l1, api.dg({ degree: 2 }), api.btTheta({ theta: [0.1, 0.2] }))),
  call(
    "space",
    fc.oneof(
      steps.map((cells) => api.fem({ cells, degree: 2 })),
      fc.constant(api.legendre),
    ),
  ),
  call("nonlinear", fc.constantFrom(api.newton, api.twoGrid({ cells: 4 }), api.extrapolated({ of: "argument" }))),
);
const problems = fc
  .array(calls, { maxLength: 12 })
  .map((chain) => chain.reduce((p, step) => step(p), problem().params({ k: 2 })));

test("any problem comes back from its text as it was", () => {
  fc.assert(
    fc.property(problems, (p) => {
      const restored = fromJSON(JSON.stringify(p));
      expect(restored.equation).toEqual(JSON.parse(JSON.stringify(p.description.equation)));
      const labels = (method) =>
        Object.entries(method)
          .map(([kind, part]) => `${kind} ${part}`)
          .sort();
      expect(labels(restored.method)).toEqual(labels(p.description.method));
      expect(toJSON(restored)).toEqual(p.toJSON());
    }),
    seeded,
  );
});

test("a file of version 1 is read, solves as the problem it was written from, and is written alike", () => {
  const original = problem()
    .caputo("beta")
    .params({ beta: 0.4 })
    .domain(api.interval(0, 2))
    .diffusion("1 + x")
    .reaction("u*(1-u)")
    .boundary(api.neumann(), "right")
    .exact("(1 + t^beta) * sin(x)")
    .until(0.5)
    .mesh(api.graded({ steps: 8, grading: 3 }))
    .scheme(api.l1)
    .space(api.fem({ degree: 2, cells: 4 }));
  expect(api.fromJSON(fixture).solve().error()).toBe(original.solve().error());
  expect(original.toJSON()).toEqual(JSON.parse(fixture));
});

function pathsIn(value, path = []) {
  const inner =
    typeof value === "object" ? Object.keys(value).flatMap((key) => pathsIn(value[key], [...path, key])) : [];
  return path.length > 0 ? [path, ...inner] : inner;
}

test("a damaged file is refused with a FractimeError, or read as exactly what it says", () => {
  const damage = fc.property(
    fc.constantFrom(...pathsIn(JSON.parse(fixture))),
    fc.jsonValue({ maxDepth: 2 }),
    (path, value) => {
      const saved = JSON.parse(fixture);
      path.slice(0, -1).reduce((parent, key) => parent[key], saved)[path.at(-1)] = value;
      let restored: ReturnType<typeof fromJSON>;
      try {
        restored = fromJSON(saved);
      } catch (error) {
        return void expect(error).toBeInstanceOf(api.FractimeError);
      }
      expect(toJSON(restored)).toEqual(saved);
    },
  );
  fc.assert(damage, { ...seeded, numRuns: 1000 });
});

test.each([
  [fixture.replace('"version": 1', '"version": 2'), /version 2/],
  [fixture.slice(0, 100), /is not JSON/],
  ["[]", /takes what toJSON\(\) gave/],
  [fixture.replace('"finalTime"', '"finaltime"'), /Did you mean "finalTime"/],
  [fixture.replace('"beta": 0.4', '"__proto__": { "beta": 0.4 }'), /__proto__/],
  [fixture.replace('"l1"', '"constructor"'), /unknown scheme "constructor"/],
  [fixture.replace('"diffusion"', '"toString"'), /terms\[1\].kind must be/],
  [fixture.replace('"steps": 8', '"steps": -8'), /steps must be/],
  [fixture.replace('"steps": 8', `"steps": ${"[".repeat(1e5)}${"]".repeat(1e5)}`), /options.steps/],
])("refusal %#", async (text, pattern) => {
  expect((await refusal(() => fromJSON(text))).message).toMatch(pattern);
});

test("a callback is refused, not dropped", async () => {
  const error = await refusal(() =>
    JSON.stringify(
      problem()
        .caputo(0.5)
        .initial(({ x }) => x),
    ),
  );
  expect(error).toMatchObject({
    code: "NOT_SERIALIZABLE",
    message: expect.stringContaining("initial[0] is a callback"),
  });
});
