import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { columnsOf, findColumn } from "../../api/present/data/columns.js";
import { readColumns, readData } from "../../api/present/read-data.js";
import { outsideFile } from "../support/outside.js";
import { refusal, scratchFolder } from "./support.js";

const path = join(scratchFolder(), "data.csv");

function read(content, options) {
  writeFileSync(path, content);
  return Object.fromEntries(readColumns(path, options).columns);
}

const CLEAN = { t: [0.5, 2], u: [1234.5, -0.25] };

test.each([
  ["a byte-order mark and Windows line ends", "\ufefft,u\r\n0.5,1234.5\r\n2,-0.25\r\n"],
  ["old Macintosh line ends", "t,u\r0.5,1234.5\r2,-0.25"],
  ["UTF-16 with a mark", Buffer.from("\ufefft\tu\n0.5\t1234.5\n2\t-0.25\n", "utf16le")],
  ["big-endian UTF-16 without one", Buffer.from("t,u\n0.5,1234.5\n2,-0.25\n", "utf16le").swap16()],
  ["semicolons, decimal commas and thousands", "t;u\n0,5;1.234,5\n2;-0,25\n"],
  ["quoted decimal commas", 't,u\n"0,5","1 234,5"\n2,"−0,25"\n'],
  ["Excel's declaration", "sep=;\nt;u\n0.5;1234.5\n2;-0.25\n"],
  ["aligned columns and Fortran's exponents", "   t        u\n   5.0D-01  1.2345D+03\n   2.  -.25\n"],
  [
    "a title, settings, units and a footer",
    "Run 7, second day\nTemperature,25\n\nt,u\ns,MPa\n0.5,1234.5\n,\n2,-0.25\nEnd\n",
  ],
  ["a header in a comment", "# made by a script\n# t u\n0.5 1234.5\n# pause\n2 -0.25\n"],
  ["trailing delimiters and a repeated header", "Title;;\nt;u;\n0,5;1234,5;\nt;u;\n2;-0,25;\n"],
])("reads %s", (_, content) => {
  expect(read(content)).toEqual(CLEAN);
});

test("reads any table of numbers, however it was saved", () => {
  const value = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer()).map((number) => number + 0);
  const saving = fc.record({
    rows: fc.array(fc.tuple(value, value, value), { maxLength: 12 }),
    marks: fc.constantFrom(
      [",", "."],
      [", ", "."],
      [";", ","],
      [";", "."],
      ["\t", ","],
      ["\t", "."],
      ["  ", "."],
      [" ", ","],
    ),
    preamble: fc.constantFrom([], ["Creep test"], ["# a comment", ""]),
    header: fc.constantFrom(0, 1, 2),
    newline: fc.constantFrom("\n", "\r\n", "\n\n"),
    encoding: fc.constantFrom("utf8", "utf16le", "latin1"),
  });
  const property = fc.property(saving, ({ rows, marks: [delimiter, decimal], preamble, header, newline, encoding }) => {
    const all = [[0.5, 1.25, -3], ...rows];
    const names = [
      ["time", "größe", "T"],
      ["s", "µm", "°C"],
    ].slice(0, header);
    const body = all.map((row) => row.map((number) => String(number).replace(".", decimal)));
    const text = [...preamble, ...[...names, ...body].map((cells) => cells.join(delimiter))].join(newline);
    const keys = names[0] ?? ["column1", "column2", "column3"];
    expect(read(Buffer.from(text, encoding))).toEqual(
      Object.fromEntries(keys.map((key, i) => [key, all.map((row) => row[i])])),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test("reads any bytes to equally long columns, or refuses them by name", () => {
  const pieces = fc.array(fc.constantFrom(...'1 2.5 -3,1 , ; \t \n \n " # t NaN e \0 ( )'.split(" "), " "), {
    maxLength: 30,
  });
  const property = fc.property(
    fc.oneof(
      pieces.map((list) => list.join("")),
      fc.uint8Array(),
    ),
    (content) => {
      let columns = { none: [0] };
      try {
        columns = read(content);
      } catch (error) {
        expect(error).toEqual(refusal("INVALID_FILE", /^Cannot read/));
      }
      expect(new Set(Object.values(columns).map((column) => column.length)).size).toBe(1);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 500 });
});

test.each([
  ["t\tu\n1\t1,234\n2\t5,678\n", /1,234 on line 2 could have decimals or thousands/],
  ["t;u\n1;0.5\n2;0,5\n", /mixes decimal points \(0.5 on line 2\) and commas \(0,5 on line 3\)/],
  ["t,u\n0,5,1,5\n1,5,2,5\n", /line 1 has 2 names, but the rows have 4 values. Decimal commas/],
  ["t,u\n1,2\n2,3\n3,4,5\n", /line 4 has 3 values/],
  ["t,u\n1,2\n2,3O\n3,4\n", /line 3 has "3O" in the column "u"/],
  ["t,u\n1O,2\n2,3\n3,4\n", /line 2 /],
  ["t,u\n", /no row of numbers/],
  ["PK\x03\x04", /spreadsheet/],
])("names the cause for %j", (content, cause) => {
  expect(() => read(content)).toThrow(refusal("INVALID_FILE", cause));
});

test("takes options where a file is ambiguous", () => {
  expect(read("t\tu\n1\t1,234\n", { decimal: "," }).u).toEqual([1.234]);
  expect(read("t\tu\n1\t1,234\n", { decimal: "." }).u).toEqual([1234]);
  expect(read("t,0.1,0.2\n1,2,3\n", { header: 1 })["0.2"]).toEqual([3]);
  expect(read("1,2\n", { columns: ["t", "u"] })).toEqual({ t: [1], u: [2] });
  expect(read(Buffer.from("\xe2,u\n1,2\n", "latin1"), { encoding: "windows-1251" })).toHaveProperty("в");
});

test("gives a frame with gaps, text and units, whose columns are found in any case", () => {
  writeFileSync(path, "Time (s),Stress,sample\n,[kPa],\n2,n/a,A\n1,1e-13,B\n");
  const frame = readData(path);
  expect(frame.values).toEqual([
    [2, Number.NaN, "A"],
    [1, 1e-13, "B"],
  ]);
  expect(frame.units.Stress).toBe("kPa");
  expect(findColumn(columnsOf(frame), "time")).toEqual([2, 1]);
  expect(() => findColumn(columnsOf(frame), "stres")).toThrow(refusal("UNKNOWN_NAME", /mean "Stress"/));
  expect(() => readData(`${path}.absent`)).toThrow(refusal("INVALID_FILE", /no such file/));
});

test.for([
  ["polymer-relaxation-raw.csv", [210, 4], [10, 8097.175545, -49.9612, 0]],
  ["polymer-relaxation-master.csv", [481, 2], [0.00281764, 1714.266]],
  ["battery-impedance.csv", [66, 3], [0.0031623, 0.0494998977640506, -0.020438698544418925]],
  ["epithelium-relaxation.csv", [1024, 3], [-0.6, Number.NaN, Number.NaN]],
])("reads the measured file %s", ([name, shape, first], { skip }) => {
  const frame = readData(outsideFile(`measured/${name}`) ?? skip());
  expect([frame.shape, frame.values[0]]).toEqual([shape, first]);
});
