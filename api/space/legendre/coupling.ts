import type { Equation } from "../../equation/equation.js";
import { AXES, type ScalarFunction } from "../../equation/scalar-function.js";
import { formProducts, type Product, VALUE } from "../products.js";
import type { ModeBox } from "./grid.js";
import type { Coupling } from "./mode-pattern.js";
import { gridCoordinates } from "./tensor.js";

/** Up to this many unknowns a dense factorisation costs no more than a few iterations. */
const ALWAYS_DENSE = 130;
/** Above this many, a dense factorisation takes seconds. */
const NEVER_DENSE = 1500;
/** Iterations grow like the root of a coefficient's contrast; beyond this one, factorising is the safer way. */
const HIGH_CONTRAST = 100;

/** The least and greatest size of a coefficient on a coarse grid, midway through time. */
function range(coefficient: ScalarFunction, equation: Equation, box: ModeBox): { least: number; most: number } {
  const perAxis = box.bounds.length === 1 ? 256 : 16;
  const coordinates = gridCoordinates(
    box.bounds.map(([low, high]) =>
      Array.from({ length: perAxis }, (_, i) => low + ((high - low) * (i + 0.5)) / perAxis),
    ),
  );
  const values = new Float64Array(coordinates[0].length);
  coefficient.evaluate({ count: values.length, coordinates, t: equation.finalTime / 2 }, values);
  const sizes = values.map(Math.abs).sort();
  return { least: sizes[0], most: sizes[sizes.length - 1] };
}

/**
 * Whether the matrices of the mean coefficients would precondition badly: diffusion varies strongly, or a variable
 * term of lower order outweighs it.
 */
function isStronglyVarying(products: readonly Product[], equation: Equation, box: ModeBox): boolean {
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
  return variation > HIGH_CONTRAST * weakestDiffusion;
}

/** The narrowest coupling of modes under which this equation's systems are solved quickly. */
export function chooseCoupling(equation: Equation, box: ModeBox): Coupling {
  const { dimension } = equation;
  const products = equation.fields
    .flatMap(({ terms }) => terms)
    .flatMap(({ operator }) => (operator.kind === "biharmonic" ? [] : formProducts(operator, dimension)));
  const size = box.modes ** dimension;
  const varies = products.some(({ coefficient }) =>
    AXES.slice(0, dimension).some((axis) => coefficient.dependsOn(axis)),
  );
  if (varies && size <= ALWAYS_DENSE) return "full";
  if (varies && size <= NEVER_DENSE && isStronglyVarying(products, equation, box)) return "full";
  return products.some(({ test, trial }) => test !== trial) ? "banded" : "even";
}
