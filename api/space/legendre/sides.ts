import type { BoundaryPart, Equation } from "../../equation/equation.js";
import { type ScalarFunction, valuesAt } from "../../equation/scalar-function.js";
import type { Rule } from "../../numerics/quadrature.js";
import { isInPart, SIDE_NAMES } from "../geometry/boundary.js";
import { initialBoundary } from "../initial-boundary.js";
import type { Constraint } from "../space.js";
import { interpolationMatrix } from "./basis.js";
import { type ModeBox, ruleTicks, type Side } from "./grid.js";
import { type Factor, KroneckerProduct, tensorGrid, tensorProduct } from "./tensor.js";

const IDENTITY: Factor = { rows: 1, columns: 1, entries: Float64Array.of(1) };

/** The sides of a box that make up a part of its boundary. */
export function sidesOf(part: BoundaryPart, dimension: number): Side[] {
  return SIDE_NAMES[dimension].flatMap((names, axis) =>
    names.flatMap((name, end) => (isInPart([name], part) ? [{ axis, end }] : [])),
  );
}

/** Interpolation at the Lobatto nodes, in the box and on its sides. */
export class LobattoInterpolation {
  private factor?: Factor;
  private readonly kronecker = new KroneckerProduct();

  constructor(
    private readonly box: ModeBox,
    private readonly rule: Rule,
    private readonly equation: Equation,
  ) {}

  /** An initial datum gives way to the Dirichlet conditions at the boundary nodes, and keeps its values at the others. */
  interpolate(f: ScalarFunction, t: number): Float64Array {
    const nodal = this.sample(f, t);
    const field = this.equation.fields.find(({ initial }) => initial.includes(f));
    if (field) this.sampleBoundary(initialBoundary(field, field.initial.indexOf(f)), t, nodal);
    return this.toModes(nodal);
  }

  /** Only the modes with this side's boundary mode as a factor are non-zero on it, and interpolation fixes them. */
  constraint(part: BoundaryPart): Constraint {
    const { bounds, modes } = this.box;
    const sides = sidesOf(part, bounds.length);
    const bySide = sides.map((side) => this.numbers(side, side.end));
    const unknowns = Int32Array.from(new Set(bySide.flatMap((numbers) => [...numbers]))).sort();
    const nodal = new Float64Array(modes ** bounds.length);
    const modal = new Float64Array(nodal.length);
    const values = (g: ScalarFunction, t: number, out: Float64Array): void => {
      this.sampleBoundary(this.dirichletData(part, g), t, nodal);
      for (const [index, side] of sides.entries()) {
        const onSide = this.toModes(
          this.nodesOn(side).map((node) => nodal[node]),
          side,
        );
        for (const [at, unknown] of bySide[index].entries()) modal[unknown] = onSide[at];
      }
      for (const [at, unknown] of unknowns.entries()) out[at] = modal[unknown];
    };
    return { unknowns, values };
  }

  /** All Dirichlet conditions of the field that g belongs to. */
  private dirichletData(
    part: BoundaryPart,
    g: ScalarFunction,
  ): readonly { part: BoundaryPart; value: ScalarFunction }[] {
    const field = this.equation.fields.find(({ boundary }) =>
      boundary.some((own) => own.part === part && own.value === g),
    );
    return field?.boundary.filter(({ kind }) => kind === "dirichlet") ?? [{ part, value: g }];
  }

  /**
   * Nodes that sides share take the mean of the sides' data. A corner's mode is linear along each side, so if two
   * conditions that disagree there each set it their own way, the loser would be wrong along its whole length.
   */
  private sampleBoundary(
    data: readonly { part: BoundaryPart; value: ScalarFunction }[],
    t: number,
    nodal: Float64Array,
  ): void {
    const visits = new Uint8Array(nodal.length);
    for (const { part, value } of data) {
      for (const side of sidesOf(part, this.box.bounds.length)) {
        const sampled = this.sample(value, t, side);
        for (const [at, node] of this.nodesOn(side).entries()) {
          nodal[node] = (visits[node] * nodal[node] + sampled[at]) / ++visits[node];
        }
      }
    }
  }

  private nodesOn(side: Side): Float64Array {
    return this.numbers(side, side.end * (this.box.modes - 1));
  }

  /** The numbers of the modes, or nodes, with the given index along the side's axis. */
  private numbers(side: Side, fixed: number): Float64Array {
    const { bounds, modes } = this.box;
    const all = Array.from({ length: modes }, (_, index) => index);
    const lists = bounds.map((_, axis) => (axis === side.axis ? [fixed] : all));
    return tensorProduct(lists, 0, (number, index, axis) => number + index * modes ** axis);
  }

  private sample(f: ScalarFunction, t: number, side?: Side): Float64Array {
    return valuesAt(f, tensorGrid(ruleTicks(this.box, this.rule.nodes, side)), t);
  }

  private toModes(nodal: Float64Array, side?: Side): Float64Array {
    const { bounds, modes } = this.box;
    const factors = bounds.map((_, axis) => {
      if (axis === side?.axis) return IDENTITY;
      this.factor ??= { rows: modes, columns: modes, entries: interpolationMatrix(this.rule) };
      return this.factor;
    });
    const modal = new Float64Array(nodal.length);
    this.kronecker.apply(factors, false, nodal, modal);
    return modal;
  }
}
