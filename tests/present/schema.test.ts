import { createRequire } from "node:module";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { box, disk, fem, graded, interval, plot, plotDomain, problem } from "../../api/index.js";
import { fitChart } from "../../api/present/fit-chart.js";
import { stabilityChart } from "../../api/present/stability-chart.js";
import { convergenceChart, heatmapChart, publishedChart, workChart } from "../../api/present/table-charts.js";
import { studyRows } from "./support.js";

// Vega-Lite 5 cannot be installed beside Vega 6, so this is the schema of version 6, which extends it.
const schema = createRequire(import.meta.url)("vega-lite/vega-lite-schema.json");
const validate = new Ajv({
  strict: false,
  validateFormats: false,
  validateSchema: false,
  code: { optimize: false },
}).compile(schema);

const heat = (domain) =>
  problem()
    .caputo(0.5)
    .domain(domain)
    .diffusion(1)
    .exact("t + x^2")
    .mesh(graded({ steps: 4 }))
    .space(fem({ cells: 2 }))
    .solve();

test.each(
  Object.entries({
    convergence: () => convergenceChart(studyRows(), { x: "steps", color: "alpha", title: "Errors" }),
    work: () => workChart(studyRows(), { color: "alpha" }),
    orders: () => heatmapChart(studyRows(), { x: "steps", y: "alpha", value: "order" }),
    published: () => publishedChart([{ published: 1, computed: 2 }]),
    categories: () => plot([{ scheme: "l1", error: 1 }]),
    fit: () => fitChart([{ x: [1, 2], measured: [3, 4], fitted: [3, 5] }], { notes: ["k = 1"] }),
    stability: () => stabilityChart([{ re: [0, 1, 1], im: [0, -1, 1] }], { rays: [{ angle: 1, label: "ray" }] }),
    interval: () => plotDomain(interval()),
    mesh: () => plotDomain(disk()),
    profiles: () => heat(interval()).plot(),
    spaceTime: () => heat(interval()).plot({ kind: "heatmap", logY: true }),
    errors: () => heat(interval()).plotErrors(),
    slices: () => heat(box()).plot({ of: "error" }),
  }),
)("the chart of %s meets Vega-Lite's schema", (_, make) => {
  validate(JSON.parse(JSON.stringify(make())));
  expect(validate.errors).toBeNull();
});
