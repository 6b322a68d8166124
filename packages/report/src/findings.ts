/** What a report singles out above its timeline. Tasks that do the same thing at the same line share one finding. */
import type { BugReport, Entry, Place, Story } from './data.js';
import type { Reach } from './excerpt.js';
import { fewOf, isCause, placeText, taskList, tellingWaits, waitText } from './phrases.js';
import { groupsOf } from './unite.js';

export interface Cause {
  who: string;
  /** With `how`, a phrase: `db.get('price')` and `answers late`. */
  what: string;
  how: string;
  /** The first step at which it happens. */
  step: number;
  times: number;
  place?: Place;
  /** How much source explains it. None if the cause before it shows the same. */
  reach?: Reach;
  /** Its first entry. */
  entry: Entry;
}

export interface Waiting {
  who: string;
  /** `waits for lock.acquire()` */
  what: string;
  since: number;
  place?: Place;
  /** It only waits for other tasks. */
  joins: boolean;
}

/** The verbs of a stand-in's entries, which a departure such as `answers late` replaces. */
const STAND_IN_VERB = / (?:is called|takes effect)$/;
const RANDOM_VALUE = /(?<= gives )\d\.\d+$/;

export function causesOf({ entries, tasks }: Story): Cause[] {
  const keyOf = ({ text, departure, place }: Entry): unknown => [
    text.replace(RANDOM_VALUE, ''),
    departure,
    place && placeText(place),
  ];
  return groupsOf(entries.filter(isCause), keyOf).map((group, index, groups) => {
    const [entry] = group;
    const { text, departure, kind, step, place } = entry;
    const before = groups[index - 1]?.[0].place;
    const ids = [...new Set(group.map(({ task }) => task))];
    const values = group.toSorted((a, b) => a.task - b.task).flatMap((other) => RANDOM_VALUE.exec(other.text) ?? []);
    return {
      who: taskList({ tasks }, ids),
      what: departure?.endsWith(' late') ? text.replace(STAND_IN_VERB, '') : text.replace(RANDOM_VALUE, fewOf(values)),
      how: kind === 'fault' ? '(injected fault)' : kind === 'choice' ? `(${departure})` : departure!,
      step,
      times: group.length > ids.length && values.length === 0 ? group.length : 1,
      place,
      reach:
        place && before && placeText(place) === placeText(before)
          ? undefined
          : kind === 'call' || kind === 'event'
            ? 'sequel'
            : 0,
      entry,
    };
  });
}

export function waitingOf(bug: BugReport): Waiting[] {
  const groups = groupsOf(tellingWaits(bug), ({ text, place, on }) => [text, place && placeText(place), on]);
  return groups.map((group) => {
    const [wait] = group;
    const what = waitText(bug.story, wait);
    return {
      who: taskList(
        bug.story,
        group.map(({ task }) => task),
      ),
      what: group.length > 1 ? what.replace('waits', 'each wait') : what,
      since: group.reduce((latest, { since }) => Math.max(latest, since), 0),
      place: wait.place,
      joins: wait.on.length > 0,
    };
  });
}
