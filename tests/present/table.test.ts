import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { mimeBundleOf } from "../../api/present/mime-bundle.js";
import { Table } from "../../api/present/table.js";
import { convergenceChart } from "../../api/present/table-charts.js";
import { AWKWARD, refusal, scratchFolder, studyRows } from "./support.js";

const folder = scratchFolder();

describe("a table", () => {
  test("writes errors and orders as papers do, also in Node's console", () => {
    const table = new Table(
      [
        { steps: 8, error: 1.23449e-5, order: null },
        { steps: 16, error: 3.1e-6, order: 1.9812 },
      ],
      { warnings: ["Rounding shows."] },
    );
    expect(inspect(table).split("\n")).toEqual([
      "steps     error  order",
      "----------------------",
      "    8  1.234e-5",
      "   16  3.100e-6   1.98",
      "Warning: Rounding shows.",
    ]);
  });

  test("displays as HTML and plain text only, with its chart inside the HTML", async () => {
    const plot = (rows) => convergenceChart(rows, { x: "steps", color: "alpha" });
    const bundle = await new Table(studyRows(), { plot }).toMimeBundle();
    expect(Object.keys(bundle).sort()).toEqual(["text/html", "text/plain"]);
    expect(bundle["text/html"]).toMatch(/<table.*<img alt="error against steps" src="data:image\/png;base64,iVBOR/);
  });

  test("loses its middle on display, but not in files", async () => {
    const table = new Table(Array.from({ length: 5000 }, (_, n) => ({ n })));
    expect((await table.toMimeBundle())["text/html"].match(/<tr>/g)).toHaveLength(42);
    expect(String(table)).toContain("5,000 rows");
    expect(table.toCSV().trim().split("\n")).toHaveLength(5001);
    expect(table.toMarkdown().trim().split("\n")).toHaveLength(5002);
  });

  test("keeps every bit of every number in CSV and in a frame", () => {
    const numbers = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
    const property = fc.property(numbers, (given) => {
      const values = given.map((value) => value + 0);
      const table = new Table(values.map((value) => ({ value })));
      expect(table.toCSV().trim().split("\n").slice(1).map(Number)).toEqual(values);
      expect(table.toDataFrame().value.values).toEqual(values);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test("keeps text as text", async () => {
    const table = new Table([{ [AWKWARD]: AWKWARD, formula: "=1+1", n: -1 }], { title: AWKWARD, warnings: [AWKWARD] });
    expect((await table.toMimeBundle())["text/html"]).not.toContain("<script");
    expect(Papa.parse(table.toCSV().trim()).data).toEqual([
      [AWKWARD, "formula", "n"],
      [AWKWARD, "'=1+1", "-1"],
    ]);
    const [header] = table.toMarkdown().split("\n");
    expect(header.replace(/\\./g, "").split("|")).toHaveLength(5);
    expect(header).not.toContain("<");
    expect(table.toLatex()).not.toContain("\\end{x}");
  });

  test("saves by the ending, and leaves nothing behind when it cannot", () => {
    const table = new Table(studyRows());
    table.save(join(folder, "errors.tex"));
    expect(readFileSync(join(folder, "errors.tex"), "utf8")).toBe(table.toLatex());
    expect(() => table.save(join(folder, "errors.xlsx"))).toThrow(refusal("INVALID_ARGUMENT", /\.csv, \.tex/));
    expect(() => table.save(join(folder, "no", "errors.csv"))).toThrow(refusal("INVALID_FILE", /folder does not/));
    expect(readdirSync(folder)).toEqual(["errors.tex"]);
  });
});

describe("toLatex", () => {
  test("gives each parameter value an error and an order column", () => {
    const lines = new Table(studyRows())
      .toLatex()
      .split("\n")
      .map((line) => line.trim());
    expect(lines).toContain("& \\multicolumn{2}{c}{$\\alpha$ = 0.3} & \\multicolumn{2}{c}{$\\alpha$ = 0.7} \\\\");
    expect(lines).toContain("16 & $2.692{\\times}10^{-3}$ & -- & $1.904{\\times}10^{-2}$ & -- \\\\");
    expect(lines).toContain("\\multicolumn{1}{@{}l}{expected} &  & 1.70 &  & 1.30 \\\\");
  });

  test("drops no row, whatever the grouping", () => {
    const rows = studyRows([0.1, 0.2, 0.3, 0.4, 0.5]).slice(1);
    for (const options of [{}, { group: [] }, { group: "steps" }, { group: "alpha", by: "expected" }]) {
      expect(new Table(rows).toLatex(options).match(/\\times/g)).toHaveLength(rows.length);
    }
  });

  test("names a misspelt column", () => {
    expect(() => new Table(studyRows()).toLatex({ group: "alpah" })).toThrow(refusal("UNKNOWN_NAME", /mean "alpha"/));
  });
});

describe("a frame", () => {
  const rows = [
    { error: 1e-13, shape: "triangle", values: 0.1, order: null },
    { error: 2e-14, shape: "square", values: 0.2, order: 2 },
  ];

  test("is Danfo's own, and works with tiny numbers, gaps and awkward column names", () => {
    const frame = new Table(rows).toDataFrame();
    expect(frame.constructor.name).toBe("DataFrame");
    expect(frame.shape).toEqual([2, 4]);
    expect(frame.dtypes).toEqual(["float32", "string", "float32", "float32"]);
    expect(frame.sortValues("error").column("shape").values).toEqual(["square", "triangle"]);
    expect(frame.column("values").sum()).toBe(0.1 + 0.2);
    expect(frame.column("values").std()).toBeCloseTo(Math.sqrt(0.005), 15);
    expect(frame.order.values).toEqual([Number.NaN, 2]);
    expect(new Table([], { columns: ["t"] }).toDataFrame().columns).toEqual(["t"]);
  });

  test("rounds to float32 in the methods that use TensorFlow, as the manual says", () => {
    const frame = new Table([{ u: 0.1 }]).toDataFrame();
    expect(frame.mul(1).values).toEqual([[Math.fround(0.1)]]);
    expect(frame.u.mul(1).values).toEqual([0.1]);
  });

  test("displays and plots, as do the frames and series made from it", async () => {
    const frame = new Table(Array.from({ length: 1000 }, (_, t) => ({ t, u: t * t }))).toDataFrame();
    expect((await mimeBundleOf(frame))["text/plain"]).toMatch(/999 +999 +998001\n1,000 rows × 2 columns$/);
    expect((await mimeBundleOf(frame.u.head(3)))["text/html"]).toContain(">4</td>");
    expect(
      frame
        .head(3)
        .plot()
        .spec.data.values.map(({ y }) => y),
    ).toEqual([0, 1, 4]);
    for (const other of [null, undefined, 3, "text", {}, { kind: "box" }])
      expect(await mimeBundleOf(other)).toBeUndefined();
  });
});
