import type { Place } from "../../equation/description.js";
import { checkChoice, checkNumber } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { Chart, type ChartSpec } from "../chart.js";
import { checkLooks } from "../charts/plot.js";
import { headed } from "../charts/theme.js";
import { type Looks, profileSpecs, timeSeriesSpec } from "./curve-charts.js";
import { mapSpecs, spaceTimeSpecs } from "./map-charts.js";
import { chosenMoments, momentAt, type TimeSelection } from "./moments.js";
import { axesOf } from "./reading.js";
import { Section, type Subject, tellingMoments } from "./section.js";

/** Where, when and how a solution is drawn. Each coordinate that is given cuts the domain down by one dimension. */
export interface ViewOptions extends Place, TimeSelection, Looks {
  /** Along a line, `"heatmap"` draws the line against time in place of profiles. */
  readonly kind?: "line" | "heatmap";
  readonly title?: string;
}

/** The keys of {@link ViewOptions} beside the coordinates. */
export const VIEW_OPTIONS: readonly string[] = ["t", "times", "kind", "logX", "logY", "title", "xTitle", "yTitle"];

function refuse(given: string, reason: string): never {
  throw new FractimeError("INVALID_ARGUMENT", `plot was given ${given}, but ${reason}.`);
}

/** The panels that suit a section of this dimension, and how many stand side by side. */
function panelsOf(subject: Subject, options: ViewOptions): { panels: ChartSpec[]; columns: number } {
  const { computed, quantities } = subject;
  const section = new Section(computed, options);
  const moments = chosenMoments(computed, options);
  const { free } = section;
  if (free.length === 0) {
    if (options.kind === "heatmap") refuse('kind: "heatmap"', "there is no coordinate to draw it over. Leave kind out");
    return { panels: [timeSeriesSpec(subject, section, moments, options)], columns: 1 };
  }
  if (free.length === 1 && options.kind !== "heatmap") {
    return { panels: profileSpecs(subject, section, moments ?? tellingMoments(subject), options), columns: 1 };
  }
  if (free.length === 1) {
    if (moments || options.logX) {
      refuse("t, times or logX", "this heat map covers all times, and only logY applies to it");
    }
    return { panels: spaceTimeSpecs(subject, section, options), columns: 1 };
  }
  if (options.kind === "line" || options.logX || options.logY) {
    const cut = free
      .slice(1)
      .map(({ name }) => `${name}: 0.5`)
      .join(", ");
    refuse('kind: "line" or a log axis', `this is a heat map. For profiles along a line, add { ${cut} }`);
  }
  const middles = free.map(({ name, range }) => new Section(computed, { [name]: (range[0] + range[1]) / 2 }));
  const panels = mapSpecs(
    subject,
    free.length === 3 ? middles.reverse() : [section],
    moments ?? [momentAt(computed)],
    options,
  );
  const each = panels.length / quantities.length;
  return { panels, columns: panels.length === 4 || each === 1 ? 2 : Math.min(each, 3) };
}

/** A time series at a point, profiles along a line, a heat map on a plane, or three slices through a solid. */
export function solutionChart(subject: Subject, options: ViewOptions, notes: readonly string[] = []): Chart {
  checkLooks(options);
  if (options.kind !== undefined) checkChoice("plot: kind", options.kind, ["line", "heatmap"]);
  for (const axis of axesOf(subject.computed)) {
    if (options[axis] !== undefined) checkNumber(`plot: ${axis}`, options[axis]);
  }
  const { panels, columns } = panelsOf(subject, options);
  if (panels.length === 1) return new Chart(headed(panels[0], options.title, notes));
  const description = subject.quantities.map(({ name }) => name).join(", ");
  const grid = { description, concat: panels, columns, spacing: 16, resolve: { scale: { color: "independent" } } };
  return new Chart(headed(grid, options.title, notes));
}
