import type { PageData } from './page-data.js';
import type { Message } from './threads.js';

/** In percent of the stage. */
export interface Seat {
  x: number;
  y: number;
  /** It stands in the middle, where there is little room. */
  hub?: boolean;
}

const MOST_ACTORS = 16;
const MOST_ASIDE = 4;

/**
 * Where each actor stands. Those that exchange messages form a ring, around any one that most messages pass through,
 * such as a network. Those that only look on, as monitors do, stand at the side.
 */
export function seatsOf({ tasks, rows }: PageData, messages: Message[]): Map<number, Seat> {
  const traffic = new Map<number, number>();
  const between = messages.filter(({ from, to }) => from !== to);
  for (const { from, to } of between) for (const task of [from, to]) traffic.set(task, (traffic.get(task) ?? 0) + 1);
  const busiest = [...traffic.keys()].sort((a, b) => traffic.get(b)! - traffic.get(a)!).slice(0, MOST_ACTORS);
  const quiet = [...new Set(rows.map(({ task }) => task))].filter((task) => tasks[task].type && !traffic.has(task));
  const aside = busiest.length > 0 ? quiet.slice(-MOST_ASIDE) : [];
  const hub = busiest.length > 4 && traffic.get(busiest[0])! >= 0.75 * between.length ? busiest[0] : undefined;
  const ring = (busiest.length > 0 ? busiest : quiet.slice(0, MOST_ACTORS))
    .filter((task) => task !== hub)
    .sort((a, b) => a - b);

  const seats = new Map<number, Seat>();
  const [middle, reach] = aside.length > 2 ? [39, 27] : [50, 37];
  // Two stand side by side; more begin at the top.
  const begin = ring.length === 2 ? -Math.PI / 2 : 0;
  ring.forEach((task, index) => {
    const angle = begin + (2 * Math.PI * index) / ring.length;
    seats.set(
      task,
      ring.length === 1 ? { x: middle, y: 50 } : { x: middle + reach * Math.sin(angle), y: 51 - 38 * Math.cos(angle) },
    );
  });
  if (hub !== undefined) seats.set(hub, { x: middle, y: 53, hub: true });
  // One or two fit the upper corners that the ring leaves free.
  aside.forEach((task, index) =>
    seats.set(
      task,
      aside.length > 2 ? { x: 87, y: (100 * (index + 0.5)) / aside.length } : { x: 87 - 74 * index, y: 12 },
    ),
  );
  return seats;
}
