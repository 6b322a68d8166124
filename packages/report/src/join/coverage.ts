import type { MachineCoverage } from '../data.js';

/** Items with equal keys become one, in the place of the first. */
export function unite<T>(items: T[], keyOf: (item: T) => unknown, join: (a: T, b: T) => T): T[] {
  const united = new Map<string, T>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    united.set(key, united.has(key) ? join(united.get(key)!, item) : item);
  }
  return [...united.values()];
}

export function addCounts<T extends { count: number }>(a: T, b: T): T {
  return { ...a, count: a.count + b.count };
}

export function joinCoverage(first: MachineCoverage[] = [], second: MachineCoverage[] = []): MachineCoverage[] {
  return unite(
    [...first, ...second],
    ({ kind, type }) => [kind, type],
    (a, b) => ({
      ...a,
      states: unite([...a.states, ...b.states], ({ name }) => name, addCounts),
      events: unite([...a.events, ...b.events], ({ state, event }) => [state, event], addCounts),
      transitions: unite([...a.transitions, ...b.transitions], ({ from, event, to }) => [from, event, to], addCounts),
    }),
  );
}
