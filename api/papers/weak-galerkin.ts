import {
  alikhanov,
  type Domain,
  FractimeError,
  graded,
  meshFrom,
  type Problem,
  problem,
  rectangle,
  type Solution,
  type WeakGalerkinOptions,
  weakGalerkin,
} from "../workbench.js";
import { derived, type ExampleDefinition, example, once, type PaperDefinition } from "./framework/definition.js";

const common = {
  alpha: 0.4,
  steps: 32,
  grading: derived,
  cells: 4,
  degree: 2,
  T: 1,
  mesh: "uniform",
  gradient: "projected" as WeakGalerkinOptions["gradient"],
};
type Params = typeof common & { theta?: number };

/** Squares cut along their rising diagonals. Those left of x = 1/2 are quartered first, so nodes hang on that line. */
function hangingMesh(cells: number): Domain {
  const side = 2 * cells;
  const node = (column: number, row: number): number => row * (side + 1) + column;
  const nodes: number[][] = [];
  const triangles: number[][] = [];
  for (let row = 0; row <= side; row++) {
    for (let column = 0; column <= side; column++) {
      nodes.push([column / side, row / side]);
      const width = column < cells ? 1 : 2;
      if (row === side || column === side || row % width !== 0 || column % width !== 0) continue;
      const [corner, opposite] = [node(column, row), node(column + width, row + width)];
      triangles.push([corner, node(column + width, row), opposite], [corner, opposite, node(column, row + width)]);
    }
  }
  return meshFrom({ nodes, cells: triangles });
}

function inSpace({ mesh, cells, degree, gradient }: Params): Problem {
  const space = weakGalerkin({ degree, gradient });
  if (mesh === "uniform") return problem().domain(rectangle()).space(space.with({ cells }));
  if (mesh === "hanging" && cells > 0 && cells % 2 === 0) return problem().domain(hangingMesh(cells)).space(space);
  const allowed = 'mesh must be "uniform", or "hanging" with an even number of cells';
  throw new FractimeError("INVALID_ARGUMENT", `${allowed}, but is ${JSON.stringify(mesh)} with ${cells} cells.`);
}

/** D^α u = κ Δu + f on the unit square, with a solution that starts like t^θ. */
function subdiffusion(title: string, defaults: Params, diffusivity: number, exact: string): ExampleDefinition {
  const build = (params: Params): Problem => {
    const { alpha, theta = alpha, steps, grading = Math.max(1, 2 / theta), T } = params;
    return inSpace(params)
      .caputo(alpha)
      .diffusion(diffusivity)
      .exact(exact)
      .params("theta" in defaults ? { theta } : {})
      .until(T)
      .mesh(graded({ steps, grading }))
      .scheme(alikhanov);
  };
  return example({
    title,
    defaults,
    problem: build,
    quantities(params) {
      // Thousands of levels take gigabytes, so they are kept only for the maximum over time.
      let allLevels: Solution | undefined;
      const solution = once(() => allLevels ?? build(params).solve({ keep: "final" }));
      return {
        L2max: () => {
          allLevels ??= build(params).solve({ keep: "all" });
          return allLevels.error({ includeStart: true });
        },
        L2: () => solution().error({ over: "final" }),
        energy: () => solution().error({ over: "final", norm: "H1semi", against: "interpolant" }),
      };
    },
  });
}

export const weakGalerkinPaper: PaperDefinition = {
  key: "weak-galerkin",
  title:
    "A high-order stabilizer-free weak Galerkin finite element method on nonuniform time meshes for subdiffusion problems",
  authors: "S. Toprakseven and S. Dinibutun",
  year: 2023,
  summary: "Subdiffusion by weak Galerkin elements without a stabiliser, and Alikhanov's scheme on a graded mesh.",
  notes: [
    "The paper's orders of convergence are reproduced, but its error values are not, here or in an independent computation.",
    "The weak gradient is taken with the edge part minus the interior's trace, as in the paper's proofs; equation (2.5) has the opposite sign.",
    "The text names degree 1, but the tables have the orders of degree 2, which is used here. Its h = π/64 is read as 64 cells.",
    "The mesh with hanging nodes is given only as a picture, so Table 10 uses one whose left half is refined once.",
  ],
  examples: {
    ex1: subdiffusion(
      "A solution with two powers of time",
      { ...common, theta: 2 },
      1,
      "(t^theta + t^2) * sin(pi*x) * sin(pi*y)",
    ),
    ex2: subdiffusion(
      "Slow diffusion from nonzero data",
      { ...common, theta: 2 },
      0.1,
      "(t^theta + 1) * x*(1-x)*exp(x) * y*(1-y)*exp(y)",
    ),
    ex3: subdiffusion(
      "A mesh with hanging nodes",
      { ...common, alpha: 0.3, mesh: "hanging" },
      1,
      "t^alpha * sin(pi*x) * sin(pi*y)",
    ),
  },
  isQuick: ({ table, params }) => params.cells === 4 || (table === "9" && params.steps === 16),
  substitute({ params }) {
    if (Number(params.cells) < 128) return undefined;
    if (params.mesh === "hanging") return { reason: "It takes 2000 steps with 0.7 to 3 million unknowns." };
    // The error in space falls like cells⁻⁴, and so keeps pace with that in time.
    const cells = Math.max(32, Math.ceil(4 * Math.sqrt(Number(params.steps))));
    return {
      params: { cells, degree: 3 },
      reason: `Degree 3 on ${cells} cells stands in for the paper's mesh, as the error in time dominates on both.`,
    };
  },
  reason({ status, quantity, table }) {
    if (status === "misprint") return "The printed order shows that 7.41e-4 stands for 7.41e-5, which still differs.";
    if (table === "10") return "The orders agree. The paper's mesh is not known, so the values cannot be compared.";
    if (quantity === "energy")
      return "The orders agree. The printed values cannot be in the stated norm: on 4 cells they exceed ‖∇u‖ itself.";
    if (quantity === "L2")
      return "The orders agree. On 4 cells the printed value lies below the best approximation by quadratics.";
    return "No convention is known that gives the printed value; an independent computation gives this one.";
  },
};
