import type { PageData } from '../browser/page-data.js';

/**
 * Lines two orders up. The n-th time that a key occurs in one is the same thing as its n-th time in the other. The
 * most such things that keep their order share a line, and the rest have moved.
 */
export function compare(failing: string[], natural: string[]): Pick<PageData, 'pairs' | 'moves'> {
  const places = new Map<string, number[]>();
  for (let index = natural.length - 1; index >= 0; index--) {
    (places.get(natural[index]) ?? places.set(natural[index], []).get(natural[index])!).push(index);
  }
  const twins = failing.map((key) => places.get(key)?.pop() ?? -1);
  const anchors = longestRise(twins);

  const pairs: PageData['pairs'] = [];
  const [leftLines, rightLines]: number[][] = [[], []];
  const add = (left: number, right: number, same = false): void => {
    if (left >= 0) leftLines.push(pairs.length);
    if (right >= 0) rightLines.push(pairs.length);
    pairs.push([left, right, same]);
  };
  for (const anchor of [...anchors, failing.length]) {
    const twin = twins[anchor] ?? natural.length;
    // What lies between two anchors shares lines too, from the top, but for the two orders' last rows.
    const ends = anchor === failing.length && leftLines.length < anchor && rightLines.length < twin ? 1 : 0;
    while (leftLines.length < anchor - ends || rightLines.length < twin - ends) {
      add(
        leftLines.length < anchor - ends ? leftLines.length : -1,
        rightLines.length < twin - ends ? rightLines.length : -1,
      );
    }
    if (ends > 0) add(anchor - 1, twin - 1);
    if (anchor < failing.length) add(anchor, twin, true);
  }
  const kept = new Set(anchors);
  const moves = twins.flatMap((twin, index): PageData['moves'] =>
    twin >= 0 && !kept.has(index) ? [[leftLines[index], rightLines[twin]]] : [],
  );
  return { pairs, moves };
}

/** The indexes of a longest increasing subsequence, by patience sorting. Negative values are passed over. */
function longestRise(values: number[]): number[] {
  const ends: number[] = [];
  const before = new Map<number, number | undefined>();
  values.forEach((value, index) => {
    if (value < 0) return;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]] < value) low = middle + 1;
      else high = middle;
    }
    before.set(index, ends[low - 1]);
    ends[low] = index;
  });
  const rise: number[] = [];
  for (let index = ends.at(-1); index !== undefined; index = before.get(index)) rise.push(index);
  return rise.reverse();
}
