import { quote } from "../../numerics/checks.js";
import type { GmshCursor } from "./gmsh-cursor.js";
import { type GmshElementType, gmshElementType } from "./gmsh-elements.js";

/** An element, reduced to its corners. */
export interface GmshElement {
  readonly type: GmshElementType;
  /** Node tags. */
  readonly corners: readonly number[];
  /** The tags of its physical groups. */
  readonly groups: readonly number[];
  /** Where it stands in the file. */
  readonly offset: number;
}

/** What a Gmsh file says of its mesh, in either format. */
export interface GmshContent {
  /** x, y and z by node tag. */
  readonly nodes: Map<number, readonly number[]>;
  readonly elements: GmshElement[];
  /** Names of physical groups, by "dimension tag". */
  readonly names: Map<string, string>;
  /** The physical groups of each geometric entity, by "dimension tag". */
  readonly entities: Map<string, readonly number[]>;
}

type SectionReader = (cursor: GmshCursor, content: GmshContent) => void;

function readCount(cursor: GmshCursor, what: string): number {
  return cursor.plausible(cursor.size(what), what);
}

/** A count that is a line of text in binary files too. */
function readTextCount(cursor: GmshCursor, what: string): number {
  cursor.binary = false;
  const count = readCount(cursor, what);
  cursor.endRecord(what, cursor.itemStart);
  cursor.binary = cursor.encoding !== undefined;
  return count;
}

function readIntegers(cursor: GmshCursor, count: number, what: string): number[] {
  return Array.from({ length: count }, () => cursor.integer(what));
}

function readType(cursor: GmshCursor): GmshElementType {
  const number = cursor.integer("an element type");
  return gmshElementType(number) ?? cursor.fail(`element type ${number} is unknown, or of an order above 5`);
}

/** Reads x, y, z and skips the parametric coordinates. */
function readNode(cursor: GmshCursor, content: GmshContent, tag: number, parameters: number): void {
  const x = cursor.real("a coordinate");
  const start = cursor.itemStart;
  if (content.nodes.has(tag)) cursor.fail(`node ${tag} is defined twice`);
  content.nodes.set(tag, [x, cursor.real("a coordinate"), cursor.real("a coordinate")]);
  for (let skipped = 0; skipped < parameters; skipped++) cursor.real("a parametric coordinate");
  cursor.endRecord(`node ${tag}`, start);
}

function readCorners(cursor: GmshCursor, content: GmshContent, type: GmshElementType, tag: () => number): number[] {
  const corners: number[] = [];
  for (let index = 0; index < type.nodes; index++) {
    const node = tag();
    if (!content.nodes.has(node)) cursor.fail(`a ${type.name} uses node ${node}, which is not defined`);
    if (index >= type.corners) continue;
    if (corners.includes(node)) cursor.fail(`a ${type.name} uses node ${node} twice`);
    corners.push(node);
  }
  return corners;
}

function readNames(cursor: GmshCursor, content: GmshContent): void {
  const count = readTextCount(cursor, "the number of names");
  cursor.binary = false;
  for (let index = 0; index < count; index++) {
    const key = `${cursor.integer("a group's dimension")} ${cursor.integer("a group's tag")}`;
    const quoted = cursor.restOfLine();
    if (!/^".*"$/.test(quoted)) cursor.fail(`expected a name in double quotes, but found ${quote(quoted)}`);
    content.names.set(key, quoted.slice(1, -1).normalize());
  }
}

function readNodeList(cursor: GmshCursor, content: GmshContent): void {
  const count = readTextCount(cursor, "the number of nodes");
  for (let index = 0; index < count; index++) readNode(cursor, content, cursor.integer("a node tag"), 0);
}

/** In text each element gives its type and number of tags; in binary a header gives them for a run of elements. */
function readElementList(cursor: GmshCursor, content: GmshContent): void {
  const readTagCount = (): number => cursor.plausible(cursor.integer("a number of tags"), "the number of tags");
  for (let left = readTextCount(cursor, "the number of elements"); left > 0; ) {
    const runType = cursor.binary ? readType(cursor) : undefined;
    const run = cursor.binary ? cursor.integer("a number of elements") : 1;
    if (run < 1 || run > left) cursor.fail(`a block has ${run} elements, but ${left} remain`);
    const runTagCount = cursor.binary ? readTagCount() : undefined;
    for (let index = 0; index < run; index++, left--) {
      const tag = cursor.integer("an element tag");
      const offset = cursor.itemStart;
      const type = runType ?? readType(cursor);
      const [group] = readIntegers(cursor, runTagCount ?? readTagCount(), "a tag");
      const corners = readCorners(cursor, content, type, () => cursor.integer("a node tag"));
      cursor.endRecord(`element ${tag}`, offset);
      content.elements.push({ type, corners, groups: group ? [group] : [], offset });
    }
  }
}

function readEntities(cursor: GmshCursor, content: GmshContent): void {
  const counts = ["points", "curves", "surfaces", "volumes"].map((kind) => readCount(cursor, `the number of ${kind}`));
  for (const [dimension, count] of counts.entries()) {
    for (let index = 0; index < count; index++) {
      const tag = cursor.integer("an entity tag");
      const start = cursor.itemStart;
      for (let bound = 0; bound < (dimension === 0 ? 3 : 6); bound++) cursor.anyReal("a bound of an entity");
      const groups = readIntegers(cursor, readCount(cursor, "a number of groups"), "a group's tag");
      if (dimension > 0) readIntegers(cursor, readCount(cursor, "a number of bounding entities"), "an entity tag");
      cursor.endRecord(`entity ${tag}`, start);
      // A negative tag only reverses the entity's orientation in the group.
      content.entities.set(`${dimension} ${tag}`, groups.map(Math.abs));
    }
  }
}

/** Runs through the entity blocks of format 4.1. `readBlock` returns how many items it read. */
function readBlocks(cursor: GmshCursor, items: string, readBlock: (dimension: number, entity: number) => number): void {
  const blocks = readCount(cursor, "the number of blocks");
  const start = cursor.itemStart;
  const announced = readCount(cursor, `the number of ${items}`);
  cursor.size("the least tag");
  cursor.size("the greatest tag");
  cursor.endRecord("the header", start);
  let found = 0;
  for (let block = 0; block < blocks; block++) {
    const dimension = cursor.integer("an entity's dimension");
    if (dimension < 0 || dimension > 3) cursor.fail(`an entity's dimension is ${dimension}`);
    found += readBlock(dimension, cursor.integer("an entity tag"));
  }
  if (found !== announced) cursor.fail(`the header announces ${announced} ${items}, but ${found} follow`, start);
}

function readNodeBlocks(cursor: GmshCursor, content: GmshContent): void {
  readBlocks(cursor, "nodes", (dimension) => {
    const parameters = cursor.integer("the parametric flag") === 0 ? 0 : dimension;
    const tags = Array.from({ length: readCount(cursor, "a number of nodes") }, () => cursor.size("a node tag"));
    for (const tag of tags) readNode(cursor, content, tag, parameters);
    return tags.length;
  });
}

function readElementBlocks(cursor: GmshCursor, content: GmshContent): void {
  readBlocks(cursor, "elements", (dimension, entity) => {
    const type = readType(cursor);
    const groups = content.entities.get(`${dimension} ${entity}`) ?? [];
    const count = readCount(cursor, "a number of elements");
    for (let index = 0; index < count; index++) {
      const tag = cursor.size("an element tag");
      const offset = cursor.itemStart;
      const corners = readCorners(cursor, content, type, () => cursor.size("a node tag"));
      cursor.endRecord(`element ${tag}`, offset);
      content.elements.push({ type, corners, groups, offset });
    }
    return count;
  });
}

/** Reads $MeshFormat, and returns the readers of the sections that matter in that format. */
function readFormat(cursor: GmshCursor): Readonly<Record<string, SectionReader>> {
  const version = cursor.real("the format's version");
  const isLegacy = version >= 2 && version <= 2.2;
  if (!isLegacy && version !== 4.1) cursor.fail(`format ${version} is not supported`);
  const fileType = cursor.integer("the file type");
  const sizeBytes = cursor.integer("the data size");
  if (fileType !== 0 && fileType !== 1) cursor.fail(`the file type must be 0 or 1, but is ${fileType}`);
  if (fileType === 1) {
    if (sizeBytes !== 8 && (isLegacy || sizeBytes !== 4)) cursor.fail(`the data size ${sizeBytes} is not supported`);
    cursor.restOfLine();
    cursor.binary = true;
    cursor.encoding = { littleEndian: true, sizeBytes };
    const one = cursor.integer("the byte-order marker");
    if (one !== 1 && one !== 1 << 24) cursor.fail(`the byte-order marker is ${one} instead of 1`);
    cursor.encoding = { littleEndian: one === 1, sizeBytes };
  }
  cursor.expect("$EndMeshFormat");
  if (isLegacy) return { $PhysicalNames: readNames, $Nodes: readNodeList, $Elements: readElementList };
  return { $PhysicalNames: readNames, $Entities: readEntities, $Nodes: readNodeBlocks, $Elements: readElementBlocks };
}

/** Reads a whole file. Sections that do not describe the mesh are skipped, as the format demands. */
export function readGmshSections(cursor: GmshCursor): GmshContent {
  const content: GmshContent = { nodes: new Map(), elements: [], names: new Map(), entities: new Map() };
  let first = cursor.word("$MeshFormat");
  for (; first === "$Comments"; first = cursor.word("$MeshFormat")) cursor.skipPast("$EndComments");
  if (first !== "$MeshFormat") cursor.fail(`a Gmsh mesh begins with $MeshFormat, but this begins with ${quote(first)}`);
  const readers = readFormat(cursor);
  while (cursor.hasMore()) {
    const section = cursor.word("a section");
    if (!section.startsWith("$")) cursor.fail(`expected a section such as $Nodes, but found ${quote(section)}`);
    if (section === "$PartitionedEntities") cursor.fail("the mesh is partitioned, and only whole meshes are read");
    const closing = `$End${section.slice(1)}`;
    if (section in readers) {
      cursor.restOfLine();
      cursor.binary = cursor.encoding !== undefined;
      readers[section](cursor, content);
      cursor.expect(closing);
    } else cursor.skipPast(closing);
  }
  if (content.elements.every(({ type }) => type.dimension === 0)) cursor.fail("the file ends without any cells");
  return content;
}
