import type { BoundaryPart } from "../../equation/equation.js";
import type { ScalarFunction } from "../../equation/scalar-function.js";
import type { Matrix, MatrixStructure } from "../../numerics/linear/types.js";
import { BATCH_POINTS, checkDiffusion, DataReader } from "../data-reader.js";
import { facetsOf } from "../geometry/boundary.js";
import { numberNodes } from "../geometry/lattice.js";
import { type Mesh, singlePoint } from "../geometry/mesh.js";
import { cellRule } from "../geometry/rules.js";
import { meshOfNodes } from "../geometry/subdivision.js";
import { clearedMatrix, formProducts, loadProducts, VALUE } from "../products.js";
import type {
  CellRule,
  Constraint,
  Discretization,
  Form,
  Instant,
  Load,
  Projection,
  QuadratureBatch,
  Sampler,
} from "../space.js";
import { CellAssembly } from "./assembly.js";
import type { WeakCells } from "./cells.js";
import { EdgeSet } from "./edges.js";
import { batches, pointReader, type WeakReader } from "./readers.js";

/** The weak Galerkin discretisation without a stabiliser. Its mass matrix is singular: edge unknowns carry no mass. */
export class WeakGalerkinDiscretization implements Discretization {
  readonly size: number;
  readonly structure: MatrixStructure;
  private readonly assembly: CellAssembly;
  private readonly reader = new DataReader();
  private readonly buffers: Float64Array[] = [];
  private readonly boundaries = new Map<string, EdgeSet>();

  constructor(
    private readonly cells: WeakCells,
    readonly projection: Projection,
    readonly warnings: readonly string[],
  ) {
    this.structure = cells.structure;
    this.size = cells.structure.pattern.size;
    this.assembly = new CellAssembly(cells);
  }

  matrix(form: Form, instant: Instant, reuse?: Matrix): Matrix {
    const matrix = clearedMatrix(this.structure.pattern, reuse);
    if (form.kind === "boundaryMass") {
      const edges = this.boundary(form.part);
      edges.addMass(this.onEdges(form.coefficient, edges, instant), matrix);
      return matrix;
    }
    const products = formProducts(form, this.structure.dimension);
    const coefficients = [...new Set(products.map(({ coefficient }) => coefficient))];
    for (const batch of this.quadrature()) {
      checkDiffusion(form, this.reader, batch, instant);
      if (coefficients.every(({ constant }) => constant !== undefined)) {
        this.assembly.addConstant(products, matrix);
        break;
      }
      const weighted = coefficients.map((coefficient, slot) => this.weighted(coefficient, batch, instant, slot));
      const byProduct = products.map(({ coefficient }) => weighted[coefficients.indexOf(coefficient)]);
      this.assembly.addVariable(products, byProduct, batch, matrix);
    }
    return matrix;
  }

  addLoad(load: Load, instant: Instant, scale: number, out: Float64Array): void {
    if (load.kind === "point") {
      const reader = pointReader(this.cells, singlePoint(load.point));
      this.assembly.addLoad(VALUE, Float64Array.of(1), reader, scale, out);
    } else if (load.kind === "boundary") {
      const edges = this.boundary(load.part);
      edges.addLoad(this.onEdges(load.value, edges, instant), scale, out);
    } else {
      for (const batch of this.quadrature()) {
        for (const { value, test } of loadProducts(load)) {
          this.assembly.addLoad(test, this.weighted(value, batch, instant, 0), batch, scale, out);
        }
      }
    }
  }

  constraint(part: BoundaryPart): Constraint {
    const edges = this.boundary(part);
    return { unknowns: edges.unknowns, values: (g, t, out) => edges.project(this.onEdges(g, edges, { t }), out) };
  }

  /** π_h f: the L2 projections onto the polynomials of each cell and each edge. */
  interpolate(f: ScalarFunction, t: number): Float64Array {
    const { count, sizes, element, skeleton } = this.cells;
    const unknowns = new Float64Array(this.size);
    this.addLoad({ kind: "projection", value: f }, { t }, 1, unknowns);
    for (let at = 0; at < count * element.interior; at++) unknowns[at] /= sizes[Math.floor(at / element.interior)];
    const edges = new EdgeSet(
      this.cells,
      Array.from({ length: skeleton.edgeCount }, (_, edge) => edge),
    );
    edges.project(this.onEdges(f, edges, { t }), unknowns.subarray(count * element.interior));
    return unknowns;
  }

  quadrature(rule: CellRule = "gauss"): Iterable<WeakReader & QuadratureBatch> {
    const { shape, degree } = this.cells.element;
    return batches(this.cells, cellRule(shape, rule, 2 * degree + 4));
  }

  sampler(coordinates: readonly Float64Array[]): Sampler {
    return pointReader(this.cells, coordinates);
  }

  output(): { mesh: Mesh; sampler: Sampler } {
    const mesh = meshOfNodes(this.cells.mesh, numberNodes(this.cells.mesh, this.cells.element.degree));
    return { mesh, sampler: this.sampler(mesh.coordinates) };
  }

  private boundary(part: BoundaryPart): EdgeSet {
    const key = JSON.stringify([part.only, part.except]);
    const known = this.boundaries.get(key);
    if (known) return known;
    const { mesh, skeleton } = this.cells;
    const facets = facetsOf(mesh, part)
      .map(({ vertices, normal }) => ({ edge: skeleton.edgeOf(vertices), normal }))
      .sort((one, other) => one.edge - other.edge);
    const edges = new EdgeSet(
      this.cells,
      facets.map(({ edge }) => edge),
      facets.map(({ normal }) => normal),
    );
    this.boundaries.set(key, edges);
    return edges;
  }

  private onEdges(f: ScalarFunction, edges: EdgeSet, instant: Instant): Float64Array {
    return this.reader.evaluate(f, edges, instant, new Float64Array(edges.count));
  }

  private weighted(f: ScalarFunction, batch: QuadratureBatch, instant: Instant, slot: number): Float64Array {
    this.buffers[slot] ??= new Float64Array(BATCH_POINTS);
    return this.reader.weighted(f, batch, instant, this.buffers[slot]);
  }
}
