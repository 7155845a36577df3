import type { Domain } from "../../equation/description.js";
import type { DomainFacts } from "../../equation/equation.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import { dot, zeroVectors } from "../../numerics/vectors.js";
import { boundaryOf, REGION_NAMES, SIDE_NAMES } from "./boundary.js";
import { CellMap, mapRule } from "./cell-map.js";
import { byAxis, type CellShape, cellCount } from "./mesh.js";
import { dimensionOf, meshOf } from "./meshing.js";
import { cellRule } from "./rules.js";
import { CUBE, REFERENCE } from "./shapes.js";

const PROBE_COUNT = 9;

/** Points of the unit cube that avoid simple fractions, where data tend to vanish: Kronecker's sequence. */
function spreadPoint(index: number): number[] {
  return [(Math.sqrt(5) - 1) / 2, Math.SQRT2, Math.sqrt(3)].map((step) => 0.02 + 0.96 * (((index + 1) * step) % 1));
}

function probeAt(domain: Domain, index: number): ArrayLike<number> {
  const spread = spreadPoint(index);
  if (domain.kind === "box") return domain.bounds.map(([low, high], axis) => low + (high - low) * spread[axis]);
  if (domain.kind === "disk") {
    const [radius, angle] = [domain.radius * spread[0], 2 * Math.PI * spread[1]];
    return [domain.center[0] + radius * Math.cos(angle), domain.center[1] + radius * Math.sin(angle)];
  }
  if (domain.kind === "lShape") {
    const [x, y] = spread.map((fraction) => domain.size * (2 * fraction - 1));
    return [x, x > 0 ? Math.abs(y) : y];
  }
  const mesh = meshOf(domain);
  const block = mesh.blocks[index % mesh.blocks.length];
  const map = new CellMap(mesh.coordinates, block);
  map.moveTo(spread.map((fraction) => fraction / (REFERENCE[block.shape].simplex ? mesh.dimension : 1)));
  map.apply(Math.floor(((index + 0.5) / PROBE_COUNT) * cellCount(block)));
  return map.position;
}

/** Gauss points in the radius and the trapezoidal rule in the angle, which cover the true disk. */
function polarRule(center: readonly number[], radius: number): ReturnType<typeof mapRule> {
  const radial = gaussLegendre(48);
  const angles = 128;
  const [x, y, weights] = zeroVectors(3, radial.nodes.length * angles);
  for (let index = 0; index < weights.length; index++) {
    const ring = Math.floor(index / angles);
    const distance = radius * radial.nodes[ring];
    const angle = (2 * Math.PI * ((index % angles) + 0.5)) / angles;
    x[index] = center[0] + distance * Math.cos(angle);
    y[index] = center[1] + distance * Math.sin(angle);
    weights[index] = (2 * Math.PI * radius * distance * radial.weights[ring]) / angles;
  }
  return { coordinates: [x, y], weights };
}

function accurateRule(domain: Domain): ReturnType<typeof mapRule> {
  if (domain.kind === "disk") return polarRule(domain.center, domain.radius);
  const dimension = dimensionOf(domain);
  if (domain.kind !== "mesh") {
    const mesh = meshOf(domain, { cells: [32, 8, 4][dimension - 1], shape: CUBE[dimension] as CellShape });
    return mapRule(mesh, (shape) => cellRule(shape, { degree: 19 }));
  }
  // The smaller the cells, the fewer points each needs.
  const pointsPerAxis = Math.round((1e5 / domain.cells.length) ** (1 / dimension));
  const degree = 2 * Math.max(3, Math.min(16, pointsPerAxis)) - 1;
  return mapRule(meshOf(domain), (shape) => cellRule(shape, { degree }));
}

function boundaryNamesOf(domain: Domain): readonly string[] {
  if (domain.kind === "mesh") return boundaryOf(meshOf(domain)).names;
  if (domain.kind === "disk") return [REGION_NAMES.disk];
  const sides = SIDE_NAMES[dimensionOf(domain)].flat();
  return domain.kind === "lShape" ? [...sides, REGION_NAMES.lShape] : sides;
}

/** What resolving an equation needs to know of a domain. The rule behind `integrate` is built on first use. */
export function domainFacts(domain: Domain): DomainFacts {
  const dimension = dimensionOf(domain);
  const points = Array.from({ length: PROBE_COUNT }, (_, index) => probeAt(domain, index));
  let rule: ReturnType<typeof mapRule> | undefined;
  let values: Float64Array | undefined;
  return {
    dimension,
    boundaryNames: boundaryNamesOf(domain),
    probes: byAxis(points, dimension),
    integrate(f, t): number {
      rule ??= accurateRule(domain);
      values ??= new Float64Array(rule.weights.length);
      f.evaluate({ count: values.length, coordinates: rule.coordinates, t }, values);
      return dot(rule.weights, values);
    },
  };
}
