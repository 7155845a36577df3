import { type Configurable, definePart } from "../numerics/part.js";
import { type LagrangeElement, tabulate } from "./geometry/lagrange.js";
import type { Mesh } from "./geometry/mesh.js";
import type { MeshOptions } from "./geometry/meshing.js";
import { cellRule, type ReferenceRule } from "./geometry/rules.js";
import { centroid, permutations, REFERENCE } from "./geometry/shapes.js";
import { NodalDiscretization, type NodalMethod } from "./nodal/discretization.js";
import { type Integration, remembered } from "./nodal/integration.js";
import { chosenRule, type DataOptions, isFine, nodalSpace } from "./nodal/nodal-space.js";
import type { Space } from "./space.js";

/** The options of {@link finiteVolume}. A rule applies to each piece of a cell's barycentric subdivision. */
export interface FiniteVolumeOptions extends Omit<MeshOptions, "shape">, DataOptions {}

/**
 * The barycentric subdivision of the reference simplex into equal pieces. An order of the vertices gives the piece with
 * corners at the centres of the first one, the first two, and so on. It lies in the control volume of the first.
 */
function pieces({ shape }: LagrangeElement): { order: number[]; corners: number[][] }[] {
  const { vertices } = REFERENCE[shape];
  return permutations(vertices.length).map((order) => ({
    order,
    corners: order.map((_, last) => centroid(order.slice(0, last + 1).map((vertex) => vertices[vertex]))),
  }));
}

/** The points of a rule, carried to the simplex with these corners. */
function pointsOn([origin, ...others]: readonly number[][], rule: ReferenceRule): number[][] {
  return rule.points.map((point) =>
    origin.map((start, axis) => others.reduce((sum, corner, k) => sum + point[k] * (corner[axis] - start), start)),
  );
}

/** The test functions are the indicators of the control volumes. */
const overVolumes = remembered((element, pieceRule): Integration => {
  const all = pieces(element);
  const points = all.flatMap(({ corners }) => pointsOn(corners, pieceRule));
  const weights = all.flatMap(() => pieceRule.weights.map((weight) => weight / all.length));
  const values = all.flatMap(({ order }) =>
    pieceRule.points.map(() => Float64Array.from(order, (_, vertex) => Number(vertex === order[0]))),
  );
  return { element, rule: { points, weights }, trial: tabulate(element, points), test: { values, gradients: [] } };
});

/**
 * The gradient of an indicator is −n δ on the faces of its control volume. On the face of a piece S between the volumes
 * of vertices i and j, −n · area = dimension · |S| · (∇λᵢ − ∇λⱼ) for i, and the opposite for j. By Nanson's formula
 * this maps from the reference cell as any gradient does.
 */
const overFaces = remembered((element, faceRule): Integration => {
  const { dimension } = element;
  const all = pieces(element);
  const faces = all.filter(({ order }) => order[0] < order[1]);
  const [slopes] = tabulate(element, [all[0].corners[0]]).gradients;
  const points = faces.flatMap(({ corners }) => pointsOn(corners.slice(1), faceRule));
  const weights = faces.flatMap(() => faceRule.weights.map((weight) => (weight * dimension) / all.length));
  const gradients = faces.flatMap(({ order: [inner, outer] }) => {
    const jump = new Float64Array(slopes.length);
    for (let axis = 0; axis < dimension; axis++) {
      jump[inner * dimension + axis] = slopes[inner * dimension + axis] - slopes[outer * dimension + axis];
      jump[outer * dimension + axis] = -jump[inner * dimension + axis];
    }
    return faceRule.points.map(() => jump);
  });
  return { element, rule: { points, weights }, trial: tabulate(element, points), test: { values: [], gradients } };
});

function finiteVolumeMethod(mesh: Mesh, options: DataOptions): NodalMethod {
  // The pieces are small, so that low degrees do. Degree 1 would change the error by about a per cent.
  const gaussDegree = isFine(mesh) || mesh.dimension === 3 ? 2 : 4;
  return {
    degree: 1,
    projection: options.projection ?? "l2",
    integration(element, purpose) {
      const rule = chosenRule(options, purpose);
      if (rule === "interpolated") return rule;
      if (purpose !== "flux" && purpose !== "tensor") {
        return overVolumes(element, cellRule(element.shape, rule, gaussDegree));
      }
      return overFaces(element, cellRule(REFERENCE[element.shape].facetShape, rule, gaussDegree));
    },
  };
}

/**
 * Vertex-centred finite volume elements on intervals, triangles and tetrahedra (Karaa, Mustapha and Pani): a continuous
 * linear u that obeys the balance law on the control volume around each vertex, with the flux −κ ∇u · n through its
 * faces. The error is O(h²) in L2.
 * @example problem().caputo(0.5).space(finiteVolume({ cells: 64 })).solve()
 */
export const finiteVolume: Configurable<Space, FiniteVolumeOptions> = definePart<Space, FiniteVolumeOptions>(
  "space",
  "finiteVolume",
  ["cells", "diagonal", "refine", "sourceRule", "reactionRule", "projection"],
  (options) =>
    nodalSpace(options, {
      name: "finiteVolume",
      degree: 1,
      refusal(shapes) {
        const shape = shapes.find((each) => !REFERENCE[each].simplex);
        return shape && `finiteVolume needs intervals, triangles or tetrahedra, but this mesh has a ${shape}. Use fem.`;
      },
      discretize: (mesh, equation) => new NodalDiscretization(mesh, finiteVolumeMethod(mesh, options), equation),
    }),
);
