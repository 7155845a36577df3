/** The items that share each key, in order of first appearance. */
export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return groups;
}

/** The neighbouring indices between which a value lies in an increasing list, or the two at the nearer end. */
export function bracket(sorted: readonly number[], value: number, first: number = 0): [number, number] {
  let [low, high] = [Math.min(first, sorted.length - 1), sorted.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle;
  }
  return [low, high];
}

/** One name or several, as a list. */
export function listOf(names: string | readonly string[] | undefined): readonly string[] {
  if (names === undefined) return [];
  return Array.isArray(names) ? names : [names as string];
}
