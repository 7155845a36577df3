import { type AssemblyPattern, buildPattern, type Connectivity } from "./pattern.js";
import { tuples } from "./shapes.js";

/**
 * The place among `model` places that looks like the one given among `count`. The ends map to the ends, and the
 * places between them keep their parity, on which alternating diagonals depend.
 */
function likePlace(place: number, count: number, model: number): number {
  if (count === model || place === 0) return place;
  return place === count - 1 ? model - 1 : 2 - (place % 2);
}

/** For each point of a grid, the point of the model grid that looks like it. */
function likePoints(counts: readonly number[], model: readonly number[]): Uint8Array {
  const like = new Uint8Array(counts.reduce((product, count) => product * count));
  let [run, stride] = [1, 1];
  for (const [axis, count] of counts.entries()) {
    for (let place = 1; place < count; place++) {
      const shift = stride * likePlace(place, count, model[axis]);
      for (let k = 0; k < run; k++) like[place * run + k] = like[k] + shift;
    }
    run *= count;
    stride *= model[axis];
  }
  return like;
}

/** The number that each point of the model has in the full grid, when the model is laid on its lowest corner. */
function cornerPoints(counts: readonly number[], model: readonly number[]): number[] {
  return tuples(model).map((point) => point.reduceRight((index, place, axis) => index * counts[axis] + place, 0));
}

/**
 * What `buildPattern` gives for unknowns at the vertices of a grid mesh, several times faster: the pattern of a model
 * of at most five boxes per axis, repeated.
 */
export function gridPattern(grid: readonly number[], cells: Connectivity): AssemblyPattern {
  const { perCell, unknowns } = cells;
  const boxes = grid.map((points) => points - 1);
  const modelBoxes = boxes.map((count) => Math.min(count, 4 + (count % 2)));
  const modelGrid = modelBoxes.map((count) => count + 1);
  const likeRow = likePoints(grid, modelGrid);
  const likeBox = likePoints(boxes, modelBoxes);
  const perBox = unknowns.length / likeBox.length;

  const vertexOf = cornerPoints(grid, modelGrid);
  const modelVertex = new Map(vertexOf.map((vertex, index) => [vertex, index]));
  const modelUnknowns = Int32Array.from(
    cornerPoints(boxes, modelBoxes).flatMap((box) => [...unknowns.subarray(box * perBox, (box + 1) * perBox)]),
    (vertex) => modelVertex.get(vertex) as number,
  );
  const model = buildPattern(vertexOf.length, [{ ...cells, unknowns: modelUnknowns }]);
  const { rowStart: modelStart, columns: modelColumns } = model.pattern;
  const offsets = vertexOf.map((vertex, row) =>
    modelColumns.subarray(modelStart[row], modelStart[row + 1]).map((column) => vertexOf[column] - vertex),
  );
  const placesInRow = model.positions[0].map(
    (at, entry) => at - modelStart[modelUnknowns[Math.floor(entry / perCell)]],
  );

  const pattern = repeatRows(likeRow, offsets);
  const positions = new Int32Array(unknowns.length * perCell);
  const placeBox = (box: number): void => {
    for (let k = 0, from = likeBox[box] * perBox * perCell, to = box * perBox * perCell; k < perBox; k++) {
      const start = pattern.rowStart[unknowns[box * perBox + k]];
      for (let other = 0; other < perCell; other++) positions[to++] = start + placesInRow[from++];
    }
  };
  for (let box = 0; box < likeBox.length; box++) placeBox(box);
  return { pattern, positions: [positions] };
}

/** The pattern whose rows have their columns at the offsets of the model's rows. */
function repeatRows(likeRow: Uint8Array, offsets: readonly Int32Array[]): AssemblyPattern["pattern"] {
  const size = likeRow.length;
  const rowStart = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) rowStart[row + 1] = rowStart[row] + offsets[likeRow[row]].length;
  const columns = new Int32Array(rowStart[size]);
  for (let row = 0; row < size; row++) {
    const own = offsets[likeRow[row]];
    for (let k = 0; k < own.length; k++) columns[rowStart[row] + k] = row + own[k];
  }
  return { size, rowStart, columns };
}
