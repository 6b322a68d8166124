import type { PageData } from './page-data.js';

const FIRST_LANE = 64;
/** Text stands in the lanes if each is as wide as its name, and this much room is left after the last. */
const TEXT_ROOM = 330;
const NAME_CHARACTER = 8.4;
const MOST_WIDE_LANES = 5;
const MOST_LANES = 20;

export interface Lanes {
  /** Whether each row's text stands beside its dot, and not in a column after the last lane. */
  wide: boolean;
  /** The tasks that have a lane to themselves, from left to right. None if lanes are shared. */
  named: number[];
  x(task: number): number;
  textX(task: number): number;
}

export function lanesOf({ rows, tasks }: PageData, width: number): Lanes {
  const lives = new Map<number, { first: number; last: number }>();
  rows.forEach(({ task, from, kind }, index) => {
    for (const id of from === undefined ? [task] : [task, from]) {
      const { first = index, last = 0 } = lives.get(id) ?? {};
      lives.set(id, { first, last: Math.max(last, kind === 'wait' ? rows.length : index) });
    }
  });
  const shared = lives.size > MOST_LANES;
  const named = shared ? [] : [...lives.keys()].sort((a, b) => a - b);
  const needed = named.slice(0, -1).map((task) => Math.min(240, tasks[task].name.length * NAME_CHARACTER + 16));
  const spare = needed.reduce((left, lane) => left - lane, width - FIRST_LANE - TEXT_ROOM);
  if (!shared && named.length <= MOST_WIDE_LANES && spare >= 0) {
    const starts = [FIRST_LANE];
    for (const lane of needed) starts.push(starts.at(-1)! + lane + Math.min(100, spare / 2 / needed.length));
    const x = (task: number): number => starts[named.indexOf(task)];
    return { wide: true, named, x, textX: (task) => x(task) + 10 };
  }
  const columns = shared ? sharedColumns(lives) : new Map(named.map((task, column) => [task, column]));
  const count = new Set(columns.values()).size;
  const pitch = Math.max(10, Math.min(36, (width * 0.3) / count));
  const x = (task: number): number => FIRST_LANE + columns.get(task)! * pitch;
  return { wide: false, named, x, textX: () => FIRST_LANE + (count - 1) * pitch + 14 };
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
