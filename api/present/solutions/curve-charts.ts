import type { ChartSpec } from "../chart.js";
import { type Curve, curvesSpec } from "../charts/curves.js";
import type { PlotOptions } from "../charts/plot.js";
import { HEIGHT } from "../charts/theme.js";
import { type Moment, momentAt, storedMoments } from "./moments.js";
import { axesOf, outputOf, samplerAt } from "./reading.js";
import { firstLevel, type Section, type Subject, timeLabels } from "./section.js";

/** The titles and scales of the axes. */
export type Looks = Pick<PlotOptions, "logX" | "logY" | "xTitle" | "yTitle">;

/** A curve of this many points looks smooth. */
const SMOOTH_POINTS = 240;

/** The nodes, with each interval between them cut into equal parts. */
function subdivided(nodes: ArrayLike<number>, parts: number): Float64Array {
  return Float64Array.from({ length: (nodes.length - 1) * parts + 1 }, (_, index) => {
    const [node, part] = [Math.floor(index / parts), index % parts];
    return part === 0 ? nodes[node] : nodes[node] + ((nodes[node + 1] - nodes[node]) * part) / parts;
  });
}

/** The stored levels, and times between them if they are few, since a scheme of high degree takes long steps. */
function seriesMoments(subject: Subject, logTime: boolean): Moment[] {
  const { computed, isError } = subject;
  const { times, complete } = computed.trajectory;
  const first = logTime && times[0] === 0 && times.length > 1 ? 1 : firstLevel(subject);
  const parts = Math.ceil(SMOOTH_POINTS / times.length);
  if (isError || !complete || parts === 1) return storedMoments(computed).slice(first);
  return Array.from(subdivided(times.slice(first), parts), (t) => momentAt(computed, t));
}

/** Every quantity against time, at the point that the section fixes. */
export function timeSeriesSpec(
  subject: Subject,
  section: Section,
  chosen: Moment[] | undefined,
  looks: Looks,
): ChartSpec {
  const { computed, quantities, isError } = subject;
  const sampler = samplerAt(
    computed,
    axesOf(computed).map((axis) => Float64Array.of(section.fixed[axis] as number)),
  );
  const moments = chosen?.toSorted((a, b) => a.t - b.t) ?? seriesMoments(subject, looks.logX === true);
  const x = moments.map(({ t }) => t);
  const style = moments.length <= 40 ? "both" : "line";
  const curves = quantities.map((quantity): Curve => {
    return { name: quantity.name, x, y: moments.map((moment) => quantity.read(sampler, moment)[0]), style };
  });
  const names = quantities.length <= 4 ? quantities.map(({ name }) => name).join(", ") : "value";
  const yTitle = looks.yTitle ?? (isError && quantities.length > 1 ? "error" : names);
  const axes = { x: { title: looks.xTitle ?? "t", log: looks.logX }, y: { title: yTitle, log: looks.logY } };
  return curvesSpec(curves, { ...axes, notes: section.labels.length > 0 ? [`At ${section.labels.join(", ")}`] : [] });
}

/** Where a profile is read. An error is read inside each cell, since at the vertices it can be untypically small. */
function profilePoints({ computed, isError }: Subject, section: Section): Float64Array {
  if (computed.equation.dimension > 1) return subdivided(section.free[0].range, SMOOTH_POINTS);
  const vertices = outputOf(computed).sampler.coordinates[0].toSorted();
  return subdivided(vertices, Math.max(isError ? 8 : 1, Math.round(SMOOTH_POINTS / 2 / vertices.length)));
}

/** Splits increasing indices where one is skipped. */
function runsOf(indices: readonly number[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const index of indices) {
    const last = runs[runs.length - 1];
    if (last?.[1] === index) last[1]++;
    else runs.push([index, index + 1]);
  }
  return runs;
}

/** For each quantity, its profiles along the section's one free axis. A hole in the domain interrupts them. */
export function profileSpecs(
  subject: Subject,
  section: Section,
  moments: readonly Moment[],
  looks: Looks,
): ChartSpec[] {
  const points = profilePoints(subject, section);
  const { inside, read } = section.probe([points]);
  const labels = timeLabels(moments);
  const panels = subject.quantities.length;
  return subject.quantities.map((quantity) => {
    const curves = moments.flatMap((moment, index) => {
      const values = read(quantity, moment);
      return runsOf(inside).map(
        (run): Curve => ({ name: labels[index], x: points.subarray(...run), y: values.subarray(...run) }),
      );
    });
    return curvesSpec(curves, {
      x: { title: looks.xTitle ?? section.free[0].name, log: looks.logX },
      y: { title: looks.yTitle ?? quantity.name, log: looks.logY },
      notes: section.labels.length > 0 ? [`Along ${section.labels.join(", ")}`] : [],
      legend: "t",
      ordered: true,
      height: panels > 1 ? 160 : HEIGHT,
      panels,
    });
  });
}
