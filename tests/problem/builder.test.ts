import { describe, expect, test } from "vitest";
import * as api from "../../api/index.js";

const { problem, system, caputo, riemannLiouville, gamma, graded, interval, defineScheme, uniform } = api;

test("calls leave earlier problems and their arguments' owners alone", () => {
  const params = { k: 2 };
  const base = problem().caputo(0.5).reaction("-k*u").initial(1).params(params);
  const before = base.solve().at();
  params.k = 5;
  base
    .until(3)
    .reaction("u")
    .mesh(graded({ steps: 4 }));
  expect(base.solve().at()).toBe(before);
});

test("calls come in any order, and terms add up", () => {
  const one = problem().caputo(0.5).domain(interval()).diffusion(2).initial("x*(1-x)").scheme(api.l1);
  const other = problem()
    .scheme(api.l1)
    .initial("x*(1-x)")
    .diffusion(1)
    .caputo(0.5, 0.5)
    .diffusion(1)
    .caputo(0.5, 0.5)
    .domain(interval());
  expect(other.solve().at({ x: 0.3 })).toBeCloseTo(one.solve().at({ x: 0.3 }), 12);
});

test("a system takes settings from its fields and refuses conflicts", () => {
  const u = problem().caputo(1).reaction("v").initial(0).until(2);
  const v = problem().caputo(1).reaction("-u").initial(1);
  expect(system({ u, v }).solve({ tolerance: 1e-9 }).field("u").at()).toBeCloseTo(Math.sin(2), 8);
  expect(() => system({ u, v: v.until(3) })).toThrow(/share one finalTime/);
  expect(() => system({ u, v }).reaction("u")).toThrow(/belongs to one field/);
});

test("a problem shows its equation and method, or why it is not ready", () => {
  expect(String(problem().caputo(0.5))).toMatch(/model problem[\s\S]*alikhanov/i);
  expect(String(problem().caputo(0.5).absorption(1))).toMatch(/Not ready to solve/);
});

describe("derivatives", () => {
  const times = (steps) => Array.from({ length: steps + 1 }, (_, n) => n / steps);

  test("of formulas", () => {
    expect(caputo(0.9).of("t").at(0.6)).toBeCloseTo(0.99879061078454, 12);
    expect(riemannLiouville(-0.5).of("t^2 - 1").at(1)).toBeCloseTo(-0.526576944644573, 12);
  });

  test.each(
    [
      [caputo(0.5), undefined, 1.5],
      [riemannLiouville(0.5), undefined, 1.5],
      [riemannLiouville(-0.5), undefined, 2],
      [caputo(1.5), undefined, 2],
      [caputo(0.5), api.alikhanov, 2.5],
      [riemannLiouville(0.5), api.btTheta({ theta: 0.2 }), 2],
      [riemannLiouville(-1.5), api.bnTheta, 2],
      [caputo(0.5), api.grunwald, 1],
    ].map(([derivative, scheme, rate]) => [
      derivative.kind,
      derivative.order,
      String(scheme),
      rate,
      derivative,
      scheme,
    ]),
  )("of samples: %s(%d) by %s converges at order %d", (kind, order, _, rate, derivative, scheme) => {
    const error = (steps) => {
      const result = derivative.of({ t: times(steps), u: times(steps).map((t) => 2 + t ** 5) }, { scheme });
      const t = result.times.at(-1);
      const fromConstant = kind === "caputo" ? 0 : (2 * t ** -order) / gamma(1 - order);
      return Math.abs(result.at(t) - fromConstant - (120 * t ** (5 - order)) / gamma(6 - order));
    };
    expect(Math.abs(Math.log2(error(800) / error(1600)) - rate)).toBeLessThan(0.15);
  });

  test("samples must start at 0 and be finite", () => {
    expect(() => caputo(0.5).of({ t: [1, 2], u: [0, 1] })).toThrow(/first sample is at 1/);
    expect(() => caputo(0.5).of([0, Number.NaN], { stepSize: 1 })).toThrow(/sample at t = 1/);
  });
});

describe("defineScheme", () => {
  const ownL1 = defineScheme({
    name: "ownL1",
    rate: (order) => 2 - order,
    weights: ({ order, n, times }) =>
      times
        .slice(1, n + 1)
        .map(
          (t, k) =>
            ((times[n] - times[k]) ** (1 - order) - (times[n] - t) ** (1 - order)) / gamma(2 - order) / (t - times[k]),
        ),
  });
  const ownBdf = defineScheme({
    name: "ownBdf",
    rate: 2,
    generatingFunction: (order) => [{ polynomial: [1.5, -2, 0.5], power: order }],
  });

  test.each([0.6, 1.4])("gives the built-in results at order %d", (order) => {
    const model = problem()
      .caputo(order)
      .mesh(uniform({ steps: 40 }));
    expect(model.scheme(ownL1).solve().at({ x: 0.4 })).toBeCloseTo(model.scheme(api.l1).solve().at({ x: 0.4 }), 11);
    expect(model.scheme(ownBdf).solve().at({ x: 0.4 })).toBeCloseTo(
      model.scheme(api.btTheta).solve().at({ x: 0.4 }),
      11,
    );
  });

  test("has a stability region", () => {
    expect(Math.max(...api.stability(ownL1, { order: 0.5 }).boundary.re)).toBeCloseTo(
      Math.max(...api.stability(api.l1, { order: 0.5 }).boundary.re),
      8,
    );
  });

  test("names a wrong number of weights", () => {
    const broken = defineScheme({ name: "broken", rate: 1, weights: () => [1] });
    expect(() => problem().caputo(0.5).scheme(broken).solve()).toThrow(/must give 2 weights in step 2/);
  });
});
