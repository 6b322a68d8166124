import { gap, type Moment } from '../moments.js';
import { isCause } from '../phrases.js';

/** Keeps about `limit` moments, those nearest to a departure or to the failure, and puts gaps for the others. */
export function fold(moments: Moment[], limit: number): Moment[] {
  if (moments.length <= limit * 1.25) return moments;
  const distances = distancesOf(moments);
  const nearestFirst = moments.map((_, index) => index).sort((a, b) => distances[a] - distances[b] || b - a);
  const kept = new Set(nearestFirst.slice(0, limit));
  const rows: Moment[] = [];
  moments.forEach((moment, index) => {
    // A gap takes a line too, so it never stands for one entry.
    const shown = kept.has(index) || ((index === 0 || kept.has(index - 1)) && kept.has(index + 1));
    const before = rows.at(-1)?.count;
    if (shown && moment.kind !== 'gap') rows.push(moment);
    else rows.push(gap(before === undefined ? moment : rows.pop()!, (before ?? 0) + (moment.count ?? 1)));
  });
  return rows;
}

function distancesOf(moments: Moment[]): number[] {
  const distances = moments.map(() => Infinity);
  for (let index = moments.length - 1; index >= 0; index--) {
    const moment = moments[index];
    const own = isCause(moment) ? 0 : moment.kind === 'wait' ? 1 : moment.kind === 'log' ? 4 : Infinity;
    // What leads up to the failure counts for more than what surrounds a departure.
    distances[index] = Math.min(own, (moments.length - 1 - index) / 3, (distances[index + 1] ?? Infinity) + 1.5);
  }
  for (let index = 1; index < moments.length; index++) {
    distances[index] = Math.min(distances[index], distances[index - 1] + 1);
  }
  return distances;
}
