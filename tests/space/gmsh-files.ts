/** Writes Gmsh files for the reader's tests. A mesh is { nodes: [[tag, x, y, z]], blocks: [{ dimension, type, groups, elements }], names }. */

/** Collects records as lines of text or as bytes. A number is an int, unless it is wrapped as { real } or { size }. */
function recorder({ binary, bigEndian }) {
  const chunks = [];
  const bytesOf = (item) => {
    const view = new DataView(new ArrayBuffer(typeof item === "number" ? 4 : 8));
    if (typeof item === "number") view.setInt32(0, item, !bigEndian);
    else if ("real" in item) view.setFloat64(0, item.real, !bigEndian);
    else view.setBigUint64(0, BigInt(item.size), !bigEndian);
    return Buffer.from(view.buffer);
  };
  const line = (text) => chunks.push(Buffer.from(`${text}\n`));
  const record = (...items) =>
    binary ? chunks.push(...items.map(bytesOf)) : line(items.map((item) => item.real ?? item.size ?? item).join(" "));
  const section = (name, write) => {
    line(`$${name}`);
    write();
    line(`${binary ? "\n" : ""}$End${name}`);
  };
  return { line, record, section, bytes: () => Buffer.concat(chunks) };
}

const real = (value) => ({ real: value });
const size = (value) => ({ size: value });

function writeLists({ line, record, section }, { nodes, blocks }, binary) {
  section("Nodes", () => {
    line(nodes.length);
    for (const [tag, ...place] of nodes) record(tag, ...place.map(real));
  });
  const runs = blocks.flatMap((block) =>
    (block.groups.length > 0 ? block.groups : [0]).map((group) => ({ ...block, group })),
  );
  section("Elements", () => {
    line(runs.flatMap(({ elements }) => elements).length);
    let tag = 1;
    for (const { type, group, elements } of runs) {
      if (binary) record(type, elements.length, 2);
      for (const element of elements) record(tag++, ...(binary ? [] : [type, 2]), group, 1, ...element);
    }
  });
}

function writeBlocks({ record, section }, { nodes, blocks }) {
  section("Entities", () => {
    const byDimension = [0, 1, 2, 3].map((dimension) => blocks.filter((block) => block.dimension === dimension));
    record(...byDimension.map(({ length }) => size(length)));
    for (const block of byDimension.flat()) {
      const bounds = new Array(block.dimension === 0 ? 3 : 6).fill(real(0));
      record(
        blocks.indexOf(block) + 1,
        ...bounds,
        size(block.groups.length),
        ...block.groups,
        ...(block.dimension === 0 ? [] : [size(0)]),
      );
    }
  });
  section("Nodes", () => {
    const tags = nodes.map(([tag]) => tag);
    record(size(1), size(nodes.length), size(Math.min(...tags)), size(Math.max(...tags)));
    record(1, 1, 1, size(nodes.length));
    for (const tag of tags) record(size(tag));
    for (const [, ...place] of nodes) record(...place.map(real), real(0.5));
  });
  section("Elements", () => {
    const total = blocks.flatMap(({ elements }) => elements).length;
    record(size(blocks.length), size(total), size(1), size(total));
    let tag = 1;
    for (const [index, { dimension, type, elements }] of blocks.entries()) {
      record(dimension, index + 1, type, size(elements.length));
      for (const element of elements) record(size(tag++), ...element.map(size));
    }
  });
}

/** The bytes of a file in the format { version, binary, bigEndian }. */
export function gmshBytes(mesh, format) {
  const file = recorder(format);
  file.section("MeshFormat", () => {
    file.line(`${format.version} ${format.binary ? 1 : 0} 8`);
    if (format.binary) file.record(1);
  });
  const names = mesh.names ?? [];
  file.line(
    [
      "$PhysicalNames",
      names.length,
      ...names.map(([dimension, tag, name]) => `${dimension} ${tag} "${name}"`),
      "$EndPhysicalNames",
    ].join("\n"),
  );
  if (format.version === 2.2) writeLists(file, mesh, format.binary);
  else writeBlocks(file, mesh);
  return file.bytes();
}
