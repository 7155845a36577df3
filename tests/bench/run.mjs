// npm run bench [-- GROUP...]: prints the table of docs/performance.md, and draws its chart into output/.
// It needs Debian's python3-scipy and freefem++, and a machine that does nothing else.
import { mkdirSync } from "node:fs";
import { cpus } from "node:os";
import { plot } from "fractime";
import { fractime, freefem, median, processTime, scipy } from "./measure.mjs";

const digits = (value) => Number(value.toPrecision(3));
const time = ({ seconds }) => (seconds < 0.1 ? `${digits(1000 * seconds)} ms` : `${digits(seconds)} s`);
const withError = (result) => `${time(result)}, error ${result.error.toExponential(2)}`;
const withMemory = (result) => `${time(result)}, ${Math.round(result.megabytes)} MB`;
const ratio = (top, bottom, key = "seconds") => digits(top[key] / bottom[key]);
const ours = (...args) => median(3, () => fractime(...args));
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

function growth(title, small, large, target) {
  const ratios = `${ratio(large, small)}× the time, ${ratio(large, small, "megabytes")}× the memory`;
  row(title, withMemory(large), `the smaller: ${withMemory(small)}`, ratios, target);
}

const groups = {
  square() {
    const [own, python, compiled] = [ours("square", 256, 64), scipy(2, 256, 64), freefem("square.edp", 256, 64)];
    row("`square`", withError(own), `SciPy: ${withError(python)}`, `${ratio(python, own)}× faster`, "25×");
    row("`square`", "", `FreeFem++: ${withError(compiled)}`, `${ratio(compiled, own)}× faster`, "12×");
    const fisher = ours("fisher", 256, 64);
    row("`fisher`", time(fisher), "SciPy's `square`", `${ratio(python, fisher)}× faster`, "8×");
  },
  long() {
    const [own, python] = [ours("long", 20_000), scipy(1, 512, 20_000)];
    row("`long`", withError(own), `SciPy: ${withError(python)}`, `${ratio(python, own)}× faster`, "100×");
  },
  scaling() {
    growth("`long`, 10× the steps", ours("longFinal", 20_000), fractime("longFinal", 200_000), "14×, 1.5×");
    growth("`square`, 10× the unknowns (810²)", ours("square", 256, 64), fractime("square", 810, 64), "14×, 12×");
    const cube = fractime("allenCahn", 64, 32);
    growth("`allenCahn`, 10× the unknowns (30³ to 64³)", ours("allenCahn", 30, 32), cube, "14×, 12×; 2 GB");
    const [few, many] = [17, 20].map((power) => ours("convolution", 2 ** power));
    row("`bdf` on a scalar, 2²⁰ steps", time(many), `2¹⁷ steps: ${time(few)}`, `${ratio(many, few)}× the time`, "14×");
    const [single, spread] = [1, 100].map((nodes) => ours("distributed", nodes));
    row(
      "100 distributed orders, 50,000 steps",
      time(spread),
      `one order: ${time(single)}`,
      `${ratio(spread, single)}× the time`,
      "2×",
    );
  },
  cube() {
    // The peer goes as far as it gets within about a minute a run.
    let [cells, peer] = [16, freefem("allen-cahn.edp", 16, 32)];
    for (const next of [24, 32, 48, 64]) {
      if (peer.seconds * (next / cells) ** 3 < 75) [cells, peer] = [next, freefem("allen-cahn.edp", next, 32)];
    }
    const own = ours("allenCahn", cells, 32);
    row(`\`allenCahn\`, ${cells}³`, withError(own), `FreeFem++: ${withError(peer)}`, `${ratio(peer, own)}× faster`, "");
  },
  start() {
    const model = 'import { problem } from "fractime"; problem().caputo(0.5).solve();';
    const [own, bare] = [model, ""].map((code) => median(15, () => processTime(code)));
    row(
      "Import and solve the model problem",
      time(own),
      `bare Node: ${time(bare)}`,
      `${ratio(own, bare)}× the time`,
      "6×",
    );
  },
  methods() {
    const [newton, twoGrid] = [0, 16].map((cells) => ours("twoGrid", cells));
    row(
      "`twoGrid`, 16² under 256²",
      withError(twoGrid),
      `\`newton\`: ${withError(newton)}`,
      `${ratio(newton, twoGrid)}× faster`,
      "",
    );
    for (const target of [1e-6, 1e-10]) {
      const withSteps = (result) => (result.steps ? `${time(result)}, ${result.steps} steps` : "not within 2¹⁹ steps");
      const [adaptive, second, high] = ["tolerance", "reachAlikhanov", "reachDg"].map((name) => fractime(name, target));
      const fixed = `\`alikhanov\`: ${withSteps(second)}; \`dg\` of degree 4: ${withSteps(high)}`;
      row(`Relaxation to ${target.toExponential()} by \`tolerance\``, withSteps(adaptive), fixed, "", "");
    }
    const [real, complex] = [0, 1].map((share) => `${digits(fractime("mittagLeffler", share).microseconds)} µs`);
    row("`mittagLeffler(z, 0.6)`, size 0.01 to 10⁶", `${real} on the negative axis, ${complex} off it`, "", "", "");
  },
  threads() {
    // A shared host changes speed within a minute, so runs alternate, and the pair with the median ratio counts.
    const pairs = Array.from({ length: 3 }, () => [1, 2].map((workers) => fractime("threads", workers)));
    const [one, two] = pairs.sort((a, b) => ratio(...a) - ratio(...b))[1];
    row(
      `A sweep of ${two.cases} cases on two threads`,
      time(two),
      `one thread: ${time(one)}`,
      `${ratio(one, two)}× faster`,
      "1.7×",
    );
  },
  async chart() {
    const series = [
      ["fractime, fast history", (steps) => fractime("longFinal", steps), [1e3, 3e3, 1e4, 3e4, 1e5]],
      ["fractime, direct history", (steps) => fractime("longDirect", steps), [1e3, 2e3, 4e3]],
      ["SciPy, direct history", (steps) => scipy(1, 512, steps), [1e3, 2e3, 4e3, 8e3]],
    ];
    const rows = series.flatMap(([solver, run, counts]) =>
      counts.map((steps) => ({ solver, steps, seconds: run(steps).seconds })),
    );
    mkdirSync("output", { recursive: true });
    const options = {
      x: "steps",
      y: "seconds",
      color: "solver",
      logX: true,
      logY: true,
      title: "Subdiffusion on 512 cells",
    };
    await plot(rows, options).save("output/time-against-steps.png");
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups);
const unknown = wanted.find((name) => !(name in groups));
if (unknown) throw new Error(`There is no group "${unknown}". The groups are ${Object.keys(groups).join(", ")}.`);
console.log(`${cpus().length} cores of ${cpus()[0].model.trim()}, Node ${process.versions.node}\n`);
row("Case", "fractime", "Beside it", "Ratio", "Target");
row(...Array(5).fill("---"));
for (const name of wanted) await groups[name]();
