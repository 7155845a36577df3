import { checkChoice, checkNumber, checkOptions, quote } from "../numerics/checks.js";
import { FractimeError } from "../numerics/errors.js";
import { checkPart } from "../numerics/part.js";
import type { Chart } from "../present/chart.js";
import { checkLooks } from "../present/charts/plot.js";
import type { Displayable, MimeBundle } from "../present/display.js";
import { stabilityChart, type UnstableSet } from "../present/stability-chart.js";
import { INSPECT } from "../present/text.js";
import { boundaryLocus } from "../time/boundary-locus.js";
import type { Scheme } from "../time/scheme.js";

/** Options of {@link stability}. */
export interface StabilityOptions {
  /** The order α of the test equation, above 0 and below 2. */
  readonly order: number;
  /** `"derivative"` (default): D^α u = λu, as `solve()` steps it. `"integral"`: u = f + λ I^α u, with the integral's weights. */
  readonly form?: "derivative" | "integral";
}

/** Options of a stability chart. */
export interface StabilityPlotOptions {
  /** Further regions to draw in the same chart. */
  readonly with?: readonly Stability[];
  readonly title?: string;
  /** The window, such as [-1, 3]. */
  readonly re?: readonly [number, number];
  readonly im?: readonly [number, number];
}

/**
 * Where in the plane of λτ^α a scheme's solutions grow.
 * @example
 * const { angle, boundary } = stability(bdf({ order: 4 }), { order: 0.9 });
 */
export class Stability implements Displayable {
  /** The half-opening in degrees of the widest stable sector around the negative real axis. */
  readonly angle: number;
  /** That of the equation itself, 180 − 90α. An A-stable scheme reaches it. */
  readonly exactAngle: number;
  /** The boundary of the unstable set, as a closed curve. */
  readonly boundary: { readonly re: readonly number[]; readonly im: readonly number[] };
  readonly #set: UnstableSet;
  readonly #order: number;
  readonly #form: "derivative" | "integral";

  /** @internal */
  constructor(scheme: Scheme, order: number, form: "derivative" | "integral") {
    const { upper, isUnstableAtInfinity } = boundaryLocus(scheme, order, form);
    const far = upper[upper.length - 1];
    const meetsNegativeAxis = far.re < 0 && Math.abs(far.im) < 0.1 * Math.abs(far.re);
    const widest = Math.max(...upper.map(({ re, im }) => Math.abs(Math.atan2(im, re))));
    // Every consistent scheme's boundary leaves the origin along the edge of the exact sector.
    this.exactAngle = 180 - 90 * order;
    const hasSector = !meetsNegativeAxis && !isUnstableAtInfinity;
    this.angle = hasSector ? Math.min(this.exactAngle, 180 - (180 * widest) / Math.PI) : 0;
    const curve = [
      { re: 0, im: 0 },
      ...upper,
      ...upper.map(({ re, im }) => ({ re, im: -im })).reverse(),
      { re: 0, im: 0 },
    ];
    this.boundary = { re: curve.map(({ re }) => re), im: curve.map(({ im }) => im) };
    this.#set = { name: String(scheme), ...this.boundary, unstable: isUnstableAtInfinity ? "outside" : "inside" };
    this.#order = order;
    this.#form = form;
  }

  /**
   * The unstable set, shaded, with the rays arg = ±απ/2 between which the exact solution grows.
   * @example
   * stability(bdf, { order: 0.5 }).plot({ with: [stability(l1, { order: 0.5 })] });
   */
  plot(options: StabilityPlotOptions = {}): Chart {
    checkOptions("plot", options, ["with", "title", "re", "im"]);
    const { with: others = [], title, ...window } = options;
    if (!Array.isArray(others) || !others.every((other) => other instanceof Stability)) {
      throw new FractimeError("INVALID_ARGUMENT", "plot: with must be a list of results of stability().");
    }
    for (const [name, range] of Object.entries(window)) checkRange(name, range);
    checkLooks({ title });
    const regions: Stability[] = [this, ...others];
    const isShared = regions.every((region) => region.#setting === this.#setting);
    const nameOf = (region: Stability): string => `${region.#set.name}${isShared ? "" : ` ${region.#setting}`}`;
    const sets = regions.map((region) => ({ ...region.#set, name: others.length > 0 ? nameOf(region) : undefined }));
    const edges = [...new Set(regions.map((region) => (region.#order * Math.PI) / 2))];
    const heading = others.length === 0 ? this.toString() : `Unstable sets${isShared ? ` ${this.#setting}` : ""}`;
    return stabilityChart(sets, {
      ...window,
      title: title ?? heading,
      xTitle: "Re λτ^α",
      yTitle: "Im λτ^α",
      rays: edges.flatMap((angle) => [{ angle, label: edges.length === 1 ? "απ/2" : undefined }, { angle: -angle }]),
    });
  }

  /** The scheme, the order and the stable sector. */
  toString(): string {
    const sector = this.angle > 0 ? `stable within ${this.angle.toFixed(1)}°` : "no stable sector";
    return `${this.#set.name} ${this.#setting}: ${sector}`;
  }

  /** The chart. */
  toMimeBundle(): Promise<MimeBundle> {
    return this.plot().toMimeBundle();
  }

  [INSPECT](): string {
    return this.toString();
  }

  get #setting(): string {
    return `${this.#form === "integral" ? "for the integral of" : "at"} order ${Number(this.#order.toPrecision(4))}`;
  }
}

function checkRange(name: string, range: unknown): void {
  const isPair = Array.isArray(range) && range.length === 2 && range.every(Number.isFinite);
  if (range === undefined || (isPair && range[0] < range[1])) return;
  const allowed = "two increasing numbers, such as [-1, 3]";
  throw new FractimeError("INVALID_ARGUMENT", `plot: ${name} must be ${allowed}, but is ${quote(range)}.`);
}

/**
 * A scheme's stability on equal steps τ for D^α u = λu. Its solutions grow where λτ^α lies in {w(z) : |z| ≤ 1}, with w the
 * generating function of its weights.
 * @example
 * stability(btTheta({ theta: 0.2 }), { order: 0.5 }).angle; // 135
 */
export function stability(scheme: Scheme, options: StabilityOptions): Stability {
  checkOptions("stability", options, ["order", "form"]);
  const order = checkNumber("stability: order", options.order, { above: 0, below: 2 });
  const form = checkChoice("stability: form", options.form ?? "derivative", ["derivative", "integral"]);
  return new Stability(checkPart("scheme", scheme), order, form);
}
