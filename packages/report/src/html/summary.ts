/** The top of the page. It is plain HTML, so it reads in a viewer that runs no script. */
import type { BugReport, TestReport } from '../data.js';
import { causesOf, waitingOf } from '../findings.js';
import { svgElement } from '../graph/svg.js';
import { waitGraph } from '../graph/waits.js';
import type { Moment } from '../moments.js';
import * as phrases from '../phrases.js';
import { replayCommand } from '../replay-command.js';
import { type Content, element, type Markup } from '../xml/element.js';
import { sourceFigure } from './source.js';

const LISTED = 6;

export function card(id: string, title: string, ...content: Content[]): Markup {
  const heading = element('h2', { id: `${id}-title` }, title);
  return element('section', { id, class: 'card', 'aria-labelledby': `${id}-title` }, heading, content);
}

export function header(test: TestReport, bug: BugReport): Markup {
  const found = `Found in iteration ${phrases.number(bug.iteration)} by ${bug.strategy}, seed ${test.seed}`;
  return element(
    'header',
    {},
    element('h1', {}, element('span', { class: 'badge bad' }, phrases.kindText(bug)), ' ', phrases.testTitle(test)),
    element('p', { class: 'dim' }, found),
  );
}

export function failureCard(test: TestReport, bug: BugReport): Markup {
  const [first, ...rest] = phrases.messageText(bug).split(/\r?\n/);
  const details = rest.join('\n').replace(/^\n+/, '');
  const stack = bug.stack.map(phrases.placeText).join('\n');
  const command = replayCommand(test, bug);
  return card(
    'failure',
    'What failed',
    element('p', { class: 'message' }, first),
    details !== '' && element('pre', { tabindex: 0 }, details),
    bug.place && bug.kind !== 'deadlock' && sourceFigure(bug, bug.place, 2),
    bug.stack.length > 1 && element('details', {}, element('summary', {}, 'Stack'), element('pre', {}, stack)),
    !bug.repeats && element('p', { class: 'warning' }, phrases.NOT_REPEATED),
    command !== undefined &&
      element(
        'div',
        { class: 'replay' },
        element('span', { class: 'dim' }, 'Replay'),
        element('code', { id: 'command' }, command),
        element('button', { id: 'copy', type: 'button' }, 'Copy'),
      ),
  );
}

export function causeCard(bug: BugReport, moments: Moment[]): Markup {
  const { name, meaning } = phrases.grade(bug);
  const causes = causesOf(bug.story);
  const items = causes
    .slice(0, LISTED)
    .map(({ who, what, how, step, times, place, reach, entry }) =>
      element(
        'li',
        {},
        element(
          'p',
          {},
          element('button', { type: 'button', 'data-row': moments.indexOf(entry) }, `Step ${step}`),
          element('b', {}, who),
          ' ',
          element('code', {}, what),
          ' ',
          element('mark', {}, how),
          times > 1 && ` ${times} times`,
        ),
        place && reach !== undefined && sourceFigure(bug, place, reach),
      ),
    );
  return card(
    'cause',
    'Why',
    element('p', {}, element('span', { class: `badge ${bug.certain ? 'bad' : 'odd'}` }, name), ' ', meaning),
    element('p', { class: 'dim' }, phrases.causeText(bug)),
    element('ol', { class: 'causes' }, items),
    causes.length > LISTED && element('p', { class: 'dim' }, `and ${causes.length - LISTED} more, marked below`),
  );
}

export function waitsCard(bug: BugReport): Markup | false {
  const waits = waitingOf(bug);
  const running = phrases.stillRunning(bug);
  if (waits.length === 0 && running === undefined) return false;
  const items = waits
    .slice(0, 2 * LISTED)
    .map(({ who, what, since, place, joins }) =>
      element(
        'li',
        { class: joins ? undefined : 'blocked' },
        element('p', {}, element('b', {}, who), ` ${what} `, element('span', { class: 'dim' }, since)),
        place && sourceFigure(bug, place, joins ? 0 : 2),
      ),
    );
  return card(
    'waits',
    'Who waits for whom',
    waits.length > 0 && element('div', { class: 'picture' }, svgElement(waitGraph(bug))),
    element('ul', { class: 'waits' }, items),
    running && element('p', {}, running),
  );
}
