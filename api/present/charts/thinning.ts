/**
 * Chooses at most about `budget` points of a curve, keeping its ends, its peaks and its gaps.
 * `position` is x on the scale of the axis. Points that cannot be drawn have NaN in it. The result lists indices.
 */
export function thin(position: readonly number[], y: ArrayLike<number>, budget: number): number[] {
  const count = position.length;
  if (count <= budget) return [...position.keys()];
  const drawn = position.filter((place) => !Number.isNaN(place));
  const span = drawn[drawn.length - 1] - drawn[0];
  const isGraph = span > 0 && drawn.every((place, i) => i === 0 || place >= drawn[i - 1]);
  // A graph is cut into strips of equal width. A path that turns back is cut into runs of equally many points.
  const strips = Math.max(1, Math.floor(budget / (drawn.length < count ? 3 : 2)) - 2);
  const stripOf = (i: number): number => Math.floor(strips * (isGraph ? (position[i] - drawn[0]) / span : i / count));

  const kept = new Set<number>();
  let strip = { number: -1, lowest: -1, highest: -1, gap: -1 };
  let last = -1;
  const close = (): void => {
    for (const index of [strip.lowest, strip.highest, strip.gap]) if (index >= 0) kept.add(index);
  };
  for (let i = 0; i < count; i++) {
    if (Number.isNaN(position[i])) {
      strip.gap = i;
      continue;
    }
    if (last < 0) kept.add(i);
    last = i;
    if (stripOf(i) !== strip.number) {
      close();
      strip = { number: stripOf(i), lowest: i, highest: i, gap: -1 };
    }
    if (y[i] < y[strip.lowest]) strip.lowest = i;
    if (y[i] > y[strip.highest]) strip.highest = i;
  }
  close();
  if (last >= 0) kept.add(last);
  return [...kept].sort((a, b) => a - b);
}
