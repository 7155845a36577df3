// Runs one benchmark case in this process, and prints what it measured as JSON: node cases.mjs NAME [NUMBER...]
import * as ft from "fractime";

const { problem, interval, rectangle, box, graded, uniform, fem, linearized } = ft;
const subdiffusion = (steps) =>
  problem()
    .caputo(0.5)
    .mesh(graded({ steps, grading: 4 }))
    .scheme(ft.alikhanov);
const relaxation = problem().caputo(0.5).absorption(1).initial(1);

/** Times one solve, from a cold start. Memory is the peak of the whole process. */
function timed(posed, options, errorOf = () => undefined) {
  const started = performance.now();
  const solution = posed.solve(options);
  const seconds = (performance.now() - started) / 1000;
  const megabytes = process.resourceUsage().maxRSS / 1024;
  return { ...solution.stats, seconds, megabytes, error: errorOf(solution) };
}

const offCenter = (center) => (solution) => Math.abs(solution.at(center) - 2);

function interpolatedHeat(domain, profile, cells, steps) {
  // The peers start from the interpolant and interpolate the source, so the same choices give the same error.
  const space = fem({ cells, projection: "interpolate", sourceRule: "interpolated" });
  return subdiffusion(steps).domain(domain).diffusion(1).exact(`(1 + t^alpha) * ${profile}`).space(space);
}

const long = (steps) => interpolatedHeat(interval(), "sin(pi*x)", 512, steps);

/** The fewest steps, among powers of two, that reach an error at all levels; and the time of that solve alone. */
function toReach(scheme, target) {
  for (let steps = 4; steps <= 2 ** 19; steps *= 2) {
    const posed = relaxation.exact("ml(-t^alpha, alpha)").source(0).scheme(scheme).mesh(graded({ steps }));
    const result = timed(posed, {}, (solution) => solution.error());
    if (result.error <= target) return result;
  }
  return {};
}

const cases = {
  square: (cells, steps) =>
    timed(interpolatedHeat(rectangle(), "sin(pi*x) * sin(pi*y)", cells, steps), {}, offCenter({ x: 0.5, y: 0.5 })),
  fisher(cells, steps) {
    const posed = subdiffusion(steps).domain(rectangle()).diffusion("1 + x*y + sin(3*x)/2").reaction("u*(1-u)");
    return timed(
      posed.initial("16*x*(1-x)*y*(1-y)*exp(x - 2*y)").source("t*x").space(fem({ cells })).nonlinear(linearized),
    );
  },
  long: (steps) => timed(long(steps), {}, offCenter({ x: 0.5 })),
  longFinal: (steps) => timed(long(steps), { keep: "final" }),
  longDirect: (steps) => timed(long(steps), { keep: "final", history: "direct" }),
  allenCahn(cells, steps) {
    const side = [0, Math.PI];
    const posed = subdiffusion(steps)
      .domain(box(side, side, side))
      .diffusion(1)
      .reaction("u - u^3")
      .nonlinear(linearized);
    const center = { x: Math.PI / 2, y: Math.PI / 2, z: Math.PI / 2 };
    return timed(posed.exact("(1 + t^alpha) * sin(x)*sin(y)*sin(z)").space(fem({ cells })), {}, offCenter(center));
  },
  convolution: (steps) => timed(relaxation.scheme(ft.bdf).mesh(uniform({ steps })), { keep: "final" }),
  distributed(nodes) {
    const left = nodes === 1 ? problem().caputo(0.5) : problem().distributed(1, { nodes, rule: "midpoint" });
    return timed(
      left
        .absorption(1)
        .initial(1)
        .mesh(graded({ steps: 50_000, grading: 3 })),
      { keep: "final" },
    );
  },
  twoGrid(coarseCells) {
    const posed = problem().caputo(1.5).caputo(0.5).domain(rectangle()).diffusion(1).reaction("-u^3");
    const method = posed
      .exact("(1 + t^4) * 3*sin(pi*x)*sin(pi*y)")
      .scheme(ft.h2n2)
      .mesh(uniform({ steps: 18 }));
    const nonlinear = coarseCells === 0 ? ft.newton : ft.twoGrid({ cells: coarseCells });
    const fine = method.space(fem({ cells: 256, shape: "quadrilateral" })).nonlinear(nonlinear);
    return timed(fine, {}, (solution) => solution.error({ over: "final" }));
  },
  tolerance(tolerance) {
    const posed = relaxation.exact("ml(-t^alpha, alpha)").source(0);
    // The fixed meshes are timed after their search has warmed the compiler up, so this is too.
    posed.solve({ tolerance });
    return timed(posed, { tolerance }, (solution) => solution.error({ samplesPerStep: 8 }));
  },
  reachAlikhanov: (target) => toReach(ft.alikhanov, target),
  reachDg: (target) => toReach(ft.dg({ degree: 4 }), target),
  async threads(workers) {
    const alpha = Array.from({ length: 24 }, (_, k) => 0.3 + k / 60);
    const started = performance.now();
    await long(32_000).sweep({ alpha }, { on: ft.threads({ workers }), keep: "final" });
    return { seconds: (performance.now() - started) / 1000, cases: alpha.length };
  },
  mittagLeffler(imaginaryShare) {
    const count = 200_000;
    const started = performance.now();
    let sum = 0;
    for (let k = 0; k < count; k++) {
      const size = 10 ** (-2 + (8 * k) / count);
      sum +=
        imaginaryShare === 0
          ? ft.mittagLeffler(-size, 0.6)
          : ft.mittagLeffler({ re: -size, im: imaginaryShare * size }, 0.6).re;
    }
    return { microseconds: (1000 * (performance.now() - started)) / count, sum };
  },
};

const [name, ...numbers] = process.argv.slice(2);
console.log(JSON.stringify(await cases[name](...numbers.map(Number))));
