import { gaussLegendre, legendreValues } from "../../numerics/quadrature.js";
import type { Sampler } from "../space.js";

/**
 * Continuous piecewise polynomials σ of degree `fluxDegree` on equal cells, and the u of degree `degree` that belongs
 * to them. The unknowns are u(a), the nodal values of σ from left to right, and u(b).
 */
export interface FluxLine {
  readonly start: number;
  readonly end: number;
  readonly cells: number;
  readonly degree: number;
  readonly fluxDegree: number;
}

/** The Lagrange polynomial of a node on [0, 1] with equal spacing, or its first or second derivative. */
export function lagrange(degree: number, node: number, xi: number, derivative = 0): number {
  const taylor = [1, 0, 0];
  for (let other = 0; other <= degree; other++) {
    if (other === node) continue;
    const [value, slope] = [(degree * xi - other) / (node - other), degree / (node - other)];
    // Leibniz's rule for the product with one more linear factor.
    for (let order = 2; order > 0; order--) taylor[order] = taylor[order] * value + order * taylor[order - 1] * slope;
    taylor[0] *= value;
  }
  return taylor[derivative];
}

/** The Legendre coefficients on a cell of each shape function of σ, up to the degree of u′. */
function projectedShapes({ degree, fluxDegree }: FluxLine): Float64Array[] {
  const { nodes, weights } = gaussLegendre(degree + fluxDegree);
  const polynomials = Array.from(nodes, (xi) => legendreValues(xi, new Float64Array(degree)));
  return Array.from({ length: fluxDegree + 1 }, (_, node) =>
    new Float64Array(degree).map((_, m) =>
      nodes.reduce(
        (sum, xi, q) => sum + (2 * m + 1) * weights[q] * polynomials[q][m] * lagrange(fluxDegree, node, xi),
        0,
      ),
    ),
  );
}

/**
 * Reads σ and u at points. The recovery (u′, v′) = (σ, v′) for all v that vanish at the ends needs no solve: u′ is the
 * cellwise L2 projection of σ, plus the constant that makes u end at u(b).
 */
export class FluxReader implements Sampler {
  readonly count: number;
  readonly coordinates: Float64Array[];
  private readonly width: number;
  /** For each place in a cell and each shape function: its value, its projection, and that projection's integral. */
  private readonly shapes: Float64Array;
  private readonly projections: Float64Array;
  private readonly integrals: Float64Array;
  private readonly means: number[];
  /** ∫σ from the left end to each cell. */
  private readonly running: Float64Array;

  /** Point p lies in `cellOf[p]`, at the reference coordinate `places[p % places.length]`. */
  constructor(
    private readonly line: FluxLine,
    private readonly cellOf: Int32Array,
    places: Float64Array,
  ) {
    const { start, end, cells, degree, fluxDegree } = line;
    this.count = cellOf.length;
    this.width = (end - start) / cells;
    const shares = Float64Array.from(cellOf, (cell, point) => (cell + places[point % places.length]) / cells);
    this.coordinates = [shares.map((share) => (1 - share) * start + share * end)];
    const projected = projectedShapes(line);
    this.means = projected.map(([mean]) => mean);
    this.running = new Float64Array(cells + 1);
    this.shapes = new Float64Array(places.length * (fluxDegree + 1));
    this.projections = this.shapes.slice();
    this.integrals = this.shapes.slice();
    const polynomials = new Float64Array(degree + 1);
    for (const [place, xi] of places.entries()) {
      legendreValues(xi, polynomials);
      for (const [node, coefficients] of projected.entries()) {
        const at = place * (fluxDegree + 1) + node;
        this.shapes[at] = lagrange(fluxDegree, node, xi);
        for (let m = 0; m < degree; m++) {
          const integral = m === 0 ? xi : (polynomials[m + 1] - polynomials[m - 1]) / (4 * m + 2);
          this.projections[at] += coefficients[m] * polynomials[m];
          this.integrals[at] += this.width * coefficients[m] * integral;
        }
      }
    }
  }

  values(unknowns: Float64Array, out: Float64Array): void {
    const { count, cellOf, running } = this;
    const [x] = this.coordinates;
    const shift = this.integrate(unknowns);
    this.combine(this.integrals, unknowns, out);
    for (let point = 0; point < count; point++) {
      out[point] += unknowns[0] + running[cellOf[point]] + shift * (x[point] - this.line.start);
    }
  }

  gradients(unknowns: Float64Array, [out]: readonly Float64Array[]): void {
    const shift = this.integrate(unknowns);
    this.combine(this.projections, unknowns, out);
    for (let point = 0; point < this.count; point++) out[point] += shift;
  }

  fluxes(unknowns: Float64Array, [out]: readonly Float64Array[]): void {
    this.combine(this.shapes, unknowns, out);
  }

  /** Fills `running`, and returns the constant by which u′ differs from the projection of σ. */
  private integrate(unknowns: Float64Array): number {
    const { start, end, cells, fluxDegree } = this.line;
    const { running, means, width } = this;
    for (let cell = 0; cell < cells; cell++) {
      let mean = 0;
      for (let node = 0; node <= fluxDegree; node++) mean += means[node] * unknowns[1 + cell * fluxDegree + node];
      running[cell + 1] = running[cell] + width * mean;
    }
    return (unknowns[cells * fluxDegree + 2] - unknowns[0] - running[cells]) / (end - start);
  }

  private combine(table: Float64Array, unknowns: Float64Array, out: Float64Array): void {
    const { fluxDegree } = this.line;
    const { count, cellOf } = this;
    for (let point = 0, row = 0; point < count; point++) {
      const first = 1 + cellOf[point] * fluxDegree;
      let sum = 0;
      for (let node = 0; node <= fluxDegree; node++) sum += table[row++] * unknowns[first + node];
      out[point] = sum;
      if (row === table.length) row = 0;
    }
  }
}

/** A reader at the same places in every cell. */
export function cellwiseReader(line: FluxLine, places: Float64Array): FluxReader {
  const cellOf = new Int32Array(line.cells * places.length).map((_, point) => Math.floor(point / places.length));
  return new FluxReader(line, cellOf, places);
}
