import { multiplyRows, type Rows } from "./rows.js";

/** A coupling is strong if it is at least this share of the largest in its row. */
const STRONG_SHARE = 0.25;

/** One damped Jacobi step I − ω D⁻¹ F, where F is the matrix with its weak couplings moved to the diagonal. */
function filteredJacobi({ size, rowStart, columns, values }: Rows): Rows {
  const weights = new Float64Array(values.length);
  for (let row = 0; row < size; row++) {
    let largest = 0;
    let diagonal = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columns[k] === row) diagonal = k;
      else largest = Math.max(largest, Math.abs(values[k]));
    }
    let lumped = 0;
    let norm = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (k === diagonal || Math.abs(values[k]) < STRONG_SHARE * largest) lumped += values[k];
      else weights[k] = values[k];
      norm += Math.abs(weights[k]);
    }
    weights[diagonal] = lumped;
    // With the rows' 1-norms as D the spectral radius is at most 1, for which ω = 4/3 is the usual choice.
    const scale = ((-4 / 3) * Math.sign(values[diagonal])) / (norm + Math.abs(lumped));
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) weights[k] *= scale;
    weights[diagonal] += 1;
  }
  return { size, width: size, rowStart, columns, values: weights };
}

/** The matrix that is 1 where an unknown belongs to an aggregate: a root with its neighbours, and those left nearby. */
function aggregates({ size, rowStart, columns, values }: Rows): Rows {
  const owners = new Int32Array(size).fill(-1);
  let width = 0;
  for (let row = 0; row < size; row++) {
    let k = rowStart[row];
    while (k < rowStart[row + 1] && (values[k] === 0 || owners[columns[k]] < 0)) k++;
    if (k < rowStart[row + 1] || owners[row] >= 0) continue;
    for (k = rowStart[row]; k < rowStart[row + 1]; k++) if (values[k] !== 0) owners[columns[k]] = width;
    owners[row] = width++;
  }
  const joined = owners.slice();
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row], strongest = 0; owners[row] < 0 && k < rowStart[row + 1]; k++) {
      if (owners[columns[k]] < 0 || Math.abs(values[k]) <= strongest) continue;
      strongest = Math.abs(values[k]);
      joined[row] = owners[columns[k]];
    }
  }
  const starts = new Int32Array(size + 1).map((_, row) => row);
  return { size, width, rowStart: starts, columns: joined, values: new Float64Array(size).fill(1) };
}

/** The prolongation of smoothed aggregation (Vaněk, Mandel and Brezina 1996), for a nodal basis. */
export function smoothedAggregation(matrix: Rows): Rows {
  const smoother = filteredJacobi(matrix);
  return multiplyRows(smoother, aggregates(smoother));
}
