import { PANEL_FIELDS } from "../../simd/kernels.js";
import { Workspace } from "../../simd/workspace.js";
import { singularSystem } from "../failures.js";
import { type Method, pivotFloor, type SparseTerm } from "../method.js";
import type { SystemShape } from "../types.js";
import { nestedDissection } from "./dissection.js";
import { Elimination } from "./elimination.js";
import { entryPlaces, type FrontTree, frontTree } from "./fronts.js";
import { InterleavedMatrix } from "./interleaved.js";

/** Beyond this growth of the entries, the factors only precondition an iteration. */
const MOST_GROWTH = 1e3;

interface Analysis {
  readonly matrix: InterleavedMatrix;
  readonly tree: FrontTree;
  readonly places: Int32Array;
}

/** The stages of a field have the same constraints, and so share the symbolic work. */
const analyses = /* @__PURE__ */ new WeakMap<Int32Array, { shape: SystemShape; analysis: Analysis }>();

function analyze(shape: SystemShape): Analysis {
  const scalar = shape.stages === 1 && shape.constrained.length === 1;
  const known = analyses.get(shape.constrained[0]);
  if (scalar && known?.shape.structure === shape.structure) return known.analysis;
  const dissection = nestedDissection(shape);
  const matrix = new InterleavedMatrix(shape, dissection.nodes);
  const tree = frontTree(dissection, matrix.nodeStart);
  const analysis = { matrix, tree, places: entryPlaces(matrix, tree) };
  if (scalar) analyses.set(shape.constrained[0], { shape, analysis });
  return analysis;
}

/** Multifrontal Cholesky factorisation in nested dissection order, or LU unless the matrix is positive definite. */
export class Multifrontal implements Method {
  name = "sparse Cholesky";
  exact = true;
  factorizations = 0;
  private readonly analysis: Analysis;
  private readonly workspace: Workspace;
  private readonly panels: number;
  private readonly rowOrder: number;
  private readonly x: number;
  private readonly work: number;
  private readonly stack: number;
  private readonly upper: number;
  /** Its pages are not touched, and so take no memory, until a matrix needs LU. */
  private readonly lower: number;
  private readonly rowScales: Float64Array;
  private readonly columnScales: Float64Array;

  constructor(shape: SystemShape) {
    this.analysis = analyze(shape);
    const { size } = this.analysis.matrix;
    const { fronts, panelEntries, stackEntries } = this.analysis.tree;
    const listed = fronts.reduce((sum, front) => sum + front.unknowns.length, 0);
    const tables = (PANEL_FIELDS * fronts.length + listed + size) / 2;
    const workspace = new Workspace(tables + 2 * size + stackEntries + 2 * panelEntries, 8);
    this.workspace = workspace;
    this.panels = workspace.allocateTable(PANEL_FIELDS * fronts.length);
    this.rowOrder = workspace.allocateTable(size);
    let list = workspace.allocateTable(listed);
    this.x = workspace.allocate(size);
    this.work = workspace.allocate(size);
    this.stack = workspace.allocate(stackEntries);
    this.upper = workspace.allocate(panelEntries);
    this.lower = workspace.allocate(panelEntries);
    fronts.forEach(({ first, pivots, unknowns, panel }, i) => {
      workspace.integers.set(
        [first, pivots, unknowns.length, list, 0, this.upper + panel],
        this.panels + i * PANEL_FIELDS,
      );
      workspace.integers.set(unknowns, list);
      list += unknowns.length;
    });
    this.rowScales = new Float64Array(size);
    this.columnScales = new Float64Array(size);
  }

  /** Dense products run about twice as fast as substitution, and assembling the fronts takes a few iterations more. */
  get refreshCost(): number {
    const { matrix, tree } = this.analysis;
    return 3 + tree.work / (4 * tree.panelEntries + 4 * matrix.values.length + 1);
  }

  prepare(terms: readonly SparseTerm[]): void {
    const { matrix, tree } = this.analysis;
    this.factorizations++;
    matrix.load(terms);
    matrix.findRowScales(this.rowScales);
    if (this.scaleSymmetrically() && this.assembleSymmetric() && this.factor(this.upper)) {
      this.name = "sparse Cholesky";
      this.exact = true;
      return;
    }
    this.name = "sparse LU";
    this.equilibrate();
    this.assembleGeneral();
    const unperturbed = this.factor(this.lower);
    this.exact = unperturbed && this.workspace.kernels.maxNorm(this.lower, tree.panelEntries) <= MOST_GROWTH;
  }

  apply(r: Float64Array, z: Float64Array): void {
    const { matrix, tree } = this.analysis;
    const x = this.workspace.view(this.x, matrix.size);
    const columnScales = this.columnScales;
    matrix.gather(r, this.rowScales, x);
    this.workspace.kernels.substitute(this.panels, tree.fronts.length, this.rowOrder, this.x, this.work);
    for (let i = 0; i < x.length; i++) x[i] *= columnScales[i];
    matrix.scatter(x, z);
  }

  /** Scales to a unit diagonal; false unless it is positive. */
  private scaleSymmetrically(): boolean {
    const { size, rowStart, columns, values } = this.analysis.matrix;
    for (let row = 0; row < size; row++) {
      let k = rowStart[row];
      while (columns[k] !== row) k++;
      if (!(values[k] > 0)) return false;
      this.columnScales[row] = 1 / Math.sqrt(values[k]);
    }
    this.rowScales.set(this.columnScales);
    return true;
  }

  /** Scales the rows and then the columns to about unit size. */
  private equilibrate(): void {
    const { matrix } = this.analysis;
    const { size, rowStart, columns, values } = matrix;
    const { rowScales, columnScales } = this;
    matrix.findRowScales(rowScales);
    columnScales.fill(0);
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        columnScales[columns[k]] += Math.abs(values[k]) * rowScales[row];
    }
    if (columnScales.includes(0)) throw singularSystem();
    for (let column = 0; column < size; column++) columnScales[column] = 1 / columnScales[column];
  }

  /** Writes the upper triangle into the panels; false if the lower one is not its mirror image. */
  private assembleSymmetric(): boolean {
    const { matrix, tree, places } = this.analysis;
    const { size, rowStart, columns, values } = matrix;
    const scales = this.rowScales;
    const panels = this.workspace.view(this.upper, tree.panelEntries).fill(0);
    let unmatched = 0;
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const value = values[k] * scales[row] * scales[columns[k]];
        unmatched += Math.sign(columns[k] - row);
        if (columns[k] >= row) panels[places[k]] = value;
        else if (Math.abs(panels[places[k]] - value) > 16 * Number.EPSILON) return false;
      }
    }
    return unmatched === 0;
  }

  private assembleGeneral(): void {
    const { matrix, tree, places } = this.analysis;
    const { size, rowStart, columns, values } = matrix;
    const upper = this.workspace.view(this.upper, tree.panelEntries).fill(0);
    const lower = this.workspace.view(this.lower, tree.panelEntries).fill(0);
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        (columns[k] >= row ? upper : lower)[places[k]] =
          values[k] * this.rowScales[row] * this.columnScales[columns[k]];
      }
    }
  }

  /** Cholesky if L shares the panels of U, and else LU. False if that broke down or had to replace a pivot. */
  private factor(lowerPanels: number): boolean {
    const { reals, integers } = this.workspace;
    const { matrix, tree } = this.analysis;
    const elimination = new Elimination(this.workspace, pivotFloor(matrix.size));
    for (let row = 0; row < matrix.size; row++) integers[this.rowOrder + row] = row;
    let top = this.stack;
    for (let i = 0; i < tree.fronts.length; i++) {
      const front = tree.fronts[i];
      const upper = this.upper + front.panel;
      const lower = lowerPanels + front.panel;
      const update = top;
      const entries = front.inParent.length ** 2;
      integers[this.panels + i * PANEL_FIELDS + 4] = lower;
      reals.fill(0, update, update + entries);
      for (let child = front.children.length - 1; child >= 0; child--) {
        top -= front.children[child].inParent.length ** 2;
        elimination.extendAdd(front.children[child], top, front, upper, lower, update);
      }
      if (lower !== upper) elimination.lu(front, upper, lower, update, this.rowOrder);
      else if (!elimination.cholesky(front, upper, update)) return false;
      reals.copyWithin(top, update, update + entries);
      top += entries;
    }
    return !elimination.perturbed;
  }
}
