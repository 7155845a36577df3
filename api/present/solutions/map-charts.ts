import { FractimeError } from "../../numerics/errors.js";
import type { ChartSpec } from "../chart.js";
import { isDrawable } from "../charts/axes.js";
import { along, colorScaleOf, fieldMapSpec, type MapFrame, type Raster, trueSize } from "../charts/field-map.js";
import { HEIGHT, WIDTH } from "../charts/theme.js";
import type { Looks } from "./curve-charts.js";
import { lastTime, type Moment, momentAt, momentOfLevel } from "./moments.js";
import { firstLevel, nearestLevel, type Section, type Subject, timeLabels } from "./section.js";

/** One heat map of a quantity. `expected` is the number of its pixels that lie in the domain. */
interface Panel {
  readonly raster: Raster;
  readonly frame: MapFrame;
  readonly caption: string;
  readonly expected: number;
}

const MOST_PANELS = 12;
/** Samples for each pixel on screen. The image is smoothed when it is enlarged. */
const SAMPLES_PER_PIXEL = 0.8;

/** The maps of one quantity, on one colour scale whose legend stands beside the last. */
function panelSpecs(panels: readonly Panel[], name: string, signed: boolean): ChartSpec[] {
  const scale = colorScaleOf(
    panels.map(({ raster }) => raster),
    signed,
  );
  return panels.map(({ raster, frame, caption, expected }, index) => {
    const drawn = raster.values.reduce((count, value) => count + (isDrawable(value) ? 1 : 0), 0);
    const text = [caption, drawn < expected ? "blank where not finite" : ""].filter(Boolean).join(", ");
    return {
      description: [`${name} over ${frame.x.title} and ${frame.y.title}`, caption].filter(Boolean).join(" at "),
      ...(text && { title: { text, fontSize: 12, anchor: "middle", frame: "group", offset: 6 } }),
      ...fieldMapSpec(raster, frame, scale, index === panels.length - 1 ? name : undefined),
    };
  });
}

/** For each quantity, a heat map of each plane section at each moment. */
export function mapSpecs(
  subject: Subject,
  sections: readonly Section[],
  moments: readonly Moment[],
  looks: Looks,
): ChartSpec[] {
  const count = subject.quantities.length * sections.length * moments.length;
  if (count > MOST_PANELS) {
    const advice = "Choose fewer times, one field with .field(name), or one slice as in { z: 0.5 }.";
    throw new FractimeError("TOO_LARGE", `A chart takes ${MOST_PANELS} heat maps, but this needs ${count}. ${advice}`);
  }
  const planes = sections.map((section) => {
    const [across, up] = section.free;
    const frame = {
      x: { title: looks.xTitle ?? across.name, range: across.range },
      y: { title: looks.yTitle ?? up.name, range: up.range },
      ...trueSize(across.range, up.range, count === 1 ? 300 : count === 2 ? 210 : count <= 6 ? 160 : 120),
    };
    const [columns, rows] = [frame.width, frame.height].map((length) => Math.ceil(SAMPLES_PER_PIXEL * length));
    const pixels = { length: columns * rows };
    const x = Float64Array.from(pixels, (_, pixel) => along(frame.x, ((pixel % columns) + 0.5) / columns));
    const y = Float64Array.from(pixels, (_, pixel) => along(frame.y, 1 - (Math.floor(pixel / columns) + 0.5) / rows));
    return { frame, columns, rows, labels: section.labels, ...section.probe([x, y]) };
  });
  const times = timeLabels(moments);
  return subject.quantities.flatMap((quantity) => {
    const panels = moments.flatMap((moment, index) =>
      planes.map(({ frame, columns, rows, labels, inside, read }): Panel => {
        const caption = [...labels, `t = ${times[index]}`].join(", ");
        return { frame, caption, raster: { columns, rows, values: read(quantity, moment) }, expected: inside.length };
      }),
    );
    return panelSpecs(panels, quantity.name, subject.isError);
  });
}

/** For each quantity, a heat map over the section's one free axis and time. */
export function spaceTimeSpecs(subject: Subject, section: Section, looks: Looks): ChartSpec[] {
  const { computed, quantities, isError } = subject;
  const { times, complete } = computed.trajectory;
  const first = looks.logY && times[0] === 0 ? 1 : firstLevel(subject);
  if (times.length - first < 2) {
    throw new FractimeError("NOT_KEPT", 'A heat map over time needs two stored times. Solve with { keep: "all" }.');
  }
  const frame = {
    x: { title: looks.xTitle ?? section.free[0].name, range: section.free[0].range },
    y: { title: looks.yTitle ?? "t", range: [times[first], lastTime(computed)] as const, log: looks.logY },
    width: WIDTH,
    height: quantities.length > 1 ? 160 : HEIGHT,
  };
  const [columns, rows] = [frame.width, frame.height].map((length) => Math.ceil(SAMPLES_PER_PIXEL * length));
  const { inside, read } = section.probe([
    Float64Array.from({ length: columns }, (_, i) => along(frame.x, (i + 0.5) / columns)),
  ]);
  return quantities.flatMap((quantity) => {
    const values = new Float64Array(columns * rows);
    for (let row = 0; row < rows; row++) {
      const t = along(frame.y, 1 - (row + 0.5) / rows);
      const moment =
        complete && !isError ? momentAt(computed, t) : momentOfLevel(computed, nearestLevel(computed, t, first));
      values.set(read(quantity, moment), row * columns);
    }
    const panel = {
      raster: { columns, rows, values },
      frame,
      caption: section.labels.join(", "),
      expected: inside.length * rows,
    };
    return panelSpecs([panel], quantity.name, isError);
  });
}
