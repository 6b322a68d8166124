/** What a report singles out above its timeline. Tasks that do the same thing at the same line share one finding. */
import type { BugReport, Entry, Place, Story, Wait } from './data.js';
import type { Reach } from './excerpt.js';
import { count, fewOf, isCause, isOvertaking, number, placeText, taskList, tellingWaits, waitText } from './phrases.js';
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
  /** `since step 3` */
  since: string;
  place?: Place;
  /** It only waits for other tasks. */
  joins: boolean;
}

/** The verbs of a stand-in's entries, which a departure such as `answers late` replaces. */
const STAND_IN_VERB = / (?:is called|takes effect)$/;
const RANDOM_VALUE = /(?<= gives )\d\.\d+$/;

export function causesOf(story: Story): Cause[] {
  // Steps that go before one and the same event are one cause: that event is late.
  const groups = groupsOf(story.entries.filter(isCause), ({ text, departure, place }) =>
    isOvertaking(departure) ? departure : [text.replace(RANDOM_VALUE, ''), departure, place && placeText(place)],
  );
  return groups.map((group, index) => {
    const [entry] = group;
    const { departure, kind, step, place } = entry;
    const before = groups[index - 1]?.[0].place;
    const isShown = place && before && placeText(place) === placeText(before);
    const tasks = [...new Set(group.map(({ task }) => task))];
    const isRepeated = group.length > tasks.length && group.every(({ text }) => text === entry.text);
    return {
      who: taskList(story, tasks),
      what: whatOf(group),
      how: kind === 'fault' ? '(injected fault)' : kind === 'choice' ? `(${departure})` : departure!,
      step,
      times: isRepeated ? group.length : 1,
      place,
      reach: isShown ? undefined : kind === 'call' || kind === 'event' ? 'sequel' : 0,
      entry,
    };
  });
}

function whatOf(group: Entry[]): string {
  const [{ text, departure }] = group;
  if (isOvertaking(departure)) {
    return group.every((other) => other.text === text) ? text : `${text}, and ${count(group.length - 1, 'more step')},`;
  }
  if (departure?.endsWith(' late')) return text.replace(STAND_IN_VERB, '');
  const values = group.toSorted((a, b) => a.task - b.task).flatMap((other) => RANDOM_VALUE.exec(other.text) ?? []);
  return text.replace(RANDOM_VALUE, fewOf(values));
}

export function alikeWaits(bug: BugReport): Wait[][] {
  return groupsOf(tellingWaits(bug), ({ text, place, on }) => [text, place && placeText(place), on]);
}

export function waitingOf(bug: BugReport): Waiting[] {
  return alikeWaits(bug).map((group) => {
    const [wait] = group;
    const steps = group.map(({ since }) => since).sort((a, b) => a - b);
    const [first, last] = [steps[0], steps.at(-1)!].map(number);
    const what = waitText(bug.story, wait);
    return {
      who: taskList(
        bug.story,
        group.map(({ task }) => task),
      ),
      what: group.length > 1 ? what.replace('waits', 'each wait') : what,
      since: first === last ? `since step ${first}` : `since steps ${first} to ${last}`,
      place: wait.place,
      joins: wait.on.length > 0,
    };
  });
}
