import { type Configurable, definePart } from "../numerics/part.js";
import { lagrangeMethod } from "./fem.js";
import type { MeshOptions } from "./geometry/meshing.js";
import { REFERENCE } from "./geometry/shapes.js";
import { NodalDiscretization } from "./nodal/discretization.js";
import { type DataOptions, nodalSpace } from "./nodal/nodal-space.js";
import type { Space } from "./space.js";

/** The options of {@link mixed}. */
export interface MixedOptions extends Omit<MeshOptions, "shape">, DataOptions {}

/**
 * Mixed elements with a continuous linear u and a piecewise constant flux σ, where (σ, z) = (∇u, z) for all piecewise
 * constant z (Feng, Liu, Hou, Li and Fang 2020). That makes σ = ∇u on each cell, so the flux is eliminated and costs no
 * unknowns. The error is O(h²) in u and O(h) in σ.
 * @example mixed({ cells: 16, diagonal: "alternating", sourceRule: "midpoint" })
 */
export const mixed: Configurable<Space, MixedOptions> = definePart<Space, MixedOptions>(
  "space",
  "mixed",
  ["cells", "diagonal", "refine", "sourceRule", "reactionRule", "projection"],
  (options) =>
    nodalSpace(options, {
      name: "mixed",
      degree: 1,
      refusal(shapes) {
        const shape = shapes.find((each) => !REFERENCE[each].simplex);
        return shape && `mixed needs cells on which gradients are constant, but this mesh has a ${shape}. Use fem.`;
      },
      discretize: (mesh, equation) => new NodalDiscretization(mesh, lagrangeMethod(mesh, 1, options), equation),
    }),
);
