import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { constantFunction } from "../../api/equation/compile.js";
import { domainFacts } from "../../api/space/geometry/facts.js";
import { readGmsh } from "../../api/space/geometry/gmsh.js";
import { outsideFile } from "../support/outside.js";
import { gmshBytes } from "./gmsh-files.js";

const folder = mkdtempSync(join(tmpdir(), "fractime-gmsh-"));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content) {
  writeFileSync(join(folder, "mesh.msh"), content);
  return readGmsh(join(folder, "mesh.msh"));
}

const FORMATS = [2.2, 4.1].flatMap((version) => [
  { version },
  { version, binary: true },
  { version, binary: true, bigEndian: true },
]);

/** A strip of squares with the given widths, each whole or cut in two. It has an unused node and scattered tags. */
function strip({ columns, name, stride }) {
  const edges = [-1];
  for (const { width } of columns) edges.push(edges.at(-1) + width);
  const nodes = edges.flatMap((x) => [
    [x, 0],
    [x, 1],
  ]);
  const cellsOf = (low, cut) =>
    cut
      ? [
          [low, low + 2, low + 3],
          [low, low + 3, low + 1],
        ]
      : [[low, low + 2, low + 3, low + 1]];
  const cells = columns
    .flatMap(({ cut }, column) => cellsOf(2 * column, cut))
    .sort((one, other) => one.length - other.length);
  const tagged = (elements) => elements.map((element) => element.map((node) => 2 + stride * node));
  const last = [nodes.length - 2, nodes.length - 1];
  const blocks = [
    { dimension: 0, type: 15, groups: [], elements: [[1]] },
    { dimension: 1, type: 1, groups: [1, 5], elements: tagged([[0, 1]]) },
    { dimension: 1, type: 1, groups: [5], elements: tagged([last]) },
    ...[3, 4].map((corners) => ({
      dimension: 2,
      type: corners - 1,
      groups: [1, 2],
      elements: tagged(cells.filter(({ length }) => length === corners)),
    })),
  ].filter(({ elements }) => elements.length > 0);
  return {
    mesh: {
      nodes: [[1, 7, 7, 7], ...nodes.map((place, node) => [2 + stride * node, ...place, 3])],
      blocks,
      names: [
        [1, 1, name],
        [2, 1, "surface"],
      ],
    },
    domain: { kind: "mesh", dimension: 2, nodes, cells, groups: { [name]: [[0, 1]], 5: [[0, 1], last] }, warnings: [] },
  };
}

const strips = fc
  .record({
    columns: fc.array(fc.record({ width: fc.double({ min: 0.1, max: 3, noNaN: true }), cut: fc.boolean() }), {
      minLength: 1,
      maxLength: 6,
    }),
    name: fc.constantFrom("inlet", "left wall", "Außenrand", "$EndNodes", "constructor"),
    stride: fc.integer({ min: 1, max: 1000 }),
  })
  .map(strip);
const formats = fc.constantFrom(...FORMATS);
const square = strip({ columns: [{ width: 1, cut: true }], name: "Rand ä", stride: 1 });
const text = gmshBytes(square.mesh, { version: 2.2 }).toString();

describe("generated files", () => {
  test("read back exactly in every format", () => {
    const property = fc.property(strips, formats, ({ mesh, domain }, format) => {
      expect(read(gmshBytes(mesh, format))).toEqual(domain);
    });
    fc.assert(property, { seed: 7, numRuns: 150 });
  });

  test("are refused with a line or offset when cut short", () => {
    const property = fc.property(strips, formats, fc.nat(), ({ mesh }, format, position) => {
      const bytes = gmshBytes(mesh, format);
      expect(() => read(bytes.subarray(0, position % (bytes.length - 1)))).toThrow(/(line|byte offset) \d+/);
    });
    fc.assert(property, { seed: 8, numRuns: 300 });
  });

  test("give a sound mesh or INVALID_FILE when one byte changes", () => {
    const property = fc.property(strips, formats, fc.nat(), fc.nat(255), ({ mesh }, format, position, byte) => {
      const bytes = gmshBytes(mesh, format);
      bytes[position % bytes.length] = byte;
      try {
        const { nodes, cells } = read(bytes);
        return cells.flat().every((node) => nodes[node]?.every(Number.isFinite));
      } catch (error) {
        return error.code === "INVALID_FILE";
      }
    });
    fc.assert(property, { seed: 9, numRuns: 600 });
  });
});

test.each([
  ["Windows line ends and a byte-order mark", `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["old Mac line ends", text.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
  ["Latin-1", Buffer.from(text, "latin1")],
  ["blank lines and trailing spaces", text.replaceAll("\n", " \t\n\n")],
  ["comments and data", `$Comments\nby hand\n$EndComments\n${text}$NodeData\n1\n"u"\n$EndNodeData`],
])("a file with %s reads the same", (_, content) => {
  expect(read(content)).toEqual(square.domain);
});

test.each([
  ["2.2 0 8", "4 0 8", /line 2: format 4 is not supported/],
  ["3 -1 1 3", "3 -1 1,5 3", /line 13: expected a coordinate, but found "1,5"/],
  ["3 -1 1 3", "3 -1 1", /line 13: node 3 has too few numbers/],
  ["3 -1 1 3", "3 -1 1 3 4", /line 13: node 3 is followed by the surplus "4"/],
  ["3 -1 1 3", "2 -1 1 3", /line 13: node 2 is defined twice/],
  ["$Nodes\n5", "$Nodes\n5000000000", /line 10: the number of nodes is 5000000000/],
  ["5 2 2 1 1 2 4 5", "5 2 2 1 1 2 4 9", /line 23: a triangle uses node 9, which is not defined/],
  ["5 2 2 1 1 2 4 5", "5 99 2 1 1 2 4 5", /line 23: element type 99 is unknown/],
  ["5 2 2 1 1 2 4 5", "5 7 2 1 1 2 3 4 5 1", /line 23: a cell is a pyramid/],
  ["3 -1 1 3", "3 -1 1 4", /must lie in the xy plane, but z varies by 1.*Physical Volume/],
  ["3 -1 1 3", "3 1 2 3", /is flat/],
])("%j changed to %j is refused", (original, damaged, message) => {
  expect(() => read(text.replace(original, damaged))).toThrow(message);
});

test("a line mesh takes its groups from points, and a missing file is named", () => {
  const blocks = [
    { dimension: 0, type: 15, groups: [4], elements: [[2]] },
    { dimension: 1, type: 8, groups: [], elements: [[1, 2, 3]] },
  ];
  const domain = read(
    gmshBytes(
      {
        nodes: [
          [1, 0, 0, 0],
          [2, 2, 0, 0],
          [3, 1, 0, 0],
        ],
        blocks,
      },
      { version: 4.1 },
    ),
  );
  expect(domain).toMatchObject({
    dimension: 1,
    nodes: [[0], [2]],
    groups: { 4: [[1]] },
    warnings: [expect.stringMatching(/straight/)],
  });
  expect(() => readGmsh(join(folder, "absent.msh"))).toThrow(/absent.msh": there is no such file/);
});

// Counts and sizes as meshio reads them. The curved meshes are a regular 23-gon of radius 1/2 and a parallelogram.
test.for([
  ["square", 109, 184, ["left", "right", "top"], 1],
  ["box", 358, 1105, ["back", "front", "top"], 1],
  ["annulus", 60, 98, ["exter", "inter"], 0.735267103881],
  ["interface", 102, 170, ["interfacee"], 1],
  ["tagged_gmsh4", 55, 80, ["tagged", "test"], 0.55],
  ["mixedtriquad", 56, 52, ["boundary"], 0.386444076504],
  ["quadratic_tri", 72, 119, [], (23 / 8) * Math.sin((2 * Math.PI) / 23)],
  ["rhom_quad", 35, 24, ["bottom", "left", "right", "top"], 8],
  ["cylinder_stokes", 171, 293, [], 48.4504709374],
])("the third-party mesh %s loads", ([name, nodes, cells, groups, size], { skip }) => {
  const domain = readGmsh(outsideFile(`meshes/${name}.msh`) ?? skip());
  expect([domain.nodes.length, domain.cells.length, Object.keys(domain.groups).sort()]).toEqual([nodes, cells, groups]);
  expect(domainFacts(domain).integrate(constantFunction(1, "one"), 0)).toBeCloseTo(size, 9);
  expect(domain.warnings).toHaveLength(["quadratic_tri", "rhom_quad"].includes(name) ? 1 : 0);
});
