import type { BoxDomain } from "../../equation/description.js";
import type { Equation } from "../../equation/equation.js";
import { checkChoice, checkNumber } from "../../numerics/checks.js";
import { type Configurable, definePart } from "../../numerics/part.js";
import type { Projection, Space } from "../space.js";
import { accuratePointCount, LegendreDiscretization } from "./discretization.js";

/** The options of {@link legendre}. */
export interface LegendreOptions {
  /** The polynomial degree in each variable, from 2 to 2000. By default 32 on intervals, 20 on rectangles, 10 on boxes. */
  readonly degree?: number;
  /** How source and reaction are integrated: accurately (`"gauss"`, the default) or at the degree + 1 `"lobatto"` nodes. */
  readonly rule?: "gauss" | "lobatto";
  /** How initial values enter: by the `"l2"` (default) or `"ritz"` projection, or by `"interpolate"` at the Lobatto nodes. */
  readonly projection?: Projection;
}

const DEFAULT_DEGREES = [32, 20, 10];

/**
 * The Legendre-Galerkin spectral method: polynomials of one degree in each variable on an interval, rectangle or box.
 * For an analytic solution the error falls exponentially with the degree, down to about 1e-13.
 * @example
 * problem().caputo(0.5).space(legendre({ degree: 24 })).solve();
 */
export const legendre: Configurable<Space, LegendreOptions> = definePart<Space, LegendreOptions>(
  "space",
  "legendre",
  ["degree", "rule", "projection"],
  ({ degree, rule = "gauss", projection = "l2" }) => {
    if (degree !== undefined) checkNumber("legendre: degree", degree, { min: 2, max: 2000, integer: true });
    checkChoice("legendre: rule", rule, ["gauss", "lobatto"]);
    checkChoice("legendre: projection", projection, ["l2", "ritz", "interpolate"]);
    const degreeFor = ({ dimension }: Equation): number => degree ?? DEFAULT_DEGREES[dimension - 1];
    return {
      rates: { L2: Infinity, H1: Infinity },
      refusal: ({ domain }) =>
        domain?.kind === "box"
          ? undefined
          : "legendre is a tensor product of polynomials, so it needs an interval, rectangle or box. Use fem on this domain.",
      resolution: (equation) => ({ degree: degreeFor(equation) }),
      estimate: (equation) => {
        const { dimension } = equation;
        const modes = degreeFor(equation) + 1;
        const points = accuratePointCount(modes - 1, dimension);
        const tables = 2 * dimension * points * modes + (dimension + 3) * points ** dimension;
        return { unknowns: modes ** dimension, bytes: 8 * tables + 12 * (5 * modes) ** dimension };
      },
      discretize: (equation) => {
        const box = { bounds: (equation.domain as BoxDomain).bounds, modes: degreeFor(equation) + 1 };
        return new LegendreDiscretization(box, equation, rule, projection);
      },
    };
  },
);
