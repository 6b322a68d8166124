import type { PageRow } from './page-data.js';

const FIRST_LANE = 64;
/** Text stands in the lanes if they can be this far apart, with this much room after the last. */
const WIDE_PITCH = 110;
const TEXT_ROOM = 340;
const MOST_LANES = 20;

export interface Lanes {
  /** Whether each row's text stands beside its dot, and not in a column after the last lane. */
  wide: boolean;
  /** The tasks that have a lane to themselves, from left to right. None if lanes are shared. */
  named: number[];
  pitch: number;
  x(task: number): number;
  textX(task: number): number;
}

export function lanesOf(rows: PageRow[], width: number): Lanes {
  const lives = new Map<number, { first: number; last: number }>();
  rows.forEach(({ task, from, kind }, index) => {
    for (const id of from === undefined ? [task] : [task, from]) {
      const { first = index, last = 0 } = lives.get(id) ?? {};
      lives.set(id, { first, last: Math.max(last, kind === 'wait' ? rows.length : index) });
    }
  });
  const shared = lives.size > MOST_LANES;
  const named = shared ? [] : [...lives.keys()].sort((a, b) => a - b);
  const columns = shared ? sharedColumns(lives) : new Map(named.map((task, column) => [task, column]));
  const count = new Set(columns.values()).size;
  const widePitch = Math.min(230, (width - FIRST_LANE - TEXT_ROOM) / Math.max(1, count - 1));
  const wide = !shared && widePitch >= WIDE_PITCH;
  const pitch = wide ? widePitch : Math.max(10, Math.min(36, (width * 0.36) / count));
  const x = (task: number): number => FIRST_LANE + columns.get(task)! * pitch;
  return { wide, named, pitch, x, textX: (task) => (wide ? x(task) + 10 : FIRST_LANE + count * pitch - 6) };
}

/** As in a graph of commits, a task takes over the lane of one that has ended. */
function sharedColumns(lives: Map<number, { first: number; last: number }>): Map<number, number> {
  const busyUntil: number[] = [];
  const columns = new Map<number, number>();
  for (const [task, { first, last }] of lives) {
    let column = busyUntil.findIndex((row) => row < first);
    if (column < 0) column = busyUntil.length < MOST_LANES ? busyUntil.length : task % MOST_LANES;
    busyUntil[column] = Math.max(busyUntil[column] ?? 0, last);
    columns.set(task, column);
  }
  return columns;
}
