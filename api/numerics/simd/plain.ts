import { type Kernels, PANEL_FIELDS, STENCIL } from "./kernels.js";

/** The kernels without WebAssembly. {@link Kernels} says what each does. */
export class PlainKernels implements Kernels {
  constructor(
    private readonly reals: Float64Array,
    private readonly integers: Int32Array,
  ) {}

  mix(out: number, a: number, x: number, b: number, y: number, length: number): void {
    const reals = this.reals;
    for (let j = 0; j < length; j++) reals[out + j] = a * reals[x + j] + b * reals[y + j];
  }

  dot(x: number, y: number, length: number): number {
    const reals = this.reals;
    let sum = 0;
    for (let j = 0; j < length; j++) sum += reals[x + j] * reals[y + j];
    return sum;
  }

  maxNorm(x: number, length: number): number {
    let largest = 0;
    for (let j = 0; j < length; j++) largest = Math.max(largest, Math.abs(this.reals[x + j]));
    return largest;
  }

  addMagnitudes(out: number, x: number, length: number): void {
    const reals = this.reals;
    for (let j = 0; j < length; j++) reals[out + j] += Math.abs(reals[x + j]);
  }

  combine(targets: number, targetCount: number, sources: number, count: number, weights: number, length: number): void {
    const { reals, integers } = this;
    for (let i = 0; i < targetCount; i++) {
      const out = integers[targets + i];
      const row = weights + i * count;
      let k = 0;
      for (; k + 4 <= count; k += 4) {
        const first = integers[sources + k];
        const second = integers[sources + k + 1];
        const third = integers[sources + k + 2];
        const fourth = integers[sources + k + 3];
        const a = reals[row + k];
        const b = reals[row + k + 1];
        const c = reals[row + k + 2];
        const d = reals[row + k + 3];
        for (let j = 0; j < length; j++) {
          reals[out + j] += a * reals[first + j] + b * reals[second + j] + c * reals[third + j] + d * reals[fourth + j];
        }
      }
      for (; k < count; k++) this.mix(out, 1, out, reals[row + k], integers[sources + k], length);
    }
  }

  multiply(
    c: number,
    cRow: number,
    a: number,
    aRow: number,
    aColumn: number,
    b: number,
    bRow: number,
    rows: number,
    columns: number,
    depth: number,
    scale: number,
  ): void {
    for (let i = 0; i < rows; i++) {
      const out = c + i * cRow;
      for (let k = 0; k < depth; k++) {
        this.mix(out, 1, out, scale * this.reals[a + i * aRow + k * aColumn], b + k * bRow, columns);
      }
    }
  }

  multiplyRows(size: number, rowStart: number, columns: number, values: number, x: number, out: number): void {
    const { reals, integers } = this;
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let k = integers[rowStart + row]; k < integers[rowStart + row + 1]; k++) {
        sum += reals[values + k] * reals[x + integers[columns + k]];
      }
      reals[out + row] = sum;
    }
  }

  stencil(
    mode: number,
    layout: number,
    first: number,
    end: number,
    x: number,
    b: number,
    weight: number,
    out: number,
  ): void {
    const { reals, integers } = this;
    const width = integers[layout];
    const diagonals = integers[layout + 1];
    const used = mode === STENCIL.start ? 0 : diagonals;
    for (let line = first; line < end; line++) {
      const table = integers[layout + 2 + diagonals + line];
      for (let j = 0; j < width; j++) {
        const point = line * width + j;
        let value = 0;
        for (let k = 0; k < used; k++) {
          value += reals[table + k * width + j] * reals[x + point + integers[layout + 2 + k]];
        }
        if (mode !== STENCIL.product) value = reals[b + point] - value;
        if (mode >= STENCIL.relax) value *= weight * reals[table + diagonals * width + j];
        reals[out + point] = mode === STENCIL.relax ? value + reals[x + point] : value;
      }
    }
  }

  resample(
    firsts: number,
    weights: number,
    outer: number,
    sources: number,
    targets: number,
    inner: number,
    from: number,
    to: number,
    add: number,
  ): void {
    const { reals, integers } = this;
    for (let slab = 0; slab < outer; slab++) {
      for (let i = 0; i < targets; i++) {
        const source = from + (slab * sources + integers[firsts + i]) * inner;
        const target = to + (slab * targets + i) * inner;
        const left = reals[weights + 3 * i];
        const middle = reals[weights + 3 * i + 1];
        const right = reals[weights + 3 * i + 2];
        for (let j = 0; j < inner; j++) {
          const at = source + j;
          const value = left * reals[at] + middle * reals[at + inner] + right * reals[at + 2 * inner];
          reals[target + j] = add ? reals[target + j] + value : value;
        }
      }
    }
  }

  substitute(panels: number, count: number, rowOrder: number, x: number, work: number): void {
    for (let node = 0; node < count; node++) this.forward(panels + node * PANEL_FIELDS, rowOrder, x, work);
    for (let node = count - 1; node >= 0; node--) this.backward(panels + node * PANEL_FIELDS, x, work);
  }

  private forward(panel: number, rowOrder: number, x: number, work: number): void {
    const { reals, integers } = this;
    const first = integers[panel];
    const pivots = integers[panel + 1];
    const order = integers[panel + 2];
    const unknowns = integers[panel + 3];
    for (let k = 0; k < order; k++) reals[work + k] = k < pivots ? reals[x + integers[rowOrder + first + k]] : 0;
    for (let k = 0; k < pivots; k++) {
      const diagonal = integers[panel + 4] + k * order + k;
      const value = reals[work + k] * reals[diagonal];
      reals[x + first + k] = value;
      this.mix(work + k + 1, 1, work + k + 1, -value, diagonal + 1, order - k - 1);
    }
    for (let k = pivots; k < order; k++) reals[x + integers[unknowns + k]] += reals[work + k];
  }

  private backward(panel: number, x: number, work: number): void {
    const { reals, integers } = this;
    const order = integers[panel + 2];
    const unknowns = integers[panel + 3];
    for (let k = 0; k < order; k++) reals[work + k] = reals[x + integers[unknowns + k]];
    for (let k = integers[panel + 1] - 1; k >= 0; k--) {
      const diagonal = integers[panel + 5] + k * order + k;
      reals[work + k] = (reals[work + k] - this.dot(diagonal + 1, work + k + 1, order - k - 1)) * reals[diagonal];
      reals[x + integers[panel] + k] = reals[work + k];
    }
  }
}
