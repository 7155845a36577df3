/** One term c sin(λx) of a series on (0, 1). */
export interface SineMode {
  readonly coefficient: number;
  readonly frequency: number;
}

/** The first modes of a function that is symmetric about x = 1/2, whose frequencies are λₘ = (2m + 1)π. */
export function oddModes(count: number, coefficientOf: (frequency: number, index: number) => number): SineMode[] {
  return Array.from({ length: count }, (_, index) => {
    const frequency = (2 * index + 1) * Math.PI;
    return { coefficient: coefficientOf(frequency, index), frequency };
  });
}

/** The formula of Σ c · term(λ). */
export function seriesFormula(modes: readonly SineMode[], term: (frequency: number) => string): string {
  return modes.map(({ coefficient, frequency }) => `(${coefficient}) * ${term(frequency)}`).join(" + ");
}
