import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boundaryOf, facetsOf } from "../../api/space/geometry/boundary.js";
import { CellMap, mapRule } from "../../api/space/geometry/cell-map.js";
import { box, disk, interval, lShape, meshFrom, rectangle } from "../../api/space/geometry/domains.js";
import { domainFacts } from "../../api/space/geometry/facts.js";
import { gridPattern } from "../../api/space/geometry/grid-pattern.js";
import { numberNodes } from "../../api/space/geometry/lattice.js";
import { locate } from "../../api/space/geometry/locate.js";
import { cellCount } from "../../api/space/geometry/mesh.js";
import { meshOf, meshSize } from "../../api/space/geometry/meshing.js";
import { buildPattern } from "../../api/space/geometry/pattern.js";
import { cellRule } from "../../api/space/geometry/rules.js";
import { centroid, REFERENCE, tuples } from "../../api/space/geometry/shapes.js";
import { meshOfNodes } from "../../api/space/geometry/subdivision.js";
import { callback, distorted, HANGING, MIXED_CELLS } from "./meshes.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

describe.each(["interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron"])("rules on the %s", (shape) => {
  const { dimension, simplex, volume } = REFERENCE[shape];
  const gauss = [1, 2, 3, 4, 5, 6, 7, 9].map((degree) => [{ degree }, degree]);
  test.each([["midpoint", 1], ["vertex", 1], ["simpson", 3], ...gauss])("%j is exact to degree %i", (rule, degree) => {
    const { points, weights } = cellRule(shape, rule);
    for (const powers of tuples(new Array(dimension).fill(degree + 1)).filter((each) => sum(each) <= degree)) {
      const exact = simplex
        ? powers.reduce((product, power) => product * factorial(power), 1 / factorial(sum(powers) + dimension))
        : powers.reduce((product, power) => product / (power + 1), 1);
      const terms = points.map((point, q) => point.reduce((term, x, axis) => term * x ** powers[axis], weights[q]));
      expect(sum(terms) * volume).toBeCloseTo(exact, 14);
    }
  });
});

const hexagon = 12 * Math.sin(Math.PI / 12);
describe.each([
  ["interval", interval(-1, 2), { cells: 5 }, 3],
  ["triangles", rectangle([0, 2], [1, 4]), { cells: [3, 4] }, 6],
  ["falling diagonals", rectangle(), { cells: 3, diagonal: "down" }, 1],
  ["chessboard", rectangle(), { cells: 3, diagonal: "alternating" }, 1],
  ["quadrilaterals", rectangle([0, 2]), { cells: 3, shape: "quadrilateral" }, 2],
  ["tetrahedra", box([0, 2], [0, 3], [-1, 0]), { cells: [2, 3, 4] }, 6],
  ["hexahedra", box(), { cells: 2, shape: "hexahedron" }, 1],
  ["disk", disk({ center: [3, 1] }), { cells: 8 }, hexagon],
  ["L", lShape({ size: 2 }), { cells: 5 }, 12],
  ["L of squares", lShape(), { cells: 4, shape: "quadrilateral" }, 3],
  ["mixed cells", MIXED_CELLS, { refine: 2 }, 1],
  ["hanging nodes", HANGING, {}, 2],
  ["distorted intervals", distorted(interval(), "interval"), { refine: 1 }, 1],
  ["distorted tetrahedra", distorted(box(), "tetrahedron"), { refine: 1 }, 1],
  ["distorted hexahedra", distorted(box(), "hexahedron"), { refine: 1 }, 1],
])("the mesh of %s", (_, domain, options, volume) => {
  const mesh = meshOf(domain, options);

  test("has positive cells that fill the domain, also when cut at the nodes of degree 3", () => {
    for (const each of [mesh, meshOfNodes(mesh, numberNodes(mesh, 3))]) {
      expect(sum(mapRule(each, (shape) => cellRule(shape, "gauss")).weights)).toBeCloseTo(volume, 10);
      for (const block of each.blocks) {
        const map = new CellMap(each.coordinates, block);
        map.moveTo(centroid(REFERENCE[block.shape].vertices));
        expect(Array.from({ length: cellCount(block) }, (_, cell) => map.apply(cell) > 0)).not.toContain(false);
      }
    }
    expect(meshSize(domain, options).cells).toBe(sum(mesh.blocks.map(cellCount)));
  });

  test("has a boundary that obeys the divergence theorem", () => {
    for (let axis = 0; axis < mesh.dimension; axis++) {
      const fluxes = boundaryOf(mesh).facets.map((facet) => facet.measure * facet.normal[axis] * facet.center[axis]);
      expect(sum(fluxes)).toBeCloseTo(volume, 12);
    }
    expect(boundaryOf(mesh).names.toSorted()).toEqual(domainFacts(domain).boundaryNames.toSorted());
  });

  test("locates its vertices, its probes and any point of any cell", () => {
    expect(locate(mesh, mesh.coordinates).cells).toHaveLength(mesh.coordinates[0].length);
    expect(locate(mesh, domainFacts(domain).probes).cells.length).toBeGreaterThan(3);
    const fraction = fc.double({ min: 0.01, max: 0.32, noNaN: true });
    const property = fc.property(fc.nat(), fc.tuple(fraction, fraction, fraction), (index, reference) => {
      const block = index % mesh.blocks.length;
      const cell = index % cellCount(mesh.blocks[block]);
      const map = new CellMap(mesh.coordinates, mesh.blocks[block]);
      map.moveTo(reference);
      map.apply(cell);
      const point = mesh.coordinates.map((_, axis) => Float64Array.of(map.position[axis]));
      const found = locate(mesh, point);
      expect([found.blocks[0], found.cells[0]]).toEqual([block, cell]);
      for (const [axis, value] of found.reference.entries()) expect(value).toBeCloseTo(reference[axis], 10);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

test.each([
  [interval(), { shape: "interval" }],
  [rectangle(), { shape: "triangle", diagonal: "alternating" }],
  [rectangle(), { shape: "quadrilateral" }],
  [box(), { shape: "tetrahedron" }],
  [box(), { shape: "hexahedron" }],
])("the short cuts of grid %# give the pattern and boundary of any mesh", (domain, options) => {
  const property = fc.property(fc.tuple(...domain.bounds.map(() => fc.integer({ min: 1, max: 9 }))), (cells) => {
    const mesh = meshOf(domain, { ...options, cells });
    const connectivity = { perCell: REFERENCE[options.shape].vertices.length, unknowns: mesh.blocks[0].vertices };
    const summary = ({ pattern, positions }) => [pattern.rowStart, pattern.columns, ...positions].map(String);
    const general = buildPattern(mesh.coordinates[0].length, [connectivity]);
    expect(summary(gridPattern(mesh.grid, connectivity))).toEqual(summary(general));
    const facetsIn = (each) => String(boundaryOf(each).facets.map((facet) => [facet.cell, facet.local]));
    expect(facetsIn(mesh)).toBe(facetsIn({ ...mesh, grid: undefined }));
  });
  fc.assert(property, { seed: 2, numRuns: 12 });
});

test("the sides of a box are named by axis", () => {
  const mesh = meshOf(box(), { cells: 1 });
  const normals = ["left", "back", "top"].map((name) => facetsOf(mesh, { only: [name], except: [] })[0].normal);
  expect(normals.map(String)).toEqual(["-1,0,0", "0,1,0", "0,0,1"]);
  expect(facetsOf(mesh, { except: ["left", "top"] })).toHaveLength(8);
});

test("the chessboard starts with a falling diagonal", () => {
  const { vertices } = meshOf(rectangle(), { cells: 2, diagonal: "alternating" }).blocks[0];
  const shared = (first) =>
    [...vertices.subarray(first, first + 3)].filter((v) => vertices.subarray(first + 3, first + 6).includes(v));
  expect([shared(0).toSorted(), shared(6).toSorted()]).toEqual([
    [1, 3],
    [1, 5],
  ]);
});

test("points between a disk's polygon and its circle are located, and points outside are refused", () => {
  const mesh = meshOf(disk(), { cells: 2 });
  const at = (radius) => [Float64Array.of(radius * Math.cos(0.5)), Float64Array.of(radius * Math.sin(0.5))];
  expect(sum(locate(mesh, at(1)).reference)).toBeGreaterThan(0);
  for (const radius of [1.001, Number.NaN]) expect(() => locate(mesh, at(radius))).toThrow(/outside the domain/);
  expect(() => locate(meshOf(lShape()), [Float64Array.of(0.5), Float64Array.of(-0.01)])).toThrow(/x = 0.5, y = -0.01/);
});

test("a mesh far from the origin locates all its vertices", () => {
  const mesh = meshOf(rectangle([5e9, 5e9 + 1], [0, 1]), { cells: [70, 3], shape: "quadrilateral" });
  expect(locate(mesh, mesh.coordinates).cells).toHaveLength(71 * 4);
});

test("an interface with hanging nodes is no boundary, and a cut is", () => {
  expect(boundaryOf(meshOf(HANGING)).hanging).toHaveLength(3);
  const cut = meshFrom({
    nodes: [0, 1, 1, 2],
    cells: [
      [0, 1],
      [2, 3],
    ],
  });
  expect(boundaryOf(meshOf(cut)).facets).toHaveLength(4);
  expect(cut.warnings[0]).toMatch(/merge repeated nodes/);
});

test("groups survive unused nodes and refinement", () => {
  const facets = facetsOf(meshOf(MIXED_CELLS, { refine: 2 }), { only: ["right"], except: [] });
  expect(facets.map((facet) => facet.center[0])).toEqual([1, 1, 1, 1]);
});

test.each([
  [interval(0, 2), Math.expm1(2)],
  [box([0, 1], [0, 2], [0, 3]), 6 * Math.expm1(1)],
  [disk(), 2 * Math.PI * 0.565159103992485], // 2π I₁(1)
  [lShape(), 2 * (1 - 1 / Math.E) + Math.expm1(1)],
  [MIXED_CELLS, Math.expm1(1)],
])("the integral of exp(x) over domain %#", (domain, exact) => {
  const exponential = callback(({ x }) => Math.exp(x));
  expect(domainFacts(domain).integrate(exponential, 0)).toBeCloseTo(exact, 11);
});

const corners = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
test.each([
  [() => interval(1, 1), /must increase/],
  [() => rectangle(0, 1), /range of x must be two finite numbers/],
  [() => disk({ radius: 0 }), /radius must be/],
  [() => disk({ centre: [0, 0] }), /Did you mean "center"/],
  [() => meshFrom({ nodes: [[0, 0], [1]], cells: [[0, 1]] }), /nodes\[1\]/],
  [() => meshFrom({ nodes: corners, cells: [] }), /cells must be a list/],
  [() => meshFrom({ nodes: corners, cells: [[2, 3, 4]] }), /counted from 0 to 3/],
  [() => meshFrom({ nodes: corners, cells: [[0, 1]] }), /3 \(triangle\) or 4/],
  [() => meshFrom({ nodes: corners, cells: [[0, 1, 3, 2]] }), /twisted/],
  [() => meshFrom({ nodes: [...corners, [2, 2]], cells: [[0, 2, 4]] }), /is flat/],
  [
    () =>
      meshFrom({
        nodes: corners,
        cells: [
          [0, 1, 2],
          [0, 2, 3],
          [0, 1, 2],
        ],
      }),
    /Three cells/,
  ],
  [() => meshFrom({ nodes: corners, cells: [[0, 1, 2]], groups: { wall: [0, 1] } }), /groups\["wall"\]\[0\]/],
  [() => meshOf(MIXED_CELLS, { cells: 8 }), /refine: 1/],
  [() => meshOf(box(), { shape: "triangle" }), /Use "tetrahedron"/],
  [() => meshOf(box(), { cells: [2, 2] }), /list of 3/],
])("bad geometry %# is refused with the cause", (build, message) => {
  expect(build).toThrow(message);
});
