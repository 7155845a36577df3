/** What an element type of Gmsh is. Its first `corners` nodes are the vertices; the others give it curvature. */
export interface GmshElementType {
  readonly name: string;
  readonly dimension: number;
  readonly corners: number;
  readonly nodes: number;
}

/** Each family with its node count by type number, from the Gmsh reference manual, "MSH file format". */
const FAMILIES: readonly (Omit<GmshElementType, "nodes"> & { readonly nodes: Readonly<Record<number, number>> })[] = [
  { name: "point", dimension: 0, corners: 1, nodes: { 15: 1 } },
  { name: "line", dimension: 1, corners: 2, nodes: { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 } },
  { name: "triangle", dimension: 2, corners: 3, nodes: { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 } },
  { name: "quadrilateral", dimension: 2, corners: 4, nodes: { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36 } },
  { name: "tetrahedron", dimension: 3, corners: 4, nodes: { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 } },
  { name: "hexahedron", dimension: 3, corners: 8, nodes: { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125 } },
  { name: "prism", dimension: 3, corners: 6, nodes: { 6: 6, 13: 18, 18: 15 } },
  { name: "pyramid", dimension: 3, corners: 5, nodes: { 7: 5, 14: 14, 19: 13 } },
];

/** The element type with this number, or undefined if it is not known. */
export function gmshElementType(number: number): GmshElementType | undefined {
  const family = FAMILIES.find(({ nodes }) => number in nodes);
  return family && { ...family, nodes: family.nodes[number] };
}
