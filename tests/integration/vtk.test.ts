import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { box, disk, fem, interval, l1, problem, rectangle, uniform } from "../../api/index.js";
import { scratchFolder } from "../present/support.js";

const folder = scratchFolder();

const READER = `
import json, pathlib, sys, xml.etree.ElementTree as xml, meshio
path = pathlib.Path(sys.argv[1])
def read(file, t=None):
    mesh = meshio.read(file)
    data = {name: values.tolist() for name, values in mesh.point_data.items()}
    return {"t": t, "points": mesh.points.tolist(), "cells": {c.type: c.data.tolist() for c in mesh.cells}, **data}
if path.suffix == ".vtu":
    print(json.dumps([read(path)]))
else:
    print(json.dumps([read(path.parent / s.get("file"), float(s.get("timestep"))) for s in xml.parse(path).iter("DataSet")]))
`;

function savedAndRead(result, name, options) {
  result.save(join(folder, name), options);
  return JSON.parse(execFileSync("/usr/bin/python3", ["-c", READER, join(folder, name)], { encoding: "utf8" }));
}

const solve = (domain, shape, exact) =>
  problem()
    .caputo(0.5)
    .domain(domain)
    .diffusion(1)
    .exact(exact)
    .scheme(l1)
    .mesh(uniform({ steps: 3 }))
    .space(fem({ cells: 2, shape }))
    .solve();

test.each([
  ["line", 2, interval(), undefined, "t + x"],
  ["triangle", 6, disk(), undefined, "t + x + 2*y"],
  ["quad", 4, rectangle(), "quadrilateral", "t + x + 2*y"],
  ["tetra", 48, box(), "tetrahedron", "t + x + 2*y + 4*z"],
  ["hexahedron", 8, box(), "hexahedron", "t + x + 2*y + 4*z"],
])("meshio reads a time series on cells of type %s", (type, count, domain, shape, exact) => {
  const solution = solve(domain, shape, exact);
  const series = savedAndRead(solution, `${type} & "more".pvd`);
  expect(series.map(({ t }) => t)).toEqual(solution.times);
  for (const { t, points, cells, u } of series) {
    expect(cells[type]).toHaveLength(count);
    expect(new Set(cells[type].flat()).size).toBe(points.length);
    expect(u).toEqual([...solution.values({ t })]);
    expect(u).toEqual(points.map(([x, y, z]) => expect.closeTo(t + x + 2 * y + 4 * z, 8)));
  }
});

test("a flux is saved as a vector, at the time asked for", () => {
  const [{ flux, points }] = savedAndRead(solve(rectangle(), undefined, "t * (x + 2*y)").flux(), "flux.vtu", {
    t: 0.5,
  });
  expect(flux).toEqual(points.map(() => [expect.closeTo(0.5, 8), expect.closeTo(1, 8), 0]));
});
