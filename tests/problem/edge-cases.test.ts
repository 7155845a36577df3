import { expect, test } from "vitest";
import { equationLatex, equationText } from "../../api/equation/typeset.js";
import * as api from "../../api/index.js";

const { problem, system, caputo, interval, nonlocal } = api;
const rod = problem().caputo(0.5).domain(interval()).initial("sin(pi*x)");
const middle = (given) => given.solve().at({ x: 0.5 });

test("a parameter can switch off one diffusion term, but not the only one", () => {
  const switched = rod.diffusion("k", { memory: caputo(1) }).params({ k: 0 });
  expect(middle(switched.diffusion(1))).toBe(middle(rod.diffusion(1)));
  expect(() => switched.solve()).toThrow(expect.objectContaining({ code: "NOT_POSITIVE" }));
});

test("the water wave keeps a higher crest without diffusion, and runs without dispersion", () => {
  const crest = (changes) =>
    api
      .paper("water-wave")
      .example("ex4")
      .measure({ T: 2, steps: 10, cells: 50, ...changes }).crest;
  expect(crest({ diffusion: 0 })).toBeGreaterThan(crest({}));
  expect(crest({ dispersion: 0 })).toBeLessThan(3);
});

test.each(
  [api.fem, api.finiteDifference, api.legendre, api.mixed, api.finiteVolume].map((space) => [String(space), space]),
)("with %s, an immobile field is not held at 0 on the boundary", (_, space) => {
  const immobile = problem().caputo(1).reaction("-v").initial(1);
  const solution = system({ u: rod.diffusion(1), v: immobile })
    .space(space)
    .solve();
  expect(solution.field("v").at({ x: 0 })).toBeCloseTo(Math.exp(-1), 4);
  expect(solution.field("u").at({ x: 0 })).toBeCloseTo(0, 10);
});

test("a function of one number may take it as a member", () => {
  expect(middle(rod.diffusion(nonlocal(({ s }) => 3 + s)))).toBeCloseTo(middle(rod.diffusion(nonlocal("3 + s"))), 10);
  expect(middle(problem().distributed(({ order }) => order))).toBeCloseTo(middle(problem().distributed("order")), 10);
});

test("a condition that was not called says so", () => {
  expect(() => rod.boundary(api.neumann)).toThrow(/Write the call/);
});

test("a display tells the sources of a system apart, and brackets a memory", () => {
  const terms = [
    { kind: "caputo", order: 1, coefficient: 1 },
    { kind: "diffusion", coefficient: 1, memory: { kind: "riemannLiouville", order: 0.5 } },
  ];
  const description = { params: {}, fields: ["u", "v"].map((name) => ({ name, terms, boundary: [], exact: "t" })) };
  expect(equationText(description)).toContain("v_t = Δ(D_RL^0.5 v) + f_v");
  expect(equationLatex(description)).toContain("\\Delta \\left(\\,{}^{\\mathrm{RL}}\\!D_t^{0.5} u\\right) + f_{u}");
});
