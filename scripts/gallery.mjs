// Draws the README's pictures into docs/images. Run `npm run build` first.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { alikhanov, bdf, dg, fem, interval, l1, lShape, problem, readData, stability } from "../dist/api/index.js";
import { root } from "./build/files.mjs";

const fisher = problem()
  .caputo(0.4)
  .domain(interval())
  .diffusion(0.02)
  .reaction("u*(1-u)")
  .initial("exp(-200*(x-0.5)^2)")
  .until(20);
const singular = problem().caputo(0.5).reaction("-u^2").exact("1 + t^alpha");
const plate = problem().caputo(0.6).domain(lShape()).diffusion(1).source(1).initial(0);
const zener = problem()
  .caputo(0.3)
  .params({ E0: 1700, Einf: 80, tau: 1e17 })
  .reaction("(Einf - u) / tau^alpha")
  .initial("E0");
const polymer = readData(join(root, "datasets", "polymer-relaxation.csv"));
const [widest, ...narrower] = [6, 4, 2].map((order) => stability(bdf({ order }), { order: 0.7 }));

const charts = {
  example: fisher.solve().plot(),
  convergence: singular.convergence({ scheme: [l1, alikhanov, dg({ degree: 3 })], steps: [16, 32, 64, 128] }).plot(),
  "l-shape": plate
    .space(fem({ cells: 64 }))
    .solve()
    .plot(),
  stability: widest.plot({ with: narrower }),
  fit: zener
    .fit(polymer, { vary: ["alpha", "tau", "E0", "Einf"], residuals: "log" })
    .plot({ xTitle: "t (s)", yTitle: "relaxation modulus (MPa)" }),
};

const folder = join(root, "docs", "images");
mkdirSync(folder, { recursive: true });
for (const [name, chart] of Object.entries(charts)) {
  // A notebook's picture has 256 colours, which makes it about a third of the size of a saved one.
  const { "image/png": picture } = await chart.toMimeBundle();
  writeFileSync(join(folder, `${name}.png`), picture, "base64");
}
