// Test matrices that are assembled here, independently of api/space, and a check of a solver against them.
import { createLinearSolver } from "../../api/numerics/linear/solver.js";
import { sparseMatrix } from "../../api/numerics/linear/sparse.js";
import { maxNorm } from "../../api/numerics/vectors.js";

/** A seeded generator of numbers in (−1, 1). */
export function randomNumbers(seed = 1) {
  let state = seed;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return (2 * state) / 2147483647 - 1;
  };
  return (length) => Float64Array.from({ length }, next);
}

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]));

/** The elements of one box: corners as bits by axis, and local mass, stiffness and drift matrices. */
function boxElements(widths, element) {
  const dimension = widths.length;
  const volume = widths.reduce((a, b) => a * b);
  if (element === "box") {
    const corners = Array.from({ length: 2 ** dimension }, (_, corner) => corner);
    const tensor = (i, j, factor) =>
      widths.reduce((value, h, axis) => value * factor((i >> axis) & 1, (j >> axis) & 1, h, axis), 1);
    const mass = (p, q, h) => (p === q ? h / 3 : h / 6);
    const stiffness = (p, q, h) => (p === q ? 1 / h : -1 / h);
    const along = (i, j, wanted, special) =>
      tensor(i, j, (p, q, h, axis) => (axis === wanted ? special(p, q, h) : mass(p, q, h)));
    return [
      {
        corners,
        mass: (i, j) => tensor(i, j, mass),
        stiffness: (i, j) => widths.reduce((sum, _, axis) => sum + along(i, j, axis, stiffness), 0),
        drift: (i, j) => along(i, j, 0, (_, q) => q - 0.5),
      },
    ];
  }
  const orders = permutations(widths.map((_, axis) => axis));
  const size = volume / orders.length;
  return orders.map((order) => {
    const corners = [0];
    for (const axis of order) corners.push(corners.at(-1) | (1 << axis));
    const slope = (i, axis) => (Number(order[i - 1] === axis) - Number(order[i] === axis)) / widths[axis];
    return {
      corners,
      mass: (i, j) => (size * (i === j ? 2 : 1)) / ((dimension + 1) * (dimension + 2)),
      stiffness: (i, j) => size * widths.reduce((sum, _, axis) => sum + slope(i, axis) * slope(j, axis), 0),
      drift: (_, j) => (size * slope(j, 0)) / (dimension + 1),
    };
  });
}

/**
 * Linear simplices or multilinear boxes on the unit box. `hint` is what the solver is told: the grid, only the
 * coordinates, or nothing; without the grid the unknowns are shuffled.
 */
export function gridSpace(cells, { element = "simplex", hint = "grid" } = {}) {
  const dimension = cells.length;
  const grid = cells.map((count) => count + 1);
  const size = grid.reduce((a, b) => a * b);
  const strides = grid.map((_, axis) => grid.slice(0, axis).reduce((a, b) => a * b, 1));
  const indicesOf = (point) => grid.map((count, axis) => Math.floor(point / strides[axis]) % count);
  const keys = randomNumbers(7)(size);
  const numbers = Array.from({ length: size }, (_, point) => point);
  if (hint !== "grid") numbers.sort((a, b) => keys[a] - keys[b]);
  const coordinates = new Float64Array(size * dimension);
  const origins = [];
  for (let point = 0; point < size; point++) {
    const indices = indicesOf(point);
    coordinates.set(
      indices.map((index, axis) => index / cells[axis]),
      numbers[point] * dimension,
    );
    if (indices.every((index, axis) => index < cells[axis])) origins.push(point);
  }
  const at = (node) => coordinates.subarray(node * dimension, (node + 1) * dimension);
  const shift = (corner) => strides.reduce((sum, stride, axis) => sum + stride * ((corner >> axis) & 1), 0);
  const links = boxElements(
    cells.map((count) => 1 / count),
    element,
  ).flatMap(({ corners, mass, stiffness, drift }) =>
    corners.flatMap((from, i) =>
      corners.map((to, j) => ({
        from: shift(from),
        to: shift(to),
        mass: mass(i, j),
        stiffness: stiffness(i, j),
        drift: drift(i, j),
      })),
    ),
  );
  const rows = numbers.map(() => new Set());
  for (const origin of origins)
    for (const { from, to } of links) rows[numbers[origin + from]].add(numbers[origin + to]);
  const rowStart = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) rowStart[row + 1] = rowStart[row] + rows[row].size;
  const columns = new Int32Array(rowStart[size]);
  for (let row = 0; row < size; row++) columns.set(Int32Array.from(rows[row]).sort(), rowStart[row]);
  const pattern = { size, rowStart, columns };

  function assemble(form, coefficient = (_) => 1, matrix = sparseMatrix(pattern)) {
    matrix.values.fill(0);
    matrix.version++;
    for (const origin of origins) {
      const scale = coefficient(at(numbers[origin]));
      for (const link of links) {
        const place = columns.indexOf(numbers[origin + link.to], rowStart[numbers[origin + link.from]]);
        matrix.values[place] += scale * link[form];
      }
    }
    return matrix;
  }
  const where = (test) => Int32Array.from(numbers.filter((node) => test(at(node)))).sort();
  return {
    size,
    structure: {
      pattern,
      dimension,
      grid: hint === "grid" ? grid : undefined,
      coordinates: hint === "none" ? undefined : () => coordinates,
    },
    assemble,
    mass: assemble("mass"),
    stiffness: assemble("stiffness"),
    where,
    boundary: where((point) => point.some((x) => x === 0 || x === 1)),
    sample: (f) => Float64Array.from({ length: size }, (_, node) => f(at(node))),
  };
}

export const term = (coefficients, matrix) => ({ coefficients: Float64Array.from([coefficients].flat(2)), matrix });

/** Σ C ⊗ A times x, straight from the entries. */
export function multiplyTerms(terms, x, size) {
  const blocks = x.length / size;
  const y = new Float64Array(x.length);
  for (const { coefficients, matrix } of terms) {
    for (let column = 0; column < blocks; column++) {
      const from = x.subarray(column * size, (column + 1) * size);
      const image = new Float64Array(size);
      if (matrix.kind === "sparse") sparseMatrix(matrix.pattern, matrix.values).multiplyAdd(1, from, image);
      else matrix.multiplyAdd(1, from, image);
      for (let row = 0; row < blocks; row++) {
        for (let i = 0; i < size; i++) y[row * size + i] += coefficients[row * blocks + column] * image[i];
      }
    }
  }
  return y;
}

/** A solver, and `errorOn`, which has it recover a known solution and returns the relative error. */
export function trial(space, constrained = [space.boundary], stages = 1) {
  const solver = createLinearSolver({ structure: space.structure, stages, constrained });
  const { size } = space;
  const blocks = stages * constrained.length;
  const fixed = Array.from({ length: blocks }, (_, block) =>
    Array.from(constrained[Math.floor(block / stages)], (node) => block * size + node),
  ).flat();
  const random = randomNumbers(3);
  const smooth = space.sample((point) => Math.cos(2 * point[0] + point.at(-1)));
  const mixed = () => random(blocks * size).map((noise, i) => 0.3 * noise + smooth[i % size]);
  function errorOn(terms, { relative = 1e-10, exact = mixed() } = {}) {
    for (const position of fixed) exact[position] = 0;
    const rhs = multiplyTerms(terms, exact, size);
    for (const position of fixed) rhs[position] = 1e30;
    const x = new Float64Array(rhs.length).fill(Number.NaN);
    const before = rhs.slice();
    solver.prepare(terms);
    solver.solve(rhs, x, { relative, absolute: 0 });
    if (rhs.some((entry, i) => entry !== before[i])) throw new Error("The right side was overwritten.");
    if (fixed.some((position) => x[position] !== 0)) throw new Error("A constrained unknown is not zero.");
    return maxNorm(x.map((entry, i) => entry - exact[i])) / maxNorm(exact);
  }
  return { solver, errorOn };
}

/** The derivative and the mass matrix of discontinuous Galerkin time stepping in the Legendre basis. */
export function galerkinStages(stages, scale = 1) {
  const indices = Array.from({ length: stages }, (_, i) => i);
  return {
    derivative: indices.map((i) => indices.map((j) => scale * (i <= j ? 1 : (-1) ** (i + j)))),
    weights: indices.map((i) => indices.map((j) => (i === j ? 1 / (2 * i + 1) : 0))),
  };
}
