import { expect, test } from "vitest";
import {
  fem,
  finiteVolume,
  fromJSON,
  l1,
  meshFrom,
  mixed,
  points,
  problem,
  rectangle,
  system,
  uniform,
  weakGalerkin,
} from "../../api/index.js";
import { refusal } from "./support.js";

// biome-ignore format: a table
const nodes = [[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0.5]];
// biome-ignore format: a table
const cells = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];
const square = meshFrom({ nodes, cells });
const onSquare = problem()
  .caputo(0.5)
  .domain(square)
  .diffusion(1)
  .mesh(uniform({ steps: 2 }))
  .scheme(l1);
/** L1 is exact in time for it. */
const known = onSquare.exact("(1 + t) * sin(x + 2*y)");
const unknown = onSquare.initial(0).source("t * sin(pi*x) * sin(pi*y)");

test.each([
  ["an exact solution", known, { refine: [1, 2, 3] }, 2],
  ["the H1 norm, from the mesh itself", known, { refine: [0, 2, 3], norm: "H1" }, 1],
  ["quadratic elements", known, { refine: [1, 2, 3], degree: 2 }, 3],
  ["weak Galerkin elements", known.space(weakGalerkin), { refine: [1, 2, 3] }, 2],
  ["steps as well", known, { refine: [1, 2, 3], steps: [2, 8, 32] }, 2],
  ["successive meshes", unknown, { refine: [2, 3, 4] }, 2],
  ["a reference run", unknown, { refine: [1, 2, 3], reference: { refine: 5 } }, 2],
  ["a built-in domain", known.domain(rectangle()), { refine: [0, 1, 2], cells: 4 }, 2],
])("refine gives the order in h with %s", (_, p, options, order) => {
  const { rows, warnings } = p.convergence(options);
  expect(rows[2].expected).toBeCloseTo(order, 12);
  expect(Math.abs(rows[2].order - order)).toBeLessThan(0.12);
  expect(warnings).toEqual([]);
});

test("a table over refine is charted, and set in LaTeX by series", async () => {
  const table = known.convergence({ refine: [0, 1], degree: 1, norm: ["L2", "H1"] });
  expect(await table.plot().toSVG()).toContain("refine");
  expect(table.toLatex()).toContain("multicolumn");
});

test("no order is expected of an unknown solution at a re-entrant corner", () => {
  const notched = meshFrom({ nodes, cells: cells.slice(1) });
  expect(unknown.domain(notched).convergence({ refine: [1, 2] }).rows[1].expected).toBeNull();
});

test("a given mesh or reference that is too coarse is warned of", () => {
  const inTime = onSquare
    .exact("t^2 * sin(x + 2*y)")
    .space(mixed)
    .convergence({ steps: [16, 32] });
  expect(inTime.warnings).toEqual([expect.stringMatching(/spatial error.*refine = 0/)]);
  const { warnings } = unknown.convergence({ refine: [2, 3], reference: { refine: 4 } });
  expect(warnings).toEqual([expect.stringMatching(/reference is too coarse.*refine = 4/)]);
});

test("compare keeps refine for each space, and counts the error in space on a given mesh", () => {
  const coarse = unknown.space(fem({ refine: 1 }));
  const { rows } = coarse.compare({ space: [fem, finiteVolume] });
  const reference = unknown
    .space(fem({ refine: 2 }))
    .mesh(uniform({ steps: 4 }))
    .solve();
  expect(rows[0].error / coarse.solve().error({ reference })).toBeCloseTo(1, 9);
});

test("compare doubles a refined weak Galerkin mesh once", () => {
  const on = (count) => unknown.domain(rectangle()).space(weakGalerkin({ cells: count, refine: 1 }));
  const reference = on(4)
    .mesh(uniform({ steps: 4 }))
    .solve();
  expect(on(2).compare({ scheme: [l1] }).rows[0].error / on(2).solve().error({ reference })).toBeCloseTo(1, 9);
});

test("the highest degree on a given mesh is compared with a finer mesh", () => {
  const { rows } = unknown.space(fem({ refine: 1 })).convergence({ degree: [2, 3] });
  expect(rows[1].error).toBeLessThan(rows[0].error / 3);
});

test("a saved mesh with a cell of no known shape is refused", async () => {
  const saved = JSON.parse(JSON.stringify(known));
  saved.equation.domain.cells[0] = [0, 1, 2, 3, 4];
  expect((await refusal(() => fromJSON(saved).solve())).message).toMatch(/cells\[0\]/);
});

test("a system refuses time meshes that differ only in a late point", async () => {
  const field = (last) =>
    problem()
      .caputo(0.5)
      .initial(1)
      .mesh(points([0, 1, 2, 3, 4, 5, 6, last]));
  expect((await refusal(() => system({ u: field(7), v: field(8) }))).message).toMatch(/share one mesh/);
  expect(
    system({ u: field(7), v: field(7) })
      .solve()
      .times.at(-1),
  ).toBe(7);
});
