import { expect, test } from "vitest";
import * as api from "../../api/index.js";

const { stability, btTheta, bnTheta, bdf, problem, uniform } = api;

test.each(
  [
    [btTheta({ theta: 0.2 }), 0.5, "derivative", 135],
    [btTheta({ theta: 0.5 }), 0.5, "integral", 135],
    [bnTheta({ theta: 0.7 }), 2 / 3, "integral", 114.5],
    [bnTheta({ theta: -10 }), 0.1, "integral", 161.1],
    [bnTheta({ theta: 0.9 }), 2 / 3, "integral", 0],
    [bnTheta({ theta: 1 }), 0.9, "integral", 0],
    [bnTheta({ theta: 0.7501 }), 2 / 3, "integral", 0],
    [bnTheta({ theta: 0.75 }), 2 / 3, "integral", 90],
    [bnTheta({ theta: 1 }), 0.5, "integral", 135],
    [bnTheta({ theta: -1 }), 0.8, "derivative", 0],
    [bdf({ order: 4 }), 1, "derivative", 73.35],
    [bdf({ order: 6 }), 0.5, "derivative", 180 - (180 - 17.84) / 2],
    [api.l1, 0.5, "derivative", 135],
    [api.alikhanov, 0.8, "derivative", 108],
    [api.weightedAverage({ weight: 1 }), 0.5, "derivative", 0],
  ].map(([scheme, ...rest]) => [String(scheme), ...rest, scheme]),
)("%s at order %d (%s) has the angle %d", (_, order, form, angle, scheme) => {
  expect(Math.abs(stability(scheme, { order, form }).angle - angle)).toBeLessThan(0.1);
});

test("a measured boundary meets the real axis where the symbol says", () => {
  const { re } = stability(api.fractionalCrankNicolson, { order: 0.5 }).boundary;
  expect(Math.max(...re)).toBeCloseTo(Math.SQRT2 / 0.5, 4);
});

test("wsgd for u_t is drawn as solve() steps it", () => {
  // At z = −1 the symbol is 4 (1 − θ)/(1 − 2θ).
  expect(Math.max(...stability(api.wsgd({ theta: 0.3 }), { order: 1 }).boundary.re)).toBeCloseTo(7, 6);
});

test("a chart tells orders apart, and refuses an empty window", () => {
  const [low, high] = [0.3, 0.8].map((order) => stability(btTheta, { order }));
  expect(JSON.stringify(low.plot({ with: [high] }).spec)).toContain('["btTheta at order 0.3","btTheta at order 0.8"]');
  expect(() => low.plot({ re: [2, 1] })).toThrow(/re must be two increasing numbers/);
});

test("the weighted average warns exactly when its stability number exceeds 1, and still runs", () => {
  const [steps, cells, stepSize] = [1500, 50, 0.001];
  const run = (number) => {
    const width = Math.sqrt((2 ** 1.5 * Math.sqrt(stepSize)) / (number - Math.sqrt(stepSize / 2)));
    const memory = api.riemannLiouville(0.5);
    return problem()
      .caputo(1)
      .domain(api.interval(0, cells * width))
      .diffusion(1, { memory })
      .absorption(1, { memory })
      .initial(api.pointMass({ x: 25 * width, mass: width }))
      .until(steps * stepSize)
      .mesh(uniform({ steps }))
      .scheme(api.weightedAverage({ weight: 1 }))
      .space(api.finiteDifference({ cells }))
      .solve();
  };
  const [stable, unstable] = [run(0.97), run(1.03)];
  expect(stable.warnings).toEqual([]);
  expect(Math.max(...stable.values().map(Math.abs))).toBeLessThan(0.1);
  expect(unstable.warnings.join()).toMatch(/unstable.*1\.0[23]/);
  expect(Math.max(...unstable.values().map(Math.abs))).toBeGreaterThan(1e15);
});
