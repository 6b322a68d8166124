import type { Entry, Story } from '../data.js';
import { isCause } from '../phrases.js';

/** An entry, or the number of entries that are left out in its place. */
export type Row = Entry | number;

/**
 * Keeps about `limit` entries of a story: those nearest to a departure, to the failure, and to the last thing that
 * each waiting task did.
 */
export function fold(story: Story, limit: number): Row[] {
  const { entries, omitted } = story;
  const distances = distancesOf(story);
  const nearestFirst = entries.map((_, index) => index).sort((a, b) => distances[a] - distances[b] || b - a);
  const kept = new Set(entries.length <= limit * 1.25 ? nearestFirst : nearestFirst.slice(0, limit));
  const rows: Row[] = [];
  const skip = (count: number): void => {
    rows.push(typeof rows.at(-1) === 'number' ? (rows.pop() as number) + count : count);
  };
  entries.forEach((entry, index) => {
    if (index === omitted?.at) skip(omitted.count);
    // A fold takes a line too, so it never stands for one entry.
    if (kept.has(index) || ((index === 0 || kept.has(index - 1)) && kept.has(index + 1))) rows.push(entry);
    else skip(1);
  });
  return rows;
}

function distancesOf({ entries, waits }: Story): number[] {
  const waiting = new Set(waits.map((wait) => wait.task));
  const distances = entries.map(() => Infinity);
  for (let index = entries.length - 1; index >= 0; index--) {
    const entry = entries[index];
    const own = isCause(entry) ? 0 : waiting.delete(entry.task) || entry.kind === 'log' ? 4 : Infinity;
    // What leads up to the failure counts for more than what surrounds a departure.
    distances[index] = Math.min(own, (entries.length - 1 - index) / 3, (distances[index + 1] ?? Infinity) + 1.5);
  }
  for (let index = 1; index < entries.length; index++) {
    distances[index] = Math.min(distances[index], distances[index - 1] + 1);
  }
  return distances;
}
