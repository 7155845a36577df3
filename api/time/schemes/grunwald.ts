import { type Configurable, definePart } from "../../numerics/part.js";
import { backwardDifference } from "../generating-function.js";
import type { Scheme } from "../scheme.js";
import { convolutionQuadrature, type StartingOptions } from "./convolution-quadrature.js";

/**
 * The Grünwald-Letnikov formula, with the weights of (1 − z)^α. It is of first order, on equal steps.
 * @example
 * problem().caputo(0.5).scheme(grunwald).solve();
 */
export const grunwald: Configurable<Scheme, StartingOptions> = definePart<Scheme, StartingOptions>(
  "scheme",
  "grunwald",
  ["exponents"],
  (options) => convolutionQuadrature("grunwald", 1, (order) => [backwardDifference(order)], options),
);
