import * as api from "../../api/index.js";
import { SCHEMES, SPACES } from "../../api/solve/catalog.js";
import { prepareProblem } from "../../api/solve/method.js";

const heat = (domain, order = 0.5) =>
  api
    .problem()
    .caputo(order)
    .domain(domain)
    .diffusion(1)
    .initial(...(order > 1 ? [0, 0] : [0]));

function mark(problem) {
  try {
    prepareProblem(problem.description);
    return "yes";
  } catch (error) {
    if (error.code === "INCOMPATIBLE_METHOD") return "no";
    throw error;
  }
}

function table(header, rows) {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The tables of what combines in docs/methods.md, from the parts' own declarations and refusals. */
export function combinationTables() {
  const line = api.interval();
  const schemes = SCHEMES.map((scheme) => {
    const at = (order) => (mark(heat(line, order).scheme(scheme)) === "yes" ? String(scheme.rate([order])) : "no");
    const spaces = SPACES.filter((space) => mark(heat(line, 1).scheme(scheme).space(space)) === "yes");
    const listed = spaces.length === SPACES.length ? "all" : spaces.map(({ name }) => name).join(", ");
    return [`\`${scheme.name}\``, scheme.needsUniformMesh ? "uniform" : "any", at(0.5), at(1.5), listed];
  });
  const features = {
    "1D": heat(line),
    "2D": heat(api.rectangle()),
    "3D": heat(api.box()),
    "Other shapes": heat(api.lShape()),
    "Neumann, Robin": heat(line).boundary(api.robin(1, 0), "left"),
    Nonlocal: heat(line).diffusion(api.nonlocal("1 + s^2", { of: "energy" })),
    Biharmonic: heat(line).biharmonic(1),
  };
  const spaces = SPACES.map((space) => [
    `\`${space.name}\``,
    ...Object.values(features).map((problem) => mark(problem.space(space))),
  ]);
  return [
    table(["Scheme", "Time mesh", "Order at α = 0.5", "Order at α = 1.5", "Spaces"], schemes),
    table(["Space", ...Object.keys(features)], spaces),
  ].join("\n\n");
}
