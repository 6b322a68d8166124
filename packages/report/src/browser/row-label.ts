import { html, hue } from './dom.js';
import type { PageData, PageRow } from './page-data.js';

/** A longer one gives way to the row's own text. */
const SHORT_DEPARTURE = 20;
const TAGS: Record<string, string | undefined> = { log: 'log', fault: 'fault', failure: '✗', pass: '✓' };
/** When a row is too narrow, arguments or a payload are cut, and not the words after them. */
const CALL_AND_VERB = /^(.*[)}])( .{1,26})$/;

export function isDeparture({ departure, kind }: PageRow): boolean {
  return departure !== undefined || kind === 'fault';
}

export function rowClass(row: PageRow): string {
  return `kind-${row.kind}${isDeparture(row) ? ' departure' : ''}`;
}

export function taskName({ tasks }: PageData, task: number): HTMLElement {
  return html('b', `task ${hue(task)}`, tasks[task].name);
}

/** What a row says, after `name` if there is one. */
export function rowLabel({ kind, text, departure }: PageRow, name?: HTMLElement): HTMLElement {
  const tag = TAGS[kind];
  const [, call = text, verb] = (tag === undefined && CALL_AND_VERB.exec(text)) || [];
  const label = html(
    'span',
    'label',
    kind !== 'gap' && name,
    tag && html('span', 'tag', tag),
    html('span', 'text', html('span', '', call), verb && html('span', 'verb', verb)),
    departure && html('mark', departure.length > SHORT_DEPARTURE ? 'long' : '', departure),
  );
  label.title = departure ? `${text} (${departure})` : text;
  return label;
}

/** A step's number stands on its first row only. */
export function stepNumber(rows: PageRow[], index: number): HTMLElement {
  return html('span', 'step', rows[index].step !== rows[index - 1]?.step && String(rows[index].step));
}
