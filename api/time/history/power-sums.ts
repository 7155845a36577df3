const BINS_PER_UNIT = 16;
/** With |ln(t/t₀)| ≤ 1/32 and powers up to about 2, the next Taylor term is below 1e-16. */
const TAYLOR_TERMS = 9;

/**
 * Several sums Σₛ c_s t^(p_s) over the same powers. With many powers, as for a distributed order, each sum is read
 * from its Taylor series in ln t about the nearest of a grid of points, so the cost does not grow with their number.
 */
export class PowerSums {
  /** The sums at the time last passed to `at`. */
  readonly values: Float64Array;
  private readonly bins = new Map<number, Float64Array>();
  private lastIndex = Number.NaN;
  private lastBin: Float64Array = new Float64Array(0);

  /** `coefficients[sum][s]` multiplies t^powers[s]. */
  constructor(
    private readonly powers: readonly number[],
    private readonly coefficients: readonly (readonly number[])[],
  ) {
    this.values = new Float64Array(coefficients.length);
  }

  at(t: number): Float64Array {
    const { powers, coefficients, values } = this;
    if (powers.length > 2) return this.fromSeries(Math.log(t));
    for (let s = 0; s < powers.length; s++) {
      const power = t ** powers[s];
      for (let sum = 0; sum < values.length; sum++) {
        values[sum] = (s === 0 ? 0 : values[sum]) + coefficients[sum][s] * power;
      }
    }
    return values;
  }

  private fromSeries(logarithm: number): Float64Array {
    const index = Math.round(logarithm * BINS_PER_UNIT);
    if (index !== this.lastIndex) {
      this.lastIndex = index;
      this.lastBin = this.bins.get(index) ?? this.expand(index);
    }
    const { lastBin, values } = this;
    const offset = logarithm - index / BINS_PER_UNIT;
    for (let sum = 0; sum < values.length; sum++) {
      let value = 0;
      for (let m = TAYLOR_TERMS - 1; m >= 0; m--) value = value * offset + lastBin[sum * TAYLOR_TERMS + m];
      values[sum] = value;
    }
    return values;
  }

  private expand(index: number): Float64Array {
    const { powers, coefficients } = this;
    const series = new Float64Array(coefficients.length * TAYLOR_TERMS);
    for (let s = 0; s < powers.length; s++) {
      let term = Math.exp((powers[s] * index) / BINS_PER_UNIT);
      for (let m = 0; m < TAYLOR_TERMS; m++) {
        for (let sum = 0; sum < coefficients.length; sum++)
          series[sum * TAYLOR_TERMS + m] += coefficients[sum][s] * term;
        term *= powers[s] / (m + 1);
      }
    }
    this.bins.set(index, series);
    return series;
  }
}
