/** Groups items by a key, which is compared as JSON. Groups come in the order of their first items. */
export function groupsOf<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    (groups.get(key) ?? groups.set(key, []).get(key)!).push(item);
  }
  return [...groups.values()];
}

/** Items with equal keys become one. */
export function unite<T>(items: T[], keyOf: (item: T) => unknown, join: (a: T, b: T) => T): T[] {
  return groupsOf(items, keyOf).map((group) => group.reduce(join));
}

export function addCounts<T extends { count: number }>(a: T, b: T): T {
  return { ...a, count: a.count + b.count };
}
