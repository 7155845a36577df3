import type { DerivativeKind } from "../equation/description.js";
import { checkNumber, checkOptions } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { checkPart } from "../numerics/part.js";
import type { Chart } from "../present/chart.js";
import { plot } from "../present/charts/plot.js";
import { columnsOf, findColumn, numbersOf, type Tabular } from "../present/data/columns.js";
import { type DataFrame, frameOf } from "../present/data/frame.js";
import { bracket } from "../present/data/lists.js";
import type { Displayable, MimeBundle } from "../present/display.js";
import { INSPECT } from "../present/text.js";
import { checkIncreasingTimes } from "../time/mesh.js";
import {
  derivativeOfTaylor,
  initialDerivatives,
  interpolatedDerivative,
  type Series,
  schemeDerivative,
  wholeDerivatives,
} from "../time/samples.js";
import type { Scheme } from "../time/scheme.js";

/** Columns `{ t, u }`, rows or a DataFrame; or bare values, whose times the options give. */
export type Samples = Tabular | ArrayLike<number>;

/** Options of a derivative of samples. */
export interface SampleOptions {
  /** The formula to apply. Default: the exact derivative of a local interpolant, at any time. */
  readonly scheme?: Scheme;
  /** The name of the time column (default `"t"`), or for bare values their times. */
  readonly t?: string | ArrayLike<number>;
  /** The name of the value column. Default: `"u"`, or the only other column. */
  readonly u?: string;
  /** For bare values: their spacing, from t = 0. */
  readonly stepSize?: number;
  /** With a scheme and an order above 1: u(0), u′(0), ... Default: estimated from the first samples. */
  readonly initial?: readonly number[];
}

function isBare(samples: Samples): samples is ArrayLike<number> {
  return typeof (samples as ArrayLike<unknown> | null)?.[0] === "number";
}

function columnPair(samples: Samples, { t = "t", u, stepSize }: SampleOptions): [ArrayLike<number>, ArrayLike<number>] {
  if (isBare(samples)) {
    if (typeof t !== "string") return [t, samples];
    const spacing = checkNumber("Bare samples need their times t or their stepSize, and stepSize", stepSize, {
      above: 0,
    });
    return [Array.from(samples, (_, level) => level * spacing), samples];
  }
  const columns = columnsOf(samples);
  const times = findColumn(columns, t === "t" && columns.has("times") ? "times" : String(t));
  const others = [...columns].filter(([, column]) => column !== times);
  return [
    numbersOf(times),
    numbersOf(u === undefined && others.length === 1 ? others[0][1] : findColumn(columns, u ?? "u")),
  ];
}

function seriesOf(samples: Samples, options: SampleOptions, order: number): Series {
  const [given, read] = columnPair(samples, options);
  const times = checkIncreasingTimes("The samples' times", Array.from(given));
  const values = Array.from(read, (value, level) => checkNumber(`The sample at t = ${times[level]}`, value));
  const least = Math.max(2, wholeDerivatives(order) + 1);
  const fault = [
    values.length !== times.length && `There are ${times.length} times but ${values.length} values.`,
    times.length < least && `Order ${order} needs at least ${least} samples, but there are ${times.length}.`,
    times[0] !== 0 &&
      `The derivative starts at t = 0, but the first sample is at ${times[0]}. Shift the times, or add that sample.`,
  ].find(Boolean);
  if (fault) throw new FractimeError("INVALID_ARGUMENT", fault);
  return { times, values };
}

/**
 * The fractional derivative or integral of sampled values.
 * @example
 * caputo(0.5).of([0, 0.25, 1], { stepSize: 0.5 }).plot();
 */
export class SampledDerivative implements Displayable {
  /** The times after 0 at which it is listed: the samples' own, or those at which a shifted scheme takes it. */
  readonly times: readonly number[];
  readonly #caputoAt: (t: number) => number;
  readonly #excess: (t: number) => number;
  readonly #title: string;
  readonly #finalTime: number;

  /** @internal */
  constructor(kind: DerivativeKind, order: number, samples: Samples, options: SampleOptions) {
    checkOptions(`${kind}().of(samples)`, options, ["scheme", "t", "u", "stepSize", "initial"]);
    const series = seriesOf(samples, options, order);
    const estimated = order > 0 ? initialDerivatives(series, order) : [series.values[0]];
    const initial = estimated.map((value, j) => checkNumber(`initial[${j}]`, options.initial?.[j] ?? value));
    const formula = options.scheme && schemeDerivative(series, order, initial, checkPart("scheme", options.scheme));
    this.times = formula?.times ?? series.times.slice(1);
    this.#caputoAt = formula ? listedValue(formula) : interpolatedDerivative(series, order);
    // The interpolant's integral takes in u(0) itself; a scheme's does not.
    const addsTaylor = order > 0 ? kind === "riemannLiouville" : formula !== undefined;
    this.#excess = (t) => (addsTaylor ? derivativeOfTaylor(initial, order, t) : 0);
    this.#title = `${kind}(${order}) of ${series.times.length} samples${options.scheme ? `, by ${options.scheme}` : ""}`;
    this.#finalTime = series.times[series.times.length - 1];
  }

  /** Its value at each of the `times`. */
  get values(): number[] {
    return this.times.map((t) => this.at(t));
  }

  /**
   * Its value at a time within the samples. A scheme's values are joined by straight lines.
   * @example
   * caputo(0.5).of([0, 1, 2], { stepSize: 1 }).at(1); // 1/Γ(1.5)
   */
  at(t: number): number {
    checkNumber("The time t", t, { above: 0, max: this.#finalTime * (1 + 1e-12) });
    return this.#caputoAt(Math.min(t, this.#finalTime)) + this.#excess(t);
  }

  /** The columns `t` and `value`. */
  toDataFrame(): DataFrame {
    return frameOf(new Map(Object.entries({ t: [...this.times], value: this.values })));
  }

  /** Its values against time. */
  plot(): Chart {
    return plot({ t: this.times, value: this.values }, { x: "t", y: "value", title: this.#title });
  }

  /** The chart. */
  toMimeBundle(): Promise<MimeBundle> {
    return this.plot().toMimeBundle();
  }

  [INSPECT](): string {
    return this.#title;
  }
}

/** The broken line through the values, continued straight beyond its ends. */
function listedValue({ times, values }: Series): (t: number) => number {
  return (t) => {
    const [low, high] = bracket(times, t);
    const fraction = low === high ? 0 : (t - times[low]) / (times[high] - times[low]);
    return (1 - fraction) * values[low] + fraction * values[high];
  };
}
