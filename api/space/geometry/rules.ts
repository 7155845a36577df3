import { checkChoice, checkNumber, checkOptions } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { gaussJacobi, gaussLegendre } from "../../numerics/quadrature.js";
import type { CellRule } from "../space.js";
import { centroid, permutations, REFERENCE, type Shape, tuples } from "./shapes.js";

/** Points of a reference cell, with weights as fractions of its size. */
export interface ReferenceRule {
  readonly points: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** A weight, and the barycentric coordinates whose distinct permutations all carry it. */
type Orbit = readonly [weight: number, barycentric: readonly number[]];

const onMedian = (near: number, dimension: number): number[] => [
  1 - dimension * near,
  ...new Array(dimension).fill(near),
];

/** Symmetric rules with positive weights, by their degree: Strang and Fix, Dunavant, Radon; Hammer, Walkington. */
function symmetricOrbits(shape: Shape, degree: number): Orbit[] | undefined {
  if (shape === "triangle") {
    if (degree <= 2) return [[1 / 3, onMedian(1 / 6, 2)]];
    if (degree <= 4) {
      return [
        [0.22338158967801147, onMedian(0.4459484909159649, 2)],
        [0.10995174365532187, onMedian(0.09157621350977074, 2)],
      ];
    }
    if (degree === 5) {
      const root = Math.sqrt(15);
      return [
        [9 / 40, [1 / 3, 1 / 3, 1 / 3]],
        [(155 - root) / 1200, onMedian((6 - root) / 21, 2)],
        [(155 + root) / 1200, onMedian((6 + root) / 21, 2)],
      ];
    }
    if (degree === 6) {
      return [
        [0.05084490637020682, onMedian(0.06308901449150223, 2)],
        [0.11678627572637937, onMedian(0.24928674517091043, 2)],
        [0.08285107561837357, [0.053145049844816945, 0.3103524510337844, 0.6365024991213987]],
      ];
    }
  }
  if (shape === "tetrahedron") {
    if (degree <= 2) return [[1 / 4, onMedian((5 - Math.sqrt(5)) / 20, 3)]];
    if (degree <= 5) {
      const near = 0.04550370412564965;
      return [
        [0.11268792571801585, onMedian(0.3108859192633006, 3)],
        [0.07349304311636196, onMedian(0.09273525031089122, 3)],
        [0.042546020777081466, [near, near, 0.5 - near, 0.5 - near]],
      ];
    }
  }
  return undefined;
}

function fromOrbits(orbits: readonly Orbit[]): ReferenceRule {
  const points: number[][] = [];
  const weights: number[] = [];
  for (const [weight, barycentric] of orbits) {
    const images = permutations(barycentric.length).map((order) => order.map((place) => barycentric[place]));
    for (const image of new Map(images.map((each) => [String(each), each])).values()) {
      points.push(image.slice(1));
      weights.push(weight);
    }
  }
  return { points, weights };
}

/** The product of one rule on [0, 1] for each axis. */
function productRule(factors: readonly { nodes: ArrayLike<number>; weights: ArrayLike<number> }[]): ReferenceRule {
  const indices = tuples(factors.map((factor) => factor.nodes.length));
  return {
    points: indices.map((index) => index.map((node, axis) => factors[axis].nodes[node])),
    weights: indices.map((index) => index.reduce((weight, node, axis) => weight * factors[axis].weights[node], 1)),
  };
}

/** Stroud's conical product: a cube collapsed to the simplex, with the Jacobian in Gauss-Jacobi weights. */
function conicalRule(shape: Shape, count: number): ReferenceRule {
  const { dimension, volume } = REFERENCE[shape];
  const cube = productRule(Array.from({ length: dimension }, (_, axis) => gaussJacobi(count, dimension - 1 - axis)));
  const points = cube.points.map((point) => {
    let remaining = 1;
    return point.map((kept) => {
      const coordinate = remaining * (1 - kept);
      remaining *= kept;
      return coordinate;
    });
  });
  return { points, weights: cube.weights.map((weight) => weight / volume) };
}

function gaussRule(shape: Shape, degree: number): ReferenceRule {
  const { dimension, simplex, vertices } = REFERENCE[shape];
  if (degree <= 1) return { points: [centroid(vertices)], weights: [1] };
  const count = Math.floor(degree / 2) + 1;
  if (!simplex || dimension < 2) return productRule(new Array(dimension).fill(gaussLegendre(count)));
  const orbits = symmetricOrbits(shape, degree);
  return orbits ? fromOrbits(orbits) : conicalRule(shape, count);
}

/** The rule of degree 3 on vertices, edge midpoints and centre. */
function simpsonRule(shape: Shape): ReferenceRule {
  if (shape === "triangle") {
    return fromOrbits([
      [3 / 60, [1, 0, 0]],
      [8 / 60, [0.5, 0.5, 0]],
      [27 / 60, [1 / 3, 1 / 3, 1 / 3]],
    ]);
  }
  if (shape === "tetrahedron") {
    return fromOrbits([
      [1 / 60, [1, 0, 0, 0]],
      [4 / 60, [0.5, 0.5, 0, 0]],
      [32 / 60, [0.25, 0.25, 0.25, 0.25]],
    ]);
  }
  return productRule(
    new Array(REFERENCE[shape].dimension).fill({ nodes: [0, 0.5, 1], weights: [1 / 6, 4 / 6, 1 / 6] }),
  );
}

const NAMED_RULES = ["gauss", "midpoint", "vertex", "simpson"] as const;

/** Refuses anything but a rule for the cells of a mesh or one of the `extra` names. */
export function checkCellRule(name: string, rule: unknown, extra: readonly string[] = []): void {
  if (rule === "lobatto") {
    const advice = 'Use legendre as the space, or "vertex", "simpson" or "gauss" as the rule.';
    throw new FractimeError("INCOMPATIBLE_METHOD", `${name} is "lobatto", which needs a spectral space. ${advice}`);
  }
  if (typeof rule !== "object" || rule === null) {
    checkChoice(`${name}, unless it is { degree },`, rule, [...NAMED_RULES, ...extra]);
    return;
  }
  checkOptions(name, rule, ["degree"]);
  checkNumber(`${name}: degree`, (rule as { degree?: unknown }).degree, { min: 0, max: 40, integer: true });
}

function createRule(shape: Shape, rule: CellRule): ReferenceRule {
  checkCellRule("The quadrature rule", rule);
  if (typeof rule === "object") return gaussRule(shape, rule.degree);
  if (rule === "midpoint") return gaussRule(shape, 1);
  if (rule === "simpson") return simpsonRule(shape);
  const { vertices } = REFERENCE[shape];
  return { points: vertices, weights: vertices.map(() => 1 / vertices.length) };
}

const rules = new Map<string, ReferenceRule>();

/** The points and weights of a rule on a shape. `"gauss"` stands for the Gauss rule of degree `gaussDegree`. */
export function cellRule(shape: Shape, rule: CellRule, gaussDegree = 5): ReferenceRule {
  const definite = rule === "gauss" ? { degree: gaussDegree } : rule;
  const key = `${shape} ${JSON.stringify(definite)}`;
  const found = rules.get(key) ?? createRule(shape, definite);
  rules.set(key, found);
  return found;
}
