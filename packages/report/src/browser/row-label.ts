import { html, hue } from './dom.js';
import type { PageData, PageRow } from './page-data.js';

const TAGS: Record<string, string | undefined> = { log: 'log', fault: 'fault', failure: '✗', pass: '✓' };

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
  const label = html(
    'span',
    'label',
    kind !== 'gap' && name,
    tag && html('span', 'tag', tag),
    html('span', 'text', text),
    departure && html('mark', '', departure),
  );
  label.title = departure ? `${text} (${departure})` : text;
  return label;
}

/** A step's number stands on its first row only. */
export function stepNumber(rows: PageRow[], index: number): HTMLElement {
  return html('span', 'step', rows[index].step !== rows[index - 1]?.step && String(rows[index].step));
}
