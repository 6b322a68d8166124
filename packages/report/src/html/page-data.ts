import type { PageData, PageRow, PageTask } from '../browser/page-data.js';
import type { BugReport, Place, Story } from '../data.js';
import { gap, type Moment, momentsOf } from '../moments.js';
import { count, placeText } from '../phrases.js';
import { printable } from '../printable.js';
import { compare } from './comparison.js';

const LONGEST_TEXT = 2000;
const EFFECT_VERB = / (?:answers at once|takes effect(?: and answers)?)$/;

/** The data for the page's script, and the places that its rows' `source` counts. */
export function pageData(bug: BugReport, failing: Moment[]): { data: PageData; places: Place[] } {
  const places: Place[] = [];
  const placeIndexes = new Map<string, number>();
  const rowOf = ({ place, count: hidden, ...moment }: Moment): PageRow => {
    if (place && !placeIndexes.has(placeText(place))) placeIndexes.set(placeText(place), places.push(place) - 1);
    const text = hidden === undefined ? moment.text : `${count(hidden, 'entry', 'entries')} left out`;
    return { ...moment, text, source: place && placeIndexes.get(placeText(place)) };
  };
  const tasks: PageTask[] = bug.story.tasks.map(({ name, type }) => ({ name, type }));
  const rows = failing.map(rowOf);
  const natural = bug.natural ? alongside(naturalMoments(bug.natural, tasks), failing.length).map(rowOf) : [];
  const comparison = bug.natural ? compare(rows.map(keyOf), natural.map(keyOf)) : { pairs: [], moves: [] };
  return { data: { tasks, rows, natural, ...comparison }, places };
}

/**
 * What counts as the same thing in both orders. A stand-in's effect does, whether or not it answers at once. Equal
 * choices do only after the same thing, or every coin that fell alike would line the orders up.
 */
function keyOf({ task, kind, text, source }: PageRow, index: number, rows: PageRow[]): string {
  const after = kind === 'choice' ? rows[index - 1]?.text : '';
  return `${task} ${source} ${text.replace(EFFECT_VERB, '')} ${after}`;
}

/** A failure cuts its order short. What the natural order does long after that is no difference between them. */
function alongside(natural: Moment[], failingLength: number): Moment[] {
  const kept = Math.ceil(1.25 * failingLength) + 20;
  if (natural.length <= kept + 2) return natural;
  const hidden = natural.slice(kept, -1).reduce((total, moment) => total + (moment.count ?? 1), 0);
  return [...natural.slice(0, kept), gap(natural[kept], hidden), natural.at(-1)!];
}

/** Renumbers the natural order's tasks to those of the same name in `tasks`, and adds any that are not there. */
function naturalMoments(story: Story, tasks: PageTask[]): Moment[] {
  const byName = new Map(tasks.map(({ name }, id) => [name, id]));
  const ids = story.tasks.map(({ name }) => byName.get(name) ?? tasks.push({ name }) - 1);
  const moments = momentsOf(story).map(({ step, time, task, kind, text, place, count }): Moment => {
    return { step, time, task: ids[task], kind, text, place, count };
  });
  const { step = 0, time = 0, kind } = moments.at(-1) ?? {};
  return kind === 'failure' ? moments : [...moments, { step, time, task: 0, kind: 'pass', text: 'no failure' }];
}

/** JSON that can stand inside a script element. */
export function scriptJson(data: PageData): string {
  const json = JSON.stringify(data, (_, value) =>
    typeof value === 'string' ? printable(value.slice(0, LONGEST_TEXT)) : value,
  );
  return json.replaceAll('<', '\\u003c');
}
