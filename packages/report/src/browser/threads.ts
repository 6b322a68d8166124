import type { PageRow } from './page-data.js';

export interface Message {
  event: string;
  from: number;
  to: number;
  /** Rows. A message that never arrives has no `received`. */
  sent: number;
  received?: number;
}

/** From a task at one row to the task of a later row. */
export interface Arrow {
  kind: 'send' | 'start' | 'wake';
  task: number;
  start: number;
  end: number;
}

/** A stretch of a task's lane. */
export interface Stretch {
  kind: 'runs' | 'waits' | 'stuck';
  task: number;
  start: number;
  end: number;
}

export function messagesOf(rows: PageRow[]): Message[] {
  const messages = new Map<number, Message>();
  rows.forEach(({ kind, message, event = '', task, to }, index) => {
    if (message === undefined) return;
    if (kind === 'send' && to !== undefined) messages.set(message, { event, from: task, to, sent: index });
    if (kind === 'receive' && messages.has(message)) messages.get(message)!.received ??= index;
  });
  return [...messages.values()];
}

export function arrowsOf(rows: PageRow[]): Arrow[] {
  const arrows = messagesOf(rows).flatMap(({ from, sent, received }): Arrow[] =>
    received === undefined ? [] : [{ kind: 'send', task: from, start: sent, end: received }],
  );
  rows.forEach(({ kind, from, task }, index) => {
    if (from === undefined || from === task || kind === 'receive' || kind === 'gap') return;
    arrows.push({ kind: kind === 'resume' ? 'wake' : 'start', task: from, start: index, end: index });
  });
  return arrows;
}

/** A task runs between its rows of one step, and waits between steps. */
export function stretchesOf(rows: PageRow[]): Stretch[] {
  const stretches: Stretch[] = [];
  const latest = new Map<number, number>();
  rows.forEach(({ task, step, kind }, end) => {
    if (kind === 'gap') return;
    const start = latest.get(task);
    if (start !== undefined) stretches.push({ kind: rows[start].step === step ? 'runs' : 'waits', task, start, end });
    if (kind === 'wait') stretches.push({ kind: 'stuck', task, start: end, end: rows.length });
    latest.set(task, end);
  });
  return stretches;
}
