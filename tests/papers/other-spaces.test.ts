import { describe, expect, test } from "vitest";
import { alikhanov, dg, gamma, l1, paper, problem, uniform } from "../../api/index.js";
import { recentValues } from "../../api/papers/framework/recent.js";

const expectNear = (value, target, share) => expect(Math.abs(value / target - 1)).toBeLessThan(share);

describe("the shift of alikhanov", () => {
  const relaxation = problem()
    .reaction("-u")
    .initial(1)
    .mesh(uniform({ steps: 8 }))
    .scheme(alikhanov);

  test("is 1 − α/2 for one order, and absent under a scheme without one", () => {
    expect(relaxation.caputo(0.6).solve().stats.shift).toBe(0.7);
    expect(relaxation.caputo(0.6).scheme(l1).solve().stats).not.toHaveProperty("shift");
  });

  test("solves the equation of Gao, Alikhanov and Sun for several orders", () => {
    const { shift } = relaxation.caputo(0.9).caputo(0.2, 3).solve().stats;
    const term = (order) => (8 ** (order - 2) / gamma(3 - order)) * shift ** (1 - order) * (shift - 1 + order / 2);
    expectNear(term(0.9), -3 * term(0.2), 1e-10);
  });
});

// The targets come from a separate implementation of each method, and have four digits.
describe("quantities that no table lists", () => {
  test("distributed-h1-mixed: the true errors", () => {
    const { pL2, uL2 } = paper("distributed-h1-mixed")
      .example("ex1")
      .measure({ orderIntervals: 500, steps: 5, cells: 500 });
    expectNear(pL2, 3.552e-4, 1e-3);
    expectNear(uL2, 1.344e-3, 1e-3);
  });

  test.each([
    ["ex3", {}, 0.3459],
    ["ex4", {}, 0.3206],
    ["ex4", { fluxBoundary: "natural" }, 0.3788],
    ["ex4", { viscosity: 10 }, 0.8556],
  ])("water-wave: the crest of %s with %o", (id, params, height) => {
    expectNear(paper("water-wave").example(id).measure(params, ["crest"]).crest, height, 1e-3);
  });

  test.each([1, 2, 3])("weak-galerkin: degree %i keeps its orders with hanging nodes", (degree) => {
    // The solution is quadratic in time, so this scheme leaves only the error in space.
    const [coarse, fine] = [4, 8].map((cells) =>
      paper("weak-galerkin")
        .example("ex1")
        .problem({ mesh: "hanging", degree, cells, steps: 2 })
        .scheme(dg({ degree: 2 }))
        .solve(),
    );
    const order = (options) => Math.log2(coarse.error(options) / fine.error(options));
    expect(Math.abs(order({ norm: "L2" }) - degree - 1)).toBeLessThan(0.15);
    expect(Math.abs(order({ norm: "H1semi", against: "interpolant" }) - degree)).toBeLessThan(0.15);
  });
});

test.each([
  ["weak-galerkin", { mesh: "hanging", cells: 3 }, /even number of cells/],
  ["weak-galerkin", { mesh: "graded" }, /"uniform"/],
  ["finite-volume-dg", { degree: 2 }, /degree must be 1/],
  ["finite-volume-dg", { sampleCells: 2.5 }, /sampleCells must be a whole number/],
])("%s refuses %o", (key, params, message) => {
  expect(() => paper(key).example("ex1").measure(params)).toThrow(message);
});

test("reference runs are shared, and the one unused for longest is dropped", () => {
  const [store, computed] = [recentValues(2), []];
  for (const key of "abacab") store(key, () => computed.push(key));
  expect(computed.join("")).toBe("abcb");
});
