import type { BoxDomain, ShapeDomain } from "../../equation/description.js";
import { AXES } from "../../equation/scalar-function.js";
import { checkNumber, checkOptions, quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";

export { type MeshData, meshFrom } from "./mesh-from.js";

/** The least and the greatest value of one coordinate. */
export type Range = readonly [number, number];

function checkPair(name: string, pair: unknown, example: string): [number, number] {
  if (Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite)) return [pair[0], pair[1]];
  throw new FractimeError(
    "INVALID_ARGUMENT",
    `${name} must be two finite numbers, as in ${example}, but is ${quote(pair)}.`,
  );
}

function boxDomain(owner: string, ranges: readonly unknown[], example: string): BoxDomain {
  const bounds = ranges.map((range, axis) => {
    const name = `${owner}: the range of ${AXES[axis]}`;
    const [low, high] = checkPair(name, range, example);
    if (low < high) return [low, high] as const;
    throw new FractimeError("INVALID_ARGUMENT", `${name} must increase, as in ${example}, but is ${quote(range)}.`);
  });
  return { kind: "box", bounds };
}

/**
 * The interval a < x < b, by default (0, 1). Its ends are `"left"` and `"right"`.
 * @example problem().caputo(0.5).domain(interval(0, Math.PI))
 */
export function interval(a = 0, b = 1): BoxDomain {
  return boxDomain("interval", [[a, b]], "interval(0, 2)");
}

/**
 * A rectangle, by default the unit square. Its sides are `"left"` and `"right"` in x, `"bottom"` and `"top"` in y.
 * @example rectangle([0, 2], [-1, 1])
 */
export function rectangle(x: Range = [0, 1], y: Range = [0, 1]): BoxDomain {
  return boxDomain("rectangle", [x, y], "rectangle([0, 2], [0, 1])");
}

/**
 * A box, by default the unit cube. Its sides are `"left"` and `"right"` in x, `"front"` and `"back"` in y, `"bottom"`
 * and `"top"` in z.
 * @example box([0, 2], [0, 1], [0, 1])
 */
export function box(x: Range = [0, 1], y: Range = [0, 1], z: Range = [0, 1]): BoxDomain {
  return boxDomain("box", [x, y, z], "box([0, 2], [0, 1], [0, 1])");
}

/**
 * A disk, by default of radius 1 around the origin. Its boundary is `"circle"`. A space meshes the inscribed polygon,
 * with `cells` intervals across the diameter.
 * @example disk({ radius: 2, center: [1, 0] })
 */
export function disk(
  options: { readonly radius?: number; readonly center?: readonly [number, number] } = {},
): ShapeDomain {
  checkOptions("disk", options, ["radius", "center"]);
  const { radius = 1, center = [0, 0] } = options;
  return {
    kind: "disk",
    center: checkPair("disk: center", center, "[0, 0]"),
    radius: checkNumber("disk: radius", radius, { above: 0 }),
  };
}

/**
 * The square (−size, size)² without the quarter x ≥ 0, y ≤ 0; `size` is 1 by default. The two edges that meet at the
 * origin are `"notch"`, and the others are named as on a rectangle.
 * @example lShape({ size: 2 })
 */
export function lShape(options: { readonly size?: number } = {}): ShapeDomain {
  checkOptions("lShape", options, ["size"]);
  const { size = 1 } = options;
  return { kind: "lShape", size: checkNumber("lShape: size", size, { above: 0 }) };
}
