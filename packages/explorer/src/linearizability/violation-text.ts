import { show, showCall } from '../../../runtime/dist/index.js';
import type { Violation } from './checker.js';
import type { Call, Result } from './history.js';

const GAP = 3;

export function callerName(caller: number): string {
  return `caller ${caller + 1}`;
}

export function resultText(result: Result): string {
  return result.threw ? `throws ${show(result.error)}` : `gives ${show(result.value)}`;
}

/** The bug's message: what is wrong, the history with a column for each caller, and where every order breaks down. */
export function violationText(history: readonly Call[], { order, refused }: Violation): string {
  const named = (call: Call): string => `${callerName(call.caller)}'s ${showCall(call.operation, call.args)}`;
  const fits = order.map((call) => showCall(call.operation, call.args)).join(', ');
  return [
    'Not linearizable: no sequential order of these calls explains their results',
    '',
    ...columns(history),
    '',
    order.length === 0 ? 'No call can be the first:' : `The longest order that fits is ${fits}. After that,`,
    ...refused.map(
      ({ call, expected }) => `  ${named(call)} ${resultText(call.result)}, but the model ${resultText(expected)}`,
    ),
  ].join('\n');
}

/** Time runs down. Each row is one invocation or response. */
function columns(history: readonly Call[]): string[] {
  const widthOf = require('string-width') as (text: string) => number;
  const callers = Math.max(...history.map((call) => call.caller)) + 1;
  const rows = Array.from({ length: 2 * history.length }, () => new Array<string>(callers).fill(''));
  for (const { caller, operation, args, start, end, result, uncertain } of history) {
    for (let row = start; row < end; row++) rows[row][caller] = '│';
    rows[start][caller] = `┌ ${showCall(operation, args)}`;
    rows[end][caller] = `└ ${resultText(result)}${uncertain ? ' (uncertain)' : ''}`;
  }
  rows.unshift(rows[0].map((_, caller) => callerName(caller)));
  const widths = rows[0].map((_, caller) => Math.max(...rows.map((row) => widthOf(row[caller]))) + GAP);
  const padded = (cell: string, caller: number): string => cell + ' '.repeat(widths[caller] - widthOf(cell));
  return rows.map((row) => `  ${row.map(padded).join('')}`.trimEnd());
}
