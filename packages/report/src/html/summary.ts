/** The top of the page. It is plain HTML, so it reads in a viewer that runs no script. */
import type { PageRow } from '../browser/page-data.js';
import type { BugReport, Place, TestReport } from '../data.js';
import { svgElement } from '../graph/svg.js';
import { waitGraph } from '../graph/waits.js';
import * as phrases from '../phrases.js';
import { replayCommand } from '../replay-command.js';
import { type Content, element, type Markup } from '../xml/element.js';
import { sourceFigure } from './source.js';

const LISTED = 5;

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
    bug.place && phrases.tellingWaits(bug).length === 0 && sourceFigure(bug, bug.place, 1),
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

export function causeCard(bug: BugReport, rows: PageRow[], places: Place[]): Markup {
  const { name, meaning } = phrases.grade(bug);
  const causes = rows.filter(phrases.isCause);
  const items = causes
    .slice(0, LISTED)
    .map((row) =>
      element(
        'li',
        {},
        element(
          'p',
          {},
          element('button', { type: 'button', 'data-row': rows.indexOf(row) }, `Step ${row.step}`),
          ' ',
          element('b', {}, phrases.taskName(bug.story, row.task)),
          ` ${row.text} `,
          element('mark', {}, row.departure ?? 'injected fault'),
        ),
        row.source !== undefined && sourceFigure(bug, places[row.source], 0),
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
  const waits = phrases.tellingWaits(bug);
  const running = phrases.stillRunning(bug);
  if (waits.length === 0 && running === undefined) return false;
  const items = waits
    .slice(0, 2 * LISTED)
    .map((wait) =>
      element(
        'li',
        {},
        element(
          'p',
          {},
          element('b', {}, phrases.taskName(bug.story, wait.task)),
          ` ${phrases.waitText(bug.story, wait)} `,
          element('span', { class: 'dim' }, `since step ${wait.since}`),
        ),
        wait.place && sourceFigure(bug, wait.place, wait.on.length > 0 ? 0 : 2),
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
