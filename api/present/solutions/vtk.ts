import { existsSync, mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { FractimeError } from "../../numerics/errors.js";
import { writeWhole } from "../../numerics/files.js";
import {
  type CellShape,
  cellCount,
  interleaved,
  type Mesh,
  totalCells,
  VERTEX_COUNT,
} from "../../space/geometry/mesh.js";
import { escapeHtml } from "../text.js";

/** A scalar, or a vector by components, at the vertices of a mesh. */
export interface PointData {
  readonly name: string;
  readonly components: readonly Float64Array[];
  readonly isVector: boolean;
}

const CELL_TYPES: Readonly<Record<CellShape, number>> = {
  interval: 3,
  triangle: 5,
  quadrilateral: 9,
  tetrahedron: 10,
  hexahedron: 12,
};

/** VTK's inline binary form: the count of bytes and then the bytes, in base 64. It keeps every bit. */
function dataArray(name: string, values: Float64Array | Int32Array, components: number = 1): string {
  const size = Buffer.alloc(8);
  size.writeBigUInt64LE(BigInt(values.byteLength));
  const content = Buffer.concat([size, Buffer.from(values.buffer, values.byteOffset, values.byteLength)]);
  const type = values instanceof Float64Array ? "Float64" : "Int32";
  const shape = components > 1 ? ` NumberOfComponents="${components}"` : "";
  return `<DataArray type="${type}" Name="${escapeHtml(name)}"${shape} format="binary">${content.toString("base64")}</DataArray>`;
}

/** Points and vectors have three components in VTK, whatever the dimension. */
function vectorArray(name: string, components: readonly Float64Array[]): string {
  return dataArray(name, interleaved(components, 3), 3);
}

function vtkFile(type: string, lines: readonly string[]): string {
  const opening = `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">`;
  return ['<?xml version="1.0"?>', opening, `<${type}>`, ...lines, `</${type}>`, "</VTKFile>\n"].join("\n");
}

/** A writer of .vtu text for data on one mesh, which is encoded once. */
export function gridWriter({ coordinates, blocks }: Mesh): (data: readonly PointData[]) => string {
  const cells = totalCells({ blocks });
  const connectivity = new Int32Array(blocks.reduce((sum, block) => sum + block.vertices.length, 0));
  const [offsets, types] = [new Int32Array(cells), new Int32Array(cells)];
  let [cell, end] = [0, 0];
  for (const block of blocks) {
    connectivity.set(block.vertices, end);
    for (const stop = cell + cellCount(block); cell < stop; cell++) {
      end += VERTEX_COUNT[block.shape];
      offsets[cell] = end;
      types[cell] = CELL_TYPES[block.shape];
    }
  }
  const geometry = [
    `<Piece NumberOfPoints="${coordinates[0].length}" NumberOfCells="${cells}">`,
    `<Points>${vectorArray("Points", coordinates)}</Points>`,
    `<Cells>${dataArray("connectivity", connectivity)}${dataArray("offsets", offsets)}${dataArray("types", types)}</Cells>`,
  ];
  return (data) => {
    const arrays = data.map(({ name, components, isVector }) =>
      isVector ? vectorArray(name, components) : dataArray(name, components[0]),
    );
    const active = `${data[0].isVector ? "Vectors" : "Scalars"}="${escapeHtml(data[0].name)}"`;
    return vtkFile("UnstructuredGrid", [...geometry, `<PointData ${active}>`, ...arrays, "</PointData>", "</Piece>"]);
  };
}

/** Writes run.pvd, and a grid for each time in the folder run_vtu. The index comes last, so it lists only whole files. */
export function writeSeries(path: string, times: readonly number[], gridAt: (index: number) => string): void {
  const folder = `${basename(path).slice(0, -".pvd".length)}_vtu`;
  const place = join(dirname(path), folder);
  try {
    if (!existsSync(place)) mkdirSync(place);
  } catch (cause) {
    const reason = existsSync(dirname(path)) ? (cause as Error).message : "its folder does not exist";
    throw new FractimeError("INVALID_FILE", `Cannot write "${path}": ${reason}.`, { cause });
  }
  const entries = times.map((t, index) => {
    const file = `${String(index).padStart(5, "0")}.vtu`;
    writeWhole(join(place, file), gridAt(index));
    return `<DataSet timestep="${t}" part="0" file="${escapeHtml(`${folder}/${file}`)}"/>`;
  });
  writeWhole(path, vtkFile("Collection", entries));
}
