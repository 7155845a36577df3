import type { TableOptions } from "../../present/table.js";
import { hasSpace } from "../variation.js";
import type { Plan } from "./plan.js";
import type { ConvergenceRow, Series } from "./series.js";

const OVER = { max: "largest over time", final: "at the final time", L2: "in L2 over time" };

/** Such as "Error: H1 norm, at the final time." What a list varies has its own column instead. */
function errorNote({ base: { description, options }, series: [listed] }: Plan): string {
  const hasNorm = hasSpace(description);
  const facts = [
    options.field && `of ${options.field}`,
    options.flux && "of the flux",
    hasNorm && !("norm" in listed) && `${options.norm ?? "L2"} norm`,
    options.weight && `weighted by t^${options.weight}`,
    !("over" in listed) && OVER[options.over ?? "max"],
    options.against === "interpolant" && "against the interpolant",
  ];
  return `Error: ${facts.filter(Boolean).join(", ") || "as listed"}.`;
}

/** The notes, warnings and LaTeX layout that `convergence` and `compare` share. */
export function reportOf(plan: Plan, series: readonly Series[]): TableOptions<ConvergenceRow> {
  const { refined, varied } = plan;
  const leading = refined.length > 1 ? [`Orders are with respect to ${refined[0]}.`] : [];
  return {
    notes: [[errorNote(plan), ...leading].join(" "), ...new Set(series.flatMap(({ notes }) => notes))],
    warnings: [...new Set(series.flatMap(({ warnings }) => warnings))],
    latex: refined.length > 0 && varied.length > 0 ? { group: varied, by: refined } : {},
  };
}
