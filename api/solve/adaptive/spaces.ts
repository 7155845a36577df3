import type { Equation } from "../../equation/equation.js";
import { fem } from "../../space/fem.js";
import { legendre } from "../../space/legendre/legendre.js";
import type { Space } from "../../space/space.js";

/** By dimension, ever finer choices that a solve to a tolerance can still afford. */
const DEGREES = [[], [12, 20, 32, 48, 80, 128, 200, 320], [8, 12, 18, 26, 36, 48], [6, 9, 12, 16]];
const CELLS = [[], [16, 32, 64, 128, 256, 512, 1024, 2048], [4, 8, 16, 32, 64], [3, 6, 12]];

/** Ever finer spaces for an equation: polynomials on a box, and finite elements of high degree elsewhere. */
export function spaceLadder(equation: Equation): Space[] {
  const { domain, dimension, fields } = equation;
  const hasPointData = fields.some(
    ({ initial, pointSources }) => pointSources.length > 0 || initial.some((datum) => "point" in datum),
  );
  if (domain?.kind === "box" && !hasPointData && !legendre.refusal(equation)) {
    return DEGREES[dimension].map((degree) => legendre({ degree }));
  }
  if (domain?.kind !== "mesh") return CELLS[dimension].map((cells) => fem({ degree: dimension < 3 ? 3 : 2, cells }));
  const degree = [3, 2, 1].find((tried) => !fem({ degree: tried }).refusal(equation)) ?? 1;
  const ladder = [0, 1, 2, 3].map((refine) => fem.with({ degree, refine }));
  return ladder.filter((space, rung) => rung < 2 || space.estimate(equation).unknowns < 50_000);
}
