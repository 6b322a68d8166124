/** How far each moment is from what explains the bug. A fold keeps the nearest. */
import type { Moment } from '../moments.js';
import { isCause, isOvertaking } from '../phrases.js';
import { groupsOf } from '../unite.js';

type Numbered = Moment & { index: number };

/** Of waits, logs and changes of state, only this many of the latest stand out. */
const LATEST = 5;

/** Each moment's own distance, or that of a near neighbour plus a little for every row between them. */
export function distancesOf(moments: Moment[]): number[] {
  const distances = moments.map(() => Infinity);
  for (const [distance, group] of landmarks(moments.map((moment, index) => ({ ...moment, index })))) {
    for (const { index } of group) distances[index] = Math.min(distances[index], distance);
  }
  const end = endBeforeCleanup(moments);
  for (let index = end; index >= 0; index--) {
    // What leads up to the failure counts for more than what surrounds a departure.
    distances[index] = Math.min(distances[index], (end - index) / 4, (distances[index + 1] ?? Infinity) + 2.5);
  }
  for (let index = 1; index < moments.length; index++) {
    const away = moments[index].step === moments[index - 1].step ? 1.4 : 2.4;
    distances[index] = Math.min(distances[index], distances[index - 1] + away);
  }
  return distances;
}

function* landmarks(moments: Numbered[]): Generator<[distance: number, moments: Numbered[]]> {
  const ofKind = (...kinds: Moment['kind'][]): Numbered[] => moments.filter(({ kind }) => kinds.includes(kind));
  yield [0, moments.slice(-1)];
  yield [1, ofKind('wait').slice(-LATEST)];
  yield [2, ofKind('log').slice(-2 * LATEST)];

  // A departure that is made again and again tells less each time.
  const departures = groupsOf(moments.filter(isCause), ({ departure, text }) => [
    departure,
    isOvertaking(departure) || text,
  ]);
  for (const group of departures) {
    yield [0, [...group.slice(0, 2), group.at(-1)!]];
    yield [3, group];
  }
  for (const { index, departure = '' } of departures.slice(-2 * LATEST).map((group) => group.at(-1)!)) {
    const overtaken = moments.find(
      (later) => later.index > index && `${departure} in `.startsWith(`before ${later.text} in `),
    );
    if (overtaken) yield [0, [overtaken]];
  }

  // The latest changes of state and halts, and the events that led each actor there.
  const actors = new Set(ofKind('create').map(({ task }) => task));
  const changes = ofKind('state', 'halt').filter(
    ({ task, kind, event }) => actors.has(task) && (kind === 'halt' || event),
  );
  for (const change of changes.slice(-LATEST)) {
    const before = ofKind('receive').filter(({ index, task }) => task === change.task && index < change.index);
    yield [1, [...before.slice(-2), change]];
  }
  // What has states and is no actor is a monitor, and what it sees is the bug's own outline.
  yield [
    1.6,
    ofKind('state')
      .filter(({ task }) => !actors.has(task))
      .slice(-2 * LATEST),
  ];
}

/** An error surfaces only after its `finally` has run: those last steps, at one line below the throw, explain nothing. */
function endBeforeCleanup(moments: Moment[]): number {
  const [last, thrown] = [moments.at(-2)?.place, moments.at(-1)?.place];
  if (!last || last.file !== thrown?.file || last.line <= thrown.line) return moments.length - 1;
  const end = moments.findLastIndex(
    ({ place }, index) => index < moments.length - 1 && (place?.line !== last.line || place.file !== last.file),
  );
  return moments.length - end > 3 ? end : moments.length - 1;
}
