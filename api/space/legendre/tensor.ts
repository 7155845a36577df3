/** A dense matrix by rows, which acts along one axis of a tensor. */
export interface Factor {
  readonly rows: number;
  readonly columns: number;
  readonly entries: Float64Array;
}

/** Applies a factor or its transpose to the fastest axis of `input`, and makes that axis the slowest of `out`. */
function sweep(factor: Factor, transposed: boolean, lines: number, input: Float64Array, out: Float64Array): void {
  const { rows, columns, entries } = factor;
  if (transposed) {
    out.fill(0, 0, lines * columns);
    for (let line = 0; line < lines; line++) {
      for (let row = 0; row < rows; row++) {
        const value = input[line * rows + row];
        const start = row * columns;
        for (let column = 0; column < columns; column++) out[column * lines + line] += entries[start + column] * value;
      }
    }
    return;
  }
  for (let row = 0; row < rows; row++) {
    const start = row * columns;
    for (let line = 0; line < lines; line++) {
      const offset = line * columns;
      let sum = 0;
      for (let column = 0; column < columns; column++) sum += entries[start + column] * input[offset + column];
      out[row * lines + line] = sum;
    }
  }
}

/** Multiplies by Kronecker products one axis at a time (sum factorisation): N^(d+1) operations instead of N^(2d). */
export class KroneckerProduct {
  private readonly buffers: Float64Array[] = [new Float64Array(0), new Float64Array(0)];

  /** out = (… ⊗ F₁ ⊗ F₀) input, or the same with the transposed factors. The first axis runs fastest. */
  apply(factors: readonly Factor[], transposed: boolean, input: Float64Array, out: Float64Array): void {
    let size = factors.reduce((product, { rows, columns }) => product * (transposed ? rows : columns), 1);
    let current = input;
    for (const [axis, factor] of factors.entries()) {
      const lines = size / (transposed ? factor.rows : factor.columns);
      size = lines * (transposed ? factor.columns : factor.rows);
      const target = axis === factors.length - 1 ? out : this.buffer(axis % 2, size);
      sweep(factor, transposed, lines, current, target);
      current = target;
    }
  }

  private buffer(index: number, size: number): Float64Array {
    if (this.buffers[index].length < size) this.buffers[index] = new Float64Array(size);
    return this.buffers[index];
  }
}

/** Folds one list for each axis into their tensor product, with the first axis running fastest. */
export function tensorProduct(
  lists: readonly ArrayLike<number>[],
  start: number,
  combine: (soFar: number, entry: number, axis: number) => number,
): Float64Array {
  let result = Float64Array.of(start);
  for (const [axis, list] of lists.entries()) {
    const inner = result;
    result = new Float64Array(inner.length * list.length);
    for (let outer = 0; outer < list.length; outer++) {
      for (let i = 0; i < inner.length; i++) result[outer * inner.length + i] = combine(inner[i], list[outer], axis);
    }
  }
  return result;
}

/** The points of the grid with these ticks on its axes, one array for each axis. */
export function tensorGrid(ticks: readonly ArrayLike<number>[]): Float64Array[] {
  return ticks.map((_, wanted) => tensorProduct(ticks, 0, (soFar, tick, axis) => (axis === wanted ? tick : soFar)));
}
