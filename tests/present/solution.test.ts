import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { box, fem, interval, l1, lShape, problem, rectangle, system, uniform } from "../../api/index.js";
import { refusal, scratchFolder, VEGA_LITE } from "./support.js";

const folder = scratchFolder();

/** Linear elements and the L1 scheme reproduce a solution that is linear in each variable, up to rounding. */
const linear = (domain, exact) =>
  problem()
    .caputo(0.5)
    .domain(domain)
    .diffusion(1)
    .exact(exact)
    .scheme(l1)
    .mesh(uniform({ steps: 4 }))
    .space(fem({ cells: 4 }));

const line = linear(interval(), "(1 + t) * (1 + 2*x)").solve();
const plane = linear(rectangle([0, 2], [0, 1]), "(1 + t) * (x + 3*y)").solve();
const pair = system({
  u: problem().caputo(0.5).reaction("v").initial(1),
  v: problem().caputo(1).reaction("0").initial(2),
}).solve();
const close = (values) => values.map((value) => expect.closeTo(value, 8));

describe("reading a solution", () => {
  test("gives the same function by point, by node and by sample", () => {
    expect(plane.at({ x: 1.3, y: 0.2, t: 0.6 })).toBeCloseTo(1.6 * 1.9, 8);
    expect(plane.at({ x: 1.3, y: 0.2 })).toBeCloseTo(2 * 1.9, 8);
    expect([...line.values({ t: 0.5 })]).toEqual(close([...line.nodes.x].map((x) => 1.5 * (1 + 2 * x))));
    expect([...plane.sample({ x: [0.1, 2], y: [0.7, 0] })(0.1)]).toEqual(close([1.1 * 2.2, 2.2]));
  });

  test("gives the flux by components", () => {
    expect(plane.field("flux").at({ x: 1.3, y: 0.2, t: 0.5 })).toEqual(close([1.5, 4.5]));
    expect(
      plane
        .flux()
        .sample({ x: [0.3], y: [0.1] })()
        .map(([value]) => value),
    ).toEqual(close([2, 6]));
    expect(plane.flux().toDataFrame({ t: 1 }).columns).toEqual(["t", "x", "y", "u_x", "u_y"]);
    expect(plane.flux().error()).toBeLessThan(1e-8);
  });

  test("tells the fields of a system apart", () => {
    expect([pair.field("v").at(), pair.at({ field: "v", t: 0.3 })]).toEqual(close([2, 2]));
    expect(pair.field("u").at()).toBeCloseTo(1 + 4 / Math.sqrt(Math.PI), 3);
    expect(pair.toDataFrame().columns).toEqual(["t", "u", "v"]);
  });

  test("is more accurate after post-processing", () => {
    const wavy = linear(rectangle(), "(1 + t) * sin(pi*x) * sin(pi*y)");
    const bilinear = wavy.space(fem({ cells: 8, shape: "quadrilateral" })).solve();
    expect(bilinear.postprocess().error({ norm: "H1" })).toBeLessThan(bilinear.error({ norm: "H1" }) / 3);
  });

  test("cannot be changed through what it hands out", () => {
    for (const list of [line.times, line.nodes.x, line.values()]) list.fill(7);
    expect([line.times[0], line.nodes.x[0], line.values()[0]]).toEqual(close([0, 0, 2]));
  });

  test.each([
    [() => plane.at({ x: 1 }), "INVALID_ARGUMENT", /needs y/],
    [() => line.at({ x: 0.5, y: 0 }), "INVALID_ARGUMENT", /given y, but the domain has only x/],
    [() => line.at({ x: 0.5, time: 1 }), "UNKNOWN_NAME", /"time"/],
    [() => line.at(0.5), "INVALID_ARGUMENT", /takes an object/],
    [() => line.at({ x: Number.NaN }), "INVALID_ARGUMENT", /x must be a finite number/],
    [() => line.at({ x: 2 }), "OUTSIDE_DOMAIN", /x = 2/],
    [() => plane.sample({ x: [0, 1], y: [0] }), "INVALID_ARGUMENT", /x has 2, y has 1/],
    [() => pair.at(), "INVALID_ARGUMENT", /"u", "v"/],
    [() => pair.field("w"), "UNKNOWN_NAME", /"u", "v"/],
    [() => pair.flux(), "INVALID_ARGUMENT", /no domain/],
    [() => pair.postprocess(), "INCOMPATIBLE_METHOD", /no post-processing/],
    [() => pair.plot({ of: "error" }), "MISSING_DATA", /exact/],
    [() => pair.save(join(folder, "ode.pvd")), "INVALID_ARGUMENT", /\.csv/],
    [() => line.error({ reference: heatProblem() }), "INVALID_ARGUMENT", /must be a Solution/],
    [() => plane.plot({ kind: "line" }), "INVALID_ARGUMENT", /add \{ y: 0.5 \}/],
  ])("refuses %s", (call, code, message) => {
    expect(call).toThrow(refusal(code, message));
  });
});

function heatProblem() {
  return problem()
    .caputo(0.5)
    .mesh(uniform({ steps: 16 }))
    .scheme(l1);
}

describe("errors over time", () => {
  const solution = heatProblem().solve();

  test("agree with error(), and plot on log axes", () => {
    const errors = solution.errors();
    expect(errors.t.values).toEqual(solution.times.slice(1));
    expect(errors.error.max()).toBe(solution.error());
    expect(
      solution
        .errors({ norm: ["L2", "max"] })
        .column("max")
        .max(),
    ).toBe(solution.error({ norm: "max" }));
    expect(errors.plot().spec).toEqual(solution.plotErrors().spec);
    expect(errors.plot().spec.encoding).toMatchObject({ x: { scale: { type: "log" } }, y: { scale: { type: "log" } } });
  });

  test("are drawn with their sign", () => {
    const [{ y }] = solution.plot({ of: "error", x: 0.5, t: 1 }).spec.data.values;
    // The exact value is E_0.5(−π²) = exp(π⁴) erfc(π²).
    expect(y).toBeCloseTo(solution.at({ x: 0.5 }) - 0.0568753387190782, 12);
    expect(solution.plot({ reference: solution, x: 0.5, t: 1 }).spec.data.values[0].y).toBe(0);
  });
});

describe("the chart of a solution", () => {
  test("is a profile for each time in 1D", () => {
    const { values } = line.plot({ times: [0, 1] }).spec.data;
    expect(new Set(values.map(({ curve }) => curve)).size).toBe(2);
    for (const { x, y, curve } of values) expect(y).toBeCloseTo((1 + curve) * (1 + 2 * x), 2);
  });

  test("is a heat map in 2D, to scale and the right way up", () => {
    const { spec } = plane.plot({ t: 0 });
    expect(spec.width / spec.height).toBeCloseTo(2, 1);
    for (const { x, y, value } of spec.data.values) expect(value).toBeCloseTo(x + 3 * y, 2);
  });

  test("leaves blank what is outside the domain", () => {
    const { spec } = linear(lShape(), "t + x + y").solve().plot();
    const png = Buffer.from(spec.layer[0].data.values[0].url.split(",")[1], "base64");
    const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
    const pixels = inflateSync(png.subarray(png.indexOf("IDAT") + 4, -16));
    const shade = (right, down) => pixels[Math.floor(down * height) * (width + 1) + 1 + Math.floor(right * width)];
    expect(shade(0.75, 0.75)).toBe(0);
    expect(shade(0.25, 0.75)).toBeGreaterThan(0);
    expect(shade(0.75, 0.25)).toBeGreaterThan(shade(0.25, 0.25));
  });

  test("is three slices in 3D, or the one asked for", async () => {
    const solid = linear(box(), "t + x + 2*y + 4*z").solve();
    expect(solid.plot().spec.concat.map(({ title }) => title.text[0])).toEqual(["z", "y", "x"]);
    for (const { x, y, value } of solid.plot({ y: 0.25 }).spec.data.values)
      expect(value).toBeCloseTo(1.5 + x + 4 * y, 2);
    expect(await solid.plot().toSVG()).toMatch(/<image[^>]*data:image\/png/);
  });
});

describe("display and files", () => {
  test("a solution of 100,000 steps shows as a short summary and a small chart", async () => {
    const long = problem()
      .caputo(0.5)
      .reaction("-u")
      .initial(1)
      .scheme(l1)
      .mesh(uniform({ steps: 1e5 }))
      .solve();
    expect(inspect(long)).toMatch(/^Solution u.*100,000 steps/s);
    expect(inspect(long).length).toBeLessThan(800);
    const bundle = await long.toMimeBundle();
    expect(Object.keys(bundle)).toEqual(expect.arrayContaining(["text/plain", "image/png", VEGA_LITE]));
    expect(JSON.stringify(bundle, null, 1).length).toBeLessThan(80e3);
  });

  test("warnings are part of every form of the display", async () => {
    const warned = new line.constructor({ ...line.computed, warnings: ["The mesh is coarse."] });
    const bundle = await warned.toMimeBundle();
    expect(bundle["text/plain"]).toContain("Warning: The mesh is coarse.");
    expect(bundle[VEGA_LITE].title.subtitle).toContain("Warning: The mesh is coarse.");
  });

  test("a problem shows its equation and method", async () => {
    const bundle = await heatProblem().toMimeBundle();
    expect(bundle["text/markdown"]).toMatch(/^\$\$\n\\begin\{aligned\}.*Scheme: `l1`\n- Space: `fem.*\(default\)/s);
  });

  test("CSV has the frame's rows, bit for bit", () => {
    plane.save(join(folder, "run.csv"));
    const [header, ...lines] = readFileSync(join(folder, "run.csv"), "utf8").trim().split("\n");
    expect(header).toBe("t,x,y,u");
    expect(lines).toHaveLength(5 * 25);
    expect(lines).toEqual(plane.toDataFrame().values.map(String));
  });
});

test("a frame gives its rows as plain objects, in float64", () => {
  const solution = problem().caputo(0.5).absorption(1).initial(1).solve();
  const rows = solution.toDataFrame().toRows();
  expect(rows.map(({ t }) => t)).toEqual(solution.times);
  expect(rows.at(-1)).toEqual({ t: 1, u: solution.at() });
});

test("a run that is over early is drawn while it changes, under a summary without its list of times", () => {
  const solution = problem().caputo(0.5).until(1e6).solve({ tolerance: 1e-4 });
  // E_0.5(−π²√t) is 0.17 at t = 0.1 and 0.057 at t = 1.
  expect(JSON.stringify(solution.plot().spec)).toContain('["0","0.001","0.01","0.1","1e6"]');
  expect(String(solution)).toContain("adaptive steps · dg");
});
