import type { BugReport, Place, TestReport } from '../data.js';
import { messageText } from '../phrases.js';
import { type Attributes, block, element, xmlDocument } from './element.js';

const LOG_VERSION = 1;

function at(place: Place | undefined): Attributes {
  return { file: place?.file, line: place?.line, column: place?.column };
}

/** The failing iteration, entry by entry, with nothing folded. */
export function xmlLog(test: TestReport, bug: BugReport): string {
  const { kind, iteration, strategy, certain, departures, repeats, story } = bug;
  const entries = story.entries.map(
    ({ kind, step, time, task, from, to, message, event, state, departure, place, text }) =>
      element('Entry', { kind, step, time, task, from, to, message, event, state, departure, ...at(place) }, text),
  );
  if (story.omitted) entries.splice(story.omitted.at, 0, element('Omitted', { count: story.omitted.count }));
  return xmlDocument(
    block('Log', { version: LOG_VERSION, file: test.file, test: test.name, seed: test.seed, strategy, iteration }, [
      element('Bug', { kind, certain, departures, repeats, ...at(bug.place) }, messageText(bug)),
      block(
        'Tasks',
        {},
        story.tasks.map(({ id, name, parent, type, place }) =>
          element('Task', { id, name, parent, type, ...at(place) }),
        ),
      ),
      block('Entries', {}, entries),
      block(
        'Waits',
        {},
        story.waits.map(({ task, since, on, place, text }) =>
          element('Wait', { task, since, on: on.join(' ') || undefined, ...at(place) }, text),
        ),
      ),
    ]),
  );
}
