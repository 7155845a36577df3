import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Chart } from "../../api/present/chart.js";
import { plot } from "../../api/present/charts/plot.js";
import { thin } from "../../api/present/charts/thinning.js";
import { plotDomain } from "../../api/present/domain-chart.js";
import { fitChart } from "../../api/present/fit-chart.js";
import { mimeBundleOf } from "../../api/present/mime-bundle.js";
import { stabilityChart } from "../../api/present/stability-chart.js";
import { convergenceChart, heatmapChart, publishedChart } from "../../api/present/table-charts.js";
import { box, disk, interval, lShape, rectangle } from "../../api/space/geometry/domains.js";
import { AWKWARD, refusal, scratchFolder, studyRows, VEGA_LITE } from "./support.js";

const folder = scratchFolder();
const guidesOf = (chart) => chart.spec.layer.find(({ mark }) => mark.type === "rule")?.data.values ?? [];

describe("a chart", () => {
  const chart = plot(studyRows(), { x: "steps", y: "error", color: "alpha" });

  test("saves in each format, with no browser", async () => {
    const saved = async (name) => {
      await chart.save(join(folder, name));
      return readFileSync(join(folder, name), "latin1");
    };
    expect(await saved("a.svg")).toMatch(/^<svg.*>steps<.*<\/svg>$/s);
    expect(await saved("a.png")).toMatch(/^\x89PNG/);
    expect(await saved("a.html")).toMatch(/^<!doctype html>.*<svg/s);
    expect(JSON.parse(await saved("a.vl.json"))).toEqual(chart.spec);
    await expect(chart.save(join(folder, "a.pdf"))).rejects.toThrow(refusal("INVALID_ARGUMENT", /\.svg, \.png/));
    expect(inspect(chart)).toMatch(/^Chart of error against steps\.[^\n]*$/);
  });

  test("displays live and as a picture, and its compact live form draws the same", async () => {
    const rows = Array.from({ length: 300 }, (_, t) => ({ t, u: t === 100 ? Number.NaN : Math.sin(t / 20) }));
    const long = plot(rows);
    const bundle = await long.toMimeBundle();
    expect(bundle["image/png"]).toMatch(/^iVBOR/);
    expect(bundle[VEGA_LITE].data.format.type).toBe("csv");
    const drawing = async (each) => (await each.toSVG()).replace(/clip\d+/g, "clip");
    expect(await drawing(new Chart(bundle[VEGA_LITE]))).toBe(await drawing(long));
  });

  test("keeps text as text", async () => {
    const rows = [1, 2].map((n) => ({ "a.b[0]": n, [AWKWARD]: n, kind: n === 1 ? AWKWARD : "constructor" }));
    const options = { x: "a.b[0]", y: AWKWARD, title: `${AWKWARD}\u0007` };
    for (const awkward of [
      plot(rows, { ...options, color: "kind" }),
      plot(rows, { ...options, x: "kind" }),
      plot(rows, { ...options, x: "kind", color: AWKWARD, kind: "heatmap" }),
    ]) {
      await awkward.save(join(folder, "text.html"));
      const page = readFileSync(join(folder, "text.html"), "utf8");
      expect(page).not.toContain("<script>");
      expect(page).toContain(">constructor</text>");
      expect(page).toMatch(/<text[^>]*>&lt;script&gt;alert/);
    }
  });

  test("draws what it can of values that are huge, not finite or constant, and says what it left out", async () => {
    const wild = plot({ t: [0, 1, 2, 3, 4], u: [1, -1e250, 1e308, Infinity, Number.NaN] });
    expect(await wild.toSVG()).toContain("3 points without a finite value");
    for (const u of [
      [0, 0],
      [5, 5],
      [Number.NaN, Number.NaN],
    ]) {
      for (const logY of [false, true]) expect(await plot({ t: [1, 2], u }, { logY }).toSVG()).not.toContain("NaN");
    }
  });

  test("names what is wrong with its arguments", () => {
    expect(() => plot(studyRows(), { y: "eror" })).toThrow(refusal("UNKNOWN_NAME", /mean "error"/));
    expect(() => plot(studyRows(), { colour: "alpha" })).toThrow(refusal("UNKNOWN_NAME", /mean "color"/));
    expect(() => plot([])).toThrow(refusal("MISSING_DATA", /no rows/));
    expect(() => plot({ t: [1], u: [1, 2] })).toThrow(refusal("INVALID_ARGUMENT", /t has 1, u has 2/));
  });
});

describe("thinning", () => {
  test("keeps the ends and the extremes within its budget", () => {
    const curves = fc.array(fc.integer(), { minLength: 50, maxLength: 600 });
    const property = fc.property(curves, fc.integer({ min: 10, max: 60 }), fc.boolean(), (y, budget, turnsBack) => {
      const kept = thin(
        y.map((_, i) => (turnsBack ? Math.cos(i) : i ** 3)),
        y,
        budget,
      );
      expect(kept.length).toBeLessThanOrEqual(budget);
      expect([kept[0], kept.at(-1)]).toEqual([0, y.length - 1]);
      expect(kept.map((i) => y[i])).toEqual(expect.arrayContaining([Math.min(...y), Math.max(...y)]));
    });
    fc.assert(property, { seed: 2 });
  });

  test("holds a long chart under 300 kB", () => {
    const rows = Array.from({ length: 1e5 }, (_, t) => ({ t: 1e9 + t / 7, u: 1 + 1e-9 * Math.sin(t), run: t % 20 }));
    expect(JSON.stringify(plot(rows, { color: "run" }).spec).length).toBeLessThan(300e3);
  });
});

describe("the charts of studies", () => {
  test("a reference slope has the expected order, and is absent against the degree", () => {
    const chart = convergenceChart(studyRows(), { x: "steps", color: "alpha" });
    const slopes = guidesOf(chart).map(({ x, y, x2, y2 }) => Math.log(y2 / y) / Math.log(x2 / x));
    expect(slopes).toEqual([expect.closeTo(-1.7, 10), expect.closeTo(-1.3, 10)]);
    const spectral = convergenceChart(
      [4, 8].map((degree) => ({ degree, error: 10 ** -degree })),
      { x: "degree" },
    );
    expect(guidesOf(spectral)).toEqual([]);
    expect([spectral.spec.encoding.x.scale.type, spectral.spec.encoding.y.scale.type]).toEqual([undefined, "log"]);
  });

  test("a heat map, a comparison and a fit show their numbers", async () => {
    expect(await heatmapChart(studyRows(), { x: "steps", y: "alpha", value: "order" }).toSVG()).toContain(">1.70<");
    const published = publishedChart([
      { published: 1e-3, computed: 2e-3 },
      { published: null, computed: 1 },
    ]);
    expect(published.spec.data.values).toEqual([{ x: 1e-3, y: 2e-3, curve: 0 }]);
    const fit = fitChart([{ x: [2, 1], measured: [5, 3], fitted: [4, 3.5] }]);
    expect(fit.spec.vconcat[1].data.values.map(({ y }) => y)).toEqual([-0.5, 1]);
  });

  const isShaded = (chart, x, y) => {
    const polygon = chart.spec.layer.find(({ mark }) => mark.filled).data.values;
    const angles = polygon.map((point) => Math.atan2(point.y - y, point.x - x));
    const turns = angles
      .slice(1)
      .map((angle, i) => Math.atan2(Math.sin(angle - angles[i]), Math.cos(angle - angles[i])));
    return Math.abs(turns.reduce((sum, turn) => sum + turn)) > Math.PI;
  };

  test("the unstable side of a closed or an unbounded curve is shaded", () => {
    const angles = Array.from({ length: 361 }, (_, degree) => (degree * Math.PI) / 180);
    const circle = { re: angles.map((angle) => 1 - Math.cos(angle)), im: angles.map(Math.sin) };
    const halfPlane = { re: angles.map(() => 0), im: angles.map((angle) => 2 * Math.tan(angle / 2)) };
    const shading = (set) =>
      [
        [1, 0.1],
        [-0.5, 0.1],
        [2.2, 1],
      ].map((point) => isShaded(stabilityChart([set]), ...point));
    expect(shading(circle)).toEqual([true, false, false]);
    expect(shading({ ...circle, unstable: "outside" })).toEqual([false, true, true]);
    expect(shading(halfPlane)).toEqual([true, false, true]);
  });
});

describe("a domain", () => {
  test("draws each edge once, to scale", () => {
    const { spec } = plotDomain(rectangle([0, 2], [0, 1]), { cells: 2 });
    expect(spec.layer.flatMap(({ data }) => data.values)).toHaveLength(16);
    const [x, y] = [spec.encoding.x, spec.encoding.y].map(({ scale: { domain } }) => domain[1] - domain[0]);
    expect(spec.width / spec.height).toBeCloseTo(x / y, 1);
    expect(JSON.stringify(plotDomain(disk(), { cells: 200 }).spec).length).toBeLessThan(300e3);
  });

  test.each([
    [interval(), "left"],
    [lShape(), "notch"],
    [box(), "top"],
  ])("displays with its boundary's names", async (domain, name) => {
    const bundle = await mimeBundleOf(domain);
    expect(bundle["text/plain"]).toContain(name);
    expect(await new Chart(bundle[VEGA_LITE]).toSVG()).toContain(`>${name}</text>`);
  });
});
