import { gap, type Moment } from '../moments.js';
import { isCause } from '../phrases.js';
import { distancesOf } from './distances.js';

const LONGEST_CYCLE = 6;
const LATEST_DEPARTURES = 10;

/** Keeps up to about `limit` moments, those nearest to a departure or to the failure, and puts gaps for the others. */
export function fold(all: Moment[], limit: number): Moment[] {
  const told = all.filter((moment, index) => !isImplied(moment, all[index + 1]));
  const moments = withoutRepeats(told.length > limit ? withoutRoutine(told) : told);
  const distances = distancesOf(moments);
  const nearestFirst = moments.map((_, index) => index).sort((a, b) => distances[a] - distances[b] || b - a);
  const near = nearestFirst.slice(0, limit).filter((index) => distances[index] <= limit / 11);
  const kept = new Set(moments.length <= limit * 1.25 ? nearestFirst : near);
  const rows: Moment[] = [];
  moments.forEach((moment, index) => {
    // A gap takes a line too, so it never stands for one entry.
    const shown = kept.has(index) || ((index === 0 || kept.has(index - 1)) && kept.has(index + 1));
    const before = rows.at(-1)?.count;
    if (shown && (moment.kind !== 'gap' || before === undefined)) rows.push(moment);
    else rows.push(gap(before === undefined ? moment : rows.pop()!, (before ?? 0) + (moment.count ?? 1)));
  });
  return rows;
}

/** A task's start goes without saying if the next thing it does follows at once. */
function isImplied(moment: Moment, next: Moment | undefined): boolean {
  return moment.kind === 'start' && !isCause(moment) && next?.task === moment.task && next.step === moment.step;
}

/** The small steps of file I/O that change nothing: a result that wakes no code of the user's, a `stat`, a `close`. */
const ROUTINE = / returns$|^(stat|close) .* takes effect$/;

/** Leaves routine out without a gap, since the step numbers show it. What a departure overtakes stays. */
function withoutRoutine(moments: Moment[]): Moment[] {
  const departures = [...new Set(moments.flatMap(({ departure }) => departure ?? []))].slice(-LATEST_DEPARTURES);
  return moments.filter((moment, index) => {
    if (moment.kind !== 'event' || isCause(moment) || !ROUTINE.test(moment.text)) return true;
    return moments[index + 1]?.step === moment.step || departures.some((text) => text.includes(moment.text));
  });
}

/** Shows the first turn of a loop, and a gap for the turns after it. */
function withoutRepeats(moments: Moment[]): Moment[] {
  const repeats = (index: number, cycle: number): boolean => {
    const [now, then] = [moments[index], moments[index - cycle]];
    if (now === undefined || then === undefined || isCause(now) || now.kind === 'gap') return false;
    return now.task === then.task && now.text === then.text && now.place?.line === then.place?.line;
  };
  const rows: Moment[] = [];
  // How many of the latest rows stand in an unbroken run, which a cycle may look back over.
  for (let index = 0, run = 0; index < moments.length;) {
    let skipped = 0;
    for (let cycle = 1; cycle <= Math.min(run, LONGEST_CYCLE) && skipped === 0; cycle++) {
      let length = 0;
      while (repeats(index + length, cycle)) length++;
      if (length >= Math.max(3, 2 * cycle)) skipped = length - (length % cycle);
    }
    rows.push(skipped > 0 ? { ...gap(moments[index], skipped), text: 'of the same' } : moments[index]);
    index += Math.max(1, skipped);
    run = skipped > 0 ? 0 : run + 1;
  }
  return rows;
}
