import type { Rule } from "../../numerics/quadrature.js";
import { gridMesh } from "../geometry/grid.js";
import type { CellShape, Mesh } from "../geometry/mesh.js";
import { cellRule } from "../geometry/rules.js";
import { CUBE } from "../geometry/shapes.js";
import type { ModeBox } from "./grid.js";

/** The fewest cells per axis on which a smooth function looks smooth, by dimension. */
const LEAST_CELLS = [1, 200, 50, 20];

/** A multiple of ten, so that round coordinates are among the points, and enough to show the highest mode. */
function plottingCells({ bounds, modes }: ModeBox): number {
  return Math.max(LEAST_CELLS[bounds.length], 10 * Math.ceil((modes - 1) / 5));
}

/** The uniform grid on which a spectral solution is listed and drawn. */
export function plottingMesh(box: ModeBox): Mesh {
  const cells = box.bounds.map(() => plottingCells(box));
  return gridMesh(box.bounds, cells, CUBE[cells.length] as CellShape, "up");
}

/** A low-order rule repeated on the cells of that grid along one axis, with shared nodes merged. */
export function plottingRule(box: ModeBox, rule: "midpoint" | "vertex" | "simpson"): Rule {
  const cells = plottingCells(box);
  const { points, weights } = cellRule("interval", rule);
  const weightAt = new Map<number, number>();
  for (let cell = 0; cell < cells; cell++) {
    for (const [index, [place]] of points.entries()) {
      const node = (cell + place) / cells;
      weightAt.set(node, (weightAt.get(node) ?? 0) + weights[index] / cells);
    }
  }
  return { nodes: Float64Array.from(weightAt.keys()), weights: Float64Array.from(weightAt.values()) };
}
