import type { Domain } from "../../equation/description.js";
import { shapeWith } from "../../space/geometry/shapes.js";
import { byKind, dictionary, isRecord, list, mismatch, oneOf, optional, record, type Shape, scalar } from "./shapes.js";

const number = scalar("a finite number", Number.isFinite);
const positive = scalar("a positive number", (value) => Number.isFinite(value) && (value as number) > 0);
const whole = scalar("a whole number, at least 0", (value) => Number.isInteger(value) && (value as number) >= 0);
const text = scalar("text", (value) => typeof value === "string");
const data = scalar("a finite number or a formula", (value) => typeof value === "string" || Number.isFinite(value));

function vector(value: unknown, path: string): unknown {
  return (Array.isArray(value) ? list(data, 1, 3) : data)(value, path);
}

function dataOrPointMass(value: unknown, path: string): unknown {
  if (!isRecord(value)) return data(value, path);
  const coordinate = optional(number);
  return byKind({ pointMass: { mass: number, x: coordinate, y: coordinate, z: coordinate } })(value, path);
}

function diffusivity(value: unknown, path: string): unknown {
  if (Array.isArray(value)) return list(list(data, value.length, value.length), 1, 3)(value, path);
  if (!isRecord(value)) return data(value, path);
  return byKind({ nonlocal: { coefficient: text, of: oneOf("integral", "energy") } })(value, path);
}

function term(value: unknown, path: string): unknown {
  const memory = optional(byKind({ caputo: { order: data }, riemannLiouville: { order: data } }));
  return byKind({
    caputo: { order: data, coefficient: data },
    riemannLiouville: { order: data, coefficient: data },
    distributed: {
      weight: data,
      orders: list(data, 2, 2),
      nodes: whole,
      rule: oneOf("gauss", "midpoint", "trapezoid"),
    },
    diffusion: { coefficient: diffusivity, memory },
    absorption: { coefficient: data, memory },
    drift: { force: vector, memory },
    advection: { velocity: vector },
    biharmonic: { coefficient: data },
    reaction: { value: data },
    source: { value: dataOrPointMass },
  })(value, path);
}

function field(value: unknown, path: string): unknown {
  const condition = byKind({
    dirichlet: { value: optional(data) },
    neumann: { value: optional(data) },
    robin: { coefficient: data, value: optional(data) },
    zeroFlux: {},
  });
  return record({
    name: text,
    terms: list(term),
    initial: optional(list(dataOrPointMass)),
    boundary: list(record({ condition, where: optional(text) })),
    exact: optional(data),
  })(value, path);
}

function bounds(value: unknown, path: string): unknown {
  const [lower, upper] = list(number, 2, 2)(value, path) as number[];
  if (lower >= upper) throw mismatch(path, "a lower bound and a larger upper bound", value);
  return [lower, upper];
}

function domain(value: unknown, path: string): unknown {
  const { dimension, nodes } = isRecord(value) ? value : ({} as Record<string, unknown>);
  const nodeCount = Array.isArray(nodes) ? nodes.length : 0;
  const vertex = scalar(
    `the index of one of the ${nodeCount} nodes`,
    (index) => Number.isInteger(index) && (index as number) >= 0 && (index as number) < nodeCount,
  );
  const corners =
    (own: number): Shape =>
    (cell, cellPath) => {
      const vertices = list(vertex, 1, 8)(cell, cellPath) as number[];
      if (shapeWith(own, vertices.length)) return vertices;
      throw mismatch(cellPath, `the vertices of a simplex or cube of dimension ${own}`, cell);
    };
  const kinds: Record<Domain["kind"], Record<string, Shape>> = {
    box: { bounds: list(bounds, 1, 3) },
    disk: { center: list(number, 2, 2), radius: positive },
    lShape: { size: positive },
    mesh: {
      dimension: scalar("1, 2 or 3", (count) => count === 1 || count === 2 || count === 3),
      nodes: list(list(number, dimension as number, 3), 2),
      cells: list(corners(dimension as number), 1),
      groups: dictionary(list(corners((dimension as number) - 1))),
      warnings: list(text),
    },
  };
  return byKind(kinds)(value, path);
}

/** The shape of an `EquationDescription` that holds no callback. */
export function equationShape(value: unknown, path: string): unknown {
  return record({
    fields: list(field, 1),
    domain: optional(domain),
    finalTime: optional(positive),
    params: dictionary(number),
  })(value, path);
}
