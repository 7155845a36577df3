import { describe, expect, test } from "vitest";
import * as api from "../../api/index.js";
import { expectedTimeOrder } from "../../api/solve/expected.js";

const {
  problem,
  system,
  graded,
  uniform,
  interval,
  legendre,
  riemannLiouville,
  caputo,
  nonlocal,
  dirichlet,
  neumann,
  robin,
} = api;
const { l1, alikhanov, integratedL1, dg, grunwald, wsgd, bdf, btTheta, bnTheta, h2n2, l1CrankNicolson } = api;
const { fractionalCrankNicolson, weightedAverage, linearized, extrapolated, lagged, discreteGradient } = api;

const onInterval = (p) => p.domain(interval()).space(legendre({ degree: 14 }));
const shape = "cos(2*x + 0.3)";

const problems = {
  smooth: problem().caputo(0.6).reaction("-u^2").exact("1 + t^4"),
  singular: problem().caputo(0.6).absorption(1).source(0).exact("ml(-t^0.6, 0.6)"),
  memory: problem()
    .caputo(1)
    .absorption(1, { memory: riemannLiouville(0.4) })
    .source(0)
    .exact("ml(-t^0.6, 0.6)"),
  wave: problem().caputo(1.5).absorption(1).source(0).initial(1, 1).exact("ml(-t^1.5, 1.5) + t*ml(-t^1.5, 1.5, 2)"),
  mixedOrders: problem().caputo(1.5).caputo(1).caputo(0.4).absorption(1).exact("1 + t + t^4"),
  thirdOrder: problem().caputo(2.5).caputo(0.5).absorption(1).exact("1 - t + t^2 + t^6"),
  twoTerms: problem().caputo(0.8).caputo(0.3, 2).reaction("sin(u)").exact("1 + t^0.8 + t^3"),
  distributed: problem().distributed("gamma(3 - order)").absorption(1).exact("1 + t^3"),
  system: system({
    u: problem().caputo(0.9).reaction("-u*v").exact("1 + t^3"),
    v: problem().caputo(0.4).reaction("u - v^2").exact("2 - t^3"),
  }),
  rough: onInterval(problem().caputo(0.5).diffusion(1).initial(1)),
  movingWalls: onInterval(problem().caputo(0.5).diffusion("1 + x*t").advection("u").exact(`(1 + t^3) * ${shape}`)),
  cable: onInterval(
    problem()
      .caputo(1)
      .riemannLiouville(0.3)
      .diffusion(1, { memory: riemannLiouville(0.6) })
      .exact(`(1 + t^3) * ${shape}`),
  ).boundary(robin(2), "right"),
  drift: onInterval(
    problem()
      .caputo(1)
      .diffusion(1, { memory: riemannLiouville(0.3) })
      .drift("sin(t) - x", { memory: riemannLiouville(0.3) }),
  )
    .exact(`(1 + t^3) * ${shape}`)
    .boundary(dirichlet(), "left")
    .boundary(neumann(), "right"),
  dispersive: onInterval(
    problem()
      .caputo(1)
      .caputo(0.5)
      .diffusion(1)
      .diffusion(1, { memory: caputo(1) }),
  ).exact(`(1 + t^3) * ${shape}`),
  nonlocal: onInterval(
    problem()
      .caputo(0.5)
      .diffusion(nonlocal("3 + sin(s)", { of: "integral" }))
      .exact("(t^0.5 + t^3) * sin(pi*x)"),
  ),
};

/** Each row: problem, scheme, the order that theory gives, and what differs from the usual run. */
const rows = [
  ["smooth", l1, 1.4],
  ["smooth", alikhanov, 2],
  ["smooth", integratedL1, 2],
  ["smooth", dg({ degree: 0 }), 1],
  ["smooth", dg({ degree: 3 }), 4],
  ["smooth", grunwald, 1],
  ["smooth", wsgd({ theta: 0.3 }), 2],
  ["smooth", bdf, 2],
  ["smooth", btTheta({ theta: 0.2 }), 2],
  ["smooth", bnTheta({ theta: 0.5 }), 2],
  ["smooth", fractionalCrankNicolson, 2],
  ["smooth", weightedAverage({ weight: 0.3 }), 1],
  ["smooth", l1CrankNicolson, 1.4],
  ["smooth", alikhanov, 2, { nonlinear: linearized, steps: 256 }],
  ["smooth", wsgd, 2, { nonlinear: extrapolated }],
  ["smooth", bdf, 2, { nonlinear: extrapolated({ of: "argument" }) }],
  ["smooth", dg, 1, { nonlinear: lagged }],
  ["smooth", alikhanov, 2, { nonlinear: discreteGradient }],
  ["singular", l1, 1.4],
  ["singular", alikhanov, 2],
  ["singular", integratedL1, 2],
  ["singular", dg, 2],
  ["singular", dg({ degree: 3 }), 4],
  ["singular", alikhanov, 1.2, { grading: 2 }],
  ["singular", grunwald, 0.6],
  ["singular", btTheta, 1, { over: "final" }],
  ["singular", btTheta({ exponents: [0.6, 1.2, 1.8] }), 2, { over: "final", steps: 256 }],
  ["memory", integratedL1, 2],
  ["memory", integratedL1({ firstStep: "constant" }), 2],
  ["memory", dg, 2.6],
  ["memory", wsgd({ theta: 0.3 }), 1, { over: "final" }],
  ["memory", weightedAverage, 1, { over: "final" }],
  ["memory", bdf({ order: 3 }), 3, { over: "final" }],
  ["wave", alikhanov, 2],
  ["wave", integratedL1, 2],
  ["wave", dg, 3],
  ["wave", h2n2, 1.5],
  ["wave", l1CrankNicolson, 1.5],
  ["wave", bdf({ order: 4 }), 4, { over: "final" }],
  ["mixedOrders", alikhanov, 2],
  ["mixedOrders", h2n2, 1.5],
  ["mixedOrders", l1CrankNicolson, 1.5],
  ["mixedOrders", bnTheta, 2],
  ["thirdOrder", alikhanov, 2],
  ["thirdOrder", btTheta, 2],
  ["thirdOrder", dg, 3, { steps: 1024 }],
  ["twoTerms", alikhanov, 2],
  ["twoTerms", l1, 1.2],
  ["twoTerms", dg({ degree: 2 }), 3],
  ["distributed", alikhanov, 2],
  ["distributed", dg, 2],
  ["distributed", btTheta, 2],
  ["system", alikhanov, 2],
  ["system", fractionalCrankNicolson, 2],
  ["system", wsgd, 2, { nonlinear: linearized }],
  ["movingWalls", alikhanov, 2],
  ["movingWalls", alikhanov, 2, { nonlinear: linearized }],
  ["movingWalls", dg, 2],
  ["cable", alikhanov, 2, { steps: 256 }],
  ["cable", integratedL1, 2],
  ["cable", wsgd({ theta: 0.2 }), 2],
  ["drift", integratedL1, 2],
  ["drift", alikhanov, 2],
  ["dispersive", alikhanov, 2],
  ["dispersive", l1, 1],
  ["nonlocal", alikhanov, 2],
  ["nonlocal", dg, 2],
  ["nonlocal", l1, 1.5, { steps: 256 }],
];

describe("observed orders in time", () => {
  test.each(
    rows.map(([name, scheme, order, run = {}]) => [
      name,
      `${scheme} ${Object.values(run).join(" ")}`,
      order,
      scheme,
      run,
    ]),
  )("%s, %s: order %d", (name, _, order, scheme, { nonlinear = api.newton, over = "max", steps = 64, grading }) => {
    const mesh = scheme.needsUniformMesh ? uniform : graded({ grading });
    const solve = (count) =>
      problems[name]
        .scheme(scheme)
        .nonlinear(nonlinear)
        .mesh(mesh({ steps: count }))
        .solve();
    const [coarse, fine] = [solve(steps), solve(2 * steps)];
    const observed = Math.log2(coarse.error({ over }) / fine.error({ over }));
    // Logarithmic factors at the best grading, and slower secondary terms, keep it this far off at these steps.
    expect(Math.abs(observed - order)).toBeLessThan(0.2);
    expect(fine.error({ over })).toBeLessThan(order < 1.5 ? 0.05 : 0.005);
    expect(Math.abs(expectedTimeOrder(fine.computed, { over }) - order)).toBeLessThanOrEqual(0.2 + 1e-9);
  });
});

describe("BDF quadrature at a fixed time, from u(0) = 1 with zero ends", () => {
  const reference = problems.rough.solve({ tolerance: 1e-13, from: 0.5 }).at({ x: 0.5 });
  const error = (options, steps) =>
    Math.abs(problems.rough.scheme(bdf(options)).mesh(uniform({ steps })).solve().at({ x: 0.5 }) - reference);
  const rate = (options) => Math.log(error(options, 100) / error(options, 150)) / Math.log(1.5);

  test.each([1, 2, 3, 4, 5])("has order %d when corrected, and order 1 when not", (order) => {
    expect(Math.abs(rate({ order }) - order)).toBeLessThan(0.2);
    expect(Math.abs(rate({ order, start: "plain" }) - 1)).toBeLessThan(0.1);
  });

  // Its slowly damped start-up dies out only when the τ⁶ term is already at rounding level, so no slope can be read.
  test("of order 6 reaches rounding level when corrected", () => {
    expect(error({ order: 6 }, 225)).toBeLessThan(1e-13);
    expect(error({ order: 5 }, 225)).toBeGreaterThan(1e-12);
  });
});
