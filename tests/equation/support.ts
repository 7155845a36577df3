import { resolveEquation } from "../../api/equation/resolve.js";
import { gaussLegendre } from "../../api/numerics/quadrature.js";

/** The value of a compiled function at one point. */
export function at(f, { x = 0.3, y = 0.6, z = 0.8, t = 0.5, fields = [0.7], normal = [1, 0, 0], gradients = [] } = {}) {
  const arrays = (values) => values.map((value) => Float64Array.of(value));
  const out = new Float64Array(1);
  const points = {
    coordinates: arrays([x, y, z]),
    fields: arrays(fields),
    normals: arrays(normal),
    gradients: gradients.map(arrays),
  };
  f.evaluate({ count: 1, t, ...points }, out);
  return out[0];
}

/** Facts of a box. It integrates over intervals only. */
function factsOf({ bounds }) {
  const { nodes, weights } = gaussLegendre(30);
  const [low, high] = bounds[0];
  return {
    dimension: bounds.length,
    boundaryNames: ["left", "right", "bottom", "top", "front", "back"].slice(0, 2 * bounds.length),
    probes: bounds.map(([from, to]) => Float64Array.of(0.2, 0.55, 0.7).map((share) => from + share * (to - from))),
    integrate: (f, t) =>
      nodes.reduce(
        (total, node, i) => total + (high - low) * weights[i] * at(f, { x: low + (high - low) * node, t }),
        0,
      ),
  };
}

export const caputo = (order, coefficient = 1) => ({ kind: "caputo", order, coefficient });
export const diffusion = (coefficient = 1, memory = undefined) => ({ kind: "diffusion", coefficient, memory });
export const reaction = (value) => ({ kind: "reaction", value });
export const source = (value) => ({ kind: "source", value });

/** The description of one field on the unit box of a dimension, or without a domain for dimension 0. */
export function describeField(terms, { dimension = 1, params = {}, finalTime = 1, ...rest } = {}) {
  const domain = dimension > 0 ? { kind: "box", bounds: Array(dimension).fill([0, 1]) } : undefined;
  return { fields: [{ name: "u", terms, boundary: [], ...rest }], domain, params, finalTime };
}

export const resolve = (description) => resolveEquation(description, factsOf);
export const resolveField = (terms, options = {}) => resolve(describeField(terms, options)).fields[0];

export function relativeError(value, expected) {
  return Math.abs(value - expected) / Math.abs(expected);
}
