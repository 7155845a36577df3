import type { Equation } from "../../equation/equation.js";
import { type ScalarFunction, valuesAt } from "../../equation/scalar-function.js";
import { formProducts, type Product, VALUE } from "../products.js";
import type { ModeBox } from "./grid.js";
import type { Coupling } from "./mode-pattern.js";
import { tensorGrid } from "./tensor.js";

/**
 * Matrices are dense up to so many unknowns, if the coefficients' contrast is above so much. Iterations grow like the
 * root of the contrast (about 100 at a contrast of 100), and a dense factorisation like the cube of the unknowns.
 */
const DENSE_WHEN = [
  { unknowns: 130, contrast: 0 },
  { unknowns: 1500, contrast: 100 },
  { unknowns: 2500, contrast: 1000 },
];

/** The least and greatest size of a coefficient on a coarse grid, midway through time. */
function range(coefficient: ScalarFunction, equation: Equation, box: ModeBox): { least: number; most: number } {
  const perAxis = box.bounds.length === 1 ? 256 : 16;
  const coordinates = tensorGrid(
    box.bounds.map(([low, high]) =>
      Array.from({ length: perAxis }, (_, i) => low + ((high - low) * (i + 0.5)) / perAxis),
    ),
  );
  const sizes = valuesAt(coefficient, coordinates, equation.finalTime / 2)
    .map(Math.abs)
    .sort();
  return { least: sizes[0], most: sizes[sizes.length - 1] };
}

/** How far the terms stray from those with mean coefficients, relative to the weakest diffusion. */
function contrastOf(products: readonly Product[], equation: Equation, box: ModeBox): number {
  const length = Math.max(...box.bounds.map(([low, high]) => high - low));
  const known = products.filter(({ coefficient }) => !equation.fields.some((_, field) => coefficient.dependsOn(field)));
  let weakestDiffusion = Infinity;
  let variation = 0;
  for (const { coefficient, test, trial } of known) {
    const { least, most } = range(coefficient, equation, box);
    if (test === trial && test !== VALUE) weakestDiffusion = Math.min(weakestDiffusion, least);
    const missingDerivatives = Number(test === VALUE) + Number(trial === VALUE);
    variation = Math.max(variation, (most - least) * (length / Math.PI) ** missingDerivatives);
  }
  return variation / weakestDiffusion;
}

/** The narrowest coupling of modes under which this equation's systems are solved quickly. */
export function chooseCoupling(equation: Equation, box: ModeBox): { coupling: Coupling; warnings: string[] } {
  const { dimension } = equation;
  const products = equation.fields
    .flatMap(({ terms }) => terms)
    .flatMap(({ operator }) => (operator.kind === "biharmonic" ? [] : formProducts(operator, dimension)));
  const size = box.modes ** dimension;
  const contrast = contrastOf(products, equation, box);
  if (DENSE_WHEN.some((limit) => size <= limit.unknowns && contrast > limit.contrast)) {
    return { coupling: "full", warnings: [] };
  }
  const coupling = products.some(({ test, trial }) => test !== trial) ? "banded" : "even";
  const last = DENSE_WHEN[DENSE_WHEN.length - 1];
  if (!(contrast > last.contrast)) return { coupling, warnings: [] };
  const degree = Math.floor(last.unknowns ** (1 / dimension)) - 1;
  const cause = `The coefficients vary by a factor of about ${Number(contrast.toPrecision(2))}`;
  return {
    coupling,
    warnings: [`${cause}, so legendre needs many iterations. Use a degree of at most ${degree}, or fem.`],
  };
}
