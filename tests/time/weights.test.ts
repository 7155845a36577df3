import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { alikhanov, bnTheta, btTheta, dg, gamma, h2n2, integratedL1, l1, wsgd } from "../../api/index.js";
import { taylorCoefficients } from "../../api/time/generating-function.js";
import { ExponentialSum } from "../../api/time/history/exponential-sum.js";
import { Kernel } from "../../api/time/history/kernel.js";
import { historyPolicy } from "../../api/time/scheme.js";
import { startCorrections } from "../../api/time/schemes/bdf.js";

const seeded = { seed: 20261221, numRuns: 40 };
const order = fc.double({ min: 0.01, max: 0.99, noNaN: true });
/** Meshes whose neighbouring steps differ by up to a factor of 1e6. */
const mesh = fc.array(fc.double({ min: -6, max: 0, noNaN: true }), { minLength: 2, maxLength: 60 }).map((exponents) => {
  const times = [0];
  for (const exponent of exponents) times.push(times.at(-1) + 10 ** exponent);
  return times;
});

/** Runs a scheme's operator on given stages, and returns its stage values and plan at the last step. */
function apply(scheme, orders, times, stagesOf, mode = "direct") {
  const steps = times.length - 1;
  const term = {
    role: "rate",
    position: 0,
    orders: [orders].flat().map((value) => ({ order: value, coefficient: 1 })),
  };
  const context = {
    derivatives: [term],
    finalTime: times[steps],
    steps,
    singularSource: false,
    history: historyPolicy(mode, 1e-13, steps),
  };
  const stepper = scheme.begin(context);
  const operator = stepper.operator(term, 1);
  let last = { values: [], t: 0 };
  for (let index = 0; index < steps; index++) {
    const step = { index, before: times[index - 1], start: times[index], end: times[index + 1] };
    const stages = stagesOf(step);
    const { weights, past } = operator.prepare(step);
    const values = stages.map((_, i) =>
      stages.reduce((sum, stage, j) => sum + weights[i * stages.length + j] * stage, past[i][0]),
    );
    last = { values, t: stepper.plan(step).nonlinear[0].t };
    operator.accept(stages.map((stage) => Float64Array.of(stage)));
  }
  return last;
}

const weightsOf = (scheme, alpha, times) =>
  times.slice(1).map((_, k) => apply(scheme, alpha, times, ({ index }) => [Number(index === k)]).values[0]);

function expectClose(actual, expected, digits) {
  expect(actual).toHaveLength(expected.length);
  for (const [k, value] of expected.entries()) expect(actual[k]).toBeCloseTo(value, digits);
}

describe("weights from independent computations", () => {
  const times = [0, 1 / 9, 4 / 9, 1];
  test("Alikhanov", () => expectClose(weightsOf(alikhanov, 0.5, times), [0.62716919, 0.73350696, 1.31922678], 7));
  test("integrated L1", () => {
    const integrated = weightsOf(integratedL1, 0.5, times).map((weight) => (weight * 5) / 9);
    expectClose(integrated, [0.39336186, 0.52247505, 0.56069612], 7);
  });
  test("convolution quadratures", () => {
    expectClose(
      taylorCoefficients(btTheta({ theta: 0.2 }).symbol(0.5), 4),
      [1.27475488, -0.9438089, 0.03364853, -0.07084698],
      7,
    );
    expectClose(
      taylorCoefficients(bnTheta({ theta: 0.7 }).symbol(-0.5), 4),
      [0.72672209, 0.66383268, 0.39087516, 0.32945972],
      7,
    );
    expectClose(taylorCoefficients(wsgd.symbol(0.5), 4), [1.25, -0.875, -0.03125, -0.046875], 14);
  });
  test("the corrections of Jin, Li and Zhou for constant data", () => {
    const sums = (steps) => startCorrections(steps).map((weights) => weights.reduce((sum, weight) => sum + weight));
    expectClose(sums(3), [11 / 12, -5 / 12], 13);
    expectClose(sums(4), [31 / 24, -7 / 6, 3 / 8], 13);
  });
});

describe("on any mesh", () => {
  const power = (exponent, alpha, t) => (gamma(exponent + 1) * t ** (exponent - alpha)) / gamma(exponent + 1 - alpha);
  const square = ({ start, end }) => [(end - start) * (end + start)];

  test("L1 is exact on t", () => {
    fc.assert(
      fc.property(order, mesh, (alpha, times) => {
        const { values, t } = apply(l1, alpha, times, ({ start, end }) => [end - start]);
        expect(values[0] / power(1, alpha, t)).toBeCloseTo(1, 12);
      }),
      seeded,
    );
  });

  test("Alikhanov is exact on t², also for a sum of orders", () => {
    fc.assert(
      fc.property(fc.array(order, { minLength: 1, maxLength: 5 }), mesh, (orders, times) => {
        const { values, t } = apply(alikhanov, orders, times, square);
        expect(values[0] / orders.reduce((sum, alpha) => sum + power(2, alpha, t), 0)).toBeCloseTo(1, 9);
      }),
      seeded,
    );
  });

  test("H2N2 is exact on t² above order 1", () => {
    fc.assert(
      fc.property(order, mesh, (alpha, times) => {
        const { values, t } = apply(h2n2, 1 + alpha, times, square);
        // Its weights are differences of difference quotients, which lose up to the ratio of the steps.
        expect(values[0] / power(2, 1 + alpha, t)).toBeCloseTo(1, 7);
      }),
      seeded,
    );
  });

  test("the mean of dG's derivative of t² is exact", () => {
    fc.assert(
      fc.property(order, mesh, (alpha, times) => {
        const stages = ({ start, end }) => [
          start * (end - start) + (end - start) ** 2 / 3,
          ((end - start) * (end + start)) / 2,
          (end - start) ** 2 / 6,
        ];
        const [start, end] = times.slice(-2);
        const mean =
          (power(2, alpha - 1, end) * -Math.expm1((3 - alpha) * Math.log1p((start - end) / end))) / (end - start);
        expect(apply(dg({ degree: 2 }), alpha, times, stages).values[0] / mean).toBeCloseTo(1, 11);
      }),
      seeded,
    );
  });

  test.each([l1, alikhanov, integratedL1, dg({ degree: 4 })].map((scheme) => [String(scheme), scheme]))(
    "the fast sum agrees with the direct one for %s",
    (_, scheme) => {
      fc.assert(
        fc.property(fc.array(order, { minLength: 1, maxLength: 4 }), mesh, (orders, times) => {
          const stages = ({ start, end }) =>
            Array.from({ length: scheme.stages ?? 1 }, (__, j) => (end - start) / (1 + j * j));
          const [direct, fast] = ["direct", "fast"].map((mode) => apply(scheme, orders, times, stages, mode).values);
          for (const [i, value] of direct.entries())
            expect(Math.abs(fast[i] - value)).toBeLessThan(1e-11 * Math.abs(direct[0]));
        }),
        seeded,
      );
    },
  );
});

test("twice the steps add only a few exponentials to the history", () => {
  const sum = new ExponentialSum([{ order: 0.5, coefficient: 1 }], 100, 1e-12);
  // The first step of the default graded mesh is the shortest distance.
  const [fewer, more] = [1e5, 2e5].map((steps) => sum.termsFor(100 / steps ** 4));
  expect(fewer).toBeLessThan(200);
  expect(more).toBeLessThan(1.1 * fewer);
});

test("the sum of exponentials meets its tolerance from the least distance to the horizon", () => {
  fc.assert(
    fc.property(
      fc.double({ min: 0, max: 0.999, noNaN: true }),
      fc.constantFrom(1e-4, 1e-8, 1e-12),
      (alpha, tolerance) => {
        const orders = [{ order: alpha, coefficient: 1 }];
        const sum = new ExponentialSum(orders, 7, tolerance);
        const count = sum.termsFor(1e-15);
        for (let t = 1e-15; t <= 7; t *= 1.37) {
          const value = sum.rates
            .slice(0, count)
            .reduce((total, rate, m) => total + sum.weights[m] * Math.exp(-rate * t), 0);
          expect(Math.abs(value / new Kernel(orders).at(t) - 1)).toBeLessThan(2 * tolerance);
        }
      },
    ),
    seeded,
  );
});
