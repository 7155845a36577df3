import { FractimeError } from "../../numerics/errors.js";
import { writeWhole } from "../../numerics/files.js";
import type { Computed } from "../../solve/computed.js";
import { csvOf } from "../data/csv.js";
import { type DataFrame, frameOf } from "../data/frame.js";
import { counted, endingOf } from "../text.js";
import { chosenMoments, type Moment, momentAt, storedMoments, type TimeSelection } from "./moments.js";
import type { Quantity } from "./quantities.js";
import { axesOf, outputOf } from "./reading.js";
import { gridWriter, type PointData, writeSeries } from "./vtk.js";

/** A frame takes about 250 bytes a row, and CSV text about 60. */
const MOST_FRAME_ROWS = 4e6;
const MOST_CSV_ROWS = 2e7;
const MOST_GRID_FILES = 2e4;

/** The chosen moments, by default all, with a row for each vertex at each. */
function momentsToList(computed: Computed, selection: TimeSelection, target: string, limit: number): Moment[] {
  const moments = chosenMoments(computed, selection) ?? storedMoments(computed);
  const { count } = outputOf(computed).sampler;
  if (moments.length * count <= limit) return moments;
  const size = `${counted(moments.length, "time")} at ${counted(count, "point")} make ${counted(moments.length * count, "row")}`;
  const advice = "Choose some, as in { times: [0.5, 1] }, or read arrays with values() and sample().";
  throw new FractimeError("TOO_LARGE", `${size}, but ${target} takes ${counted(limit, "row")}. ${advice}`);
}

/** The columns t, x, ... and the quantities, at the vertices of the output mesh. */
export function solutionFrame(
  computed: Computed,
  quantities: readonly Quantity[],
  selection: TimeSelection,
): DataFrame {
  const names = ["t", ...axesOf(computed), ...quantities.map(({ name }) => name)];
  const columns = names.map((): number[] => []);
  for (const moment of momentsToList(computed, selection, "a DataFrame", MOST_FRAME_ROWS)) {
    for (const [index, values] of columnsAt(computed, quantities, moment).entries()) {
      for (const value of values) columns[index].push(value);
    }
  }
  return frameOf(new Map(names.map((name, index) => [name, columns[index]])));
}

function columnsAt(computed: Computed, quantities: readonly Quantity[], moment: Moment): Float64Array[] {
  const { sampler } = outputOf(computed);
  const values = quantities.map((quantity) => quantity.read(sampler, moment));
  return [new Float64Array(sampler.count).fill(moment.t), ...sampler.coordinates, ...values];
}

/** The same rows as the frame. They are joined as bytes, since the text can outgrow the longest string. */
function solutionCsv(computed: Computed, quantities: readonly Quantity[], selection: TimeSelection): Buffer {
  const header = csvOf(["t", ...axesOf(computed), ...quantities.map(({ name }) => name)], []);
  const parts = momentsToList(computed, selection, "a CSV file", MOST_CSV_ROWS).map((moment) => {
    const columns = columnsAt(computed, quantities, moment);
    return Buffer.from(
      Array.from(columns[0], (_, row) => `${columns.map((column) => column[row]).join(",")}\n`).join(""),
    );
  });
  return Buffer.concat([Buffer.from(header), ...parts]);
}

/** Writes quantities to .csv, .pvd or .vtu. With `vectorName` they are the components of one vector. */
export function saveSolution(
  path: string,
  computed: Computed,
  quantities: readonly Quantity[],
  selection: TimeSelection,
  vectorName?: string,
): void {
  const ending = endingOf("save", path, [".pvd", ".vtu", ".csv"]);
  if (ending === ".csv") {
    writeWhole(path, solutionCsv(computed, quantities, selection));
    return;
  }
  if (computed.equation.dimension === 0) {
    throw new FractimeError(
      "INVALID_ARGUMENT",
      `A ${ending} file needs a mesh, but the problem has no domain. Save to .csv.`,
    );
  }
  const { mesh, sampler } = outputOf(computed);
  const write = gridWriter(mesh);
  const gridAt = (moment: Moment): string => {
    const components = quantities.map((quantity) => quantity.read(sampler, moment));
    const scalars = quantities.map(
      ({ name }, i): PointData => ({ name, components: [components[i]], isVector: false }),
    );
    return write(vectorName ? [{ name: vectorName, components, isVector: true }] : scalars);
  };
  const moments =
    chosenMoments(computed, selection) ?? (ending === ".vtu" ? [momentAt(computed)] : storedMoments(computed));
  if (ending === ".vtu") {
    if (moments.length > 1) {
      throw new FractimeError("INVALID_ARGUMENT", "A .vtu file holds one time. Save several to .pvd.");
    }
    writeWhole(path, gridAt(moments[0]));
  } else if (moments.length > MOST_GRID_FILES) {
    const size = `${counted(moments.length, "time")} would take a file each, and the limit is ${MOST_GRID_FILES}`;
    throw new FractimeError("TOO_LARGE", `${size}. Choose some, as in save("run.pvd", { times: [0.5, 1] }).`);
  } else {
    writeSeries(
      path,
      moments.map(({ t }) => t),
      (index) => gridAt(moments[index]),
    );
  }
}
