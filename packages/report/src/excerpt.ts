import type { BugReport, Place } from './data.js';
import { printable } from './printable.js';

export interface SourceLine {
  line: number;
  text: string;
}

/**
 * How many lines to show on each side of a place. `sequel` is the rest of its block up to the next `await`, as far as
 * it is known: the code that runs late when the place is delayed, and so the code that races.
 */
export type Reach = number | 'sequel';

const LONGEST_SEQUEL = 2;

/** The known lines around a place, without their common indentation. None if its own line is unknown. */
export function excerpt(sources: BugReport['sources'], place: Place, reach: Reach): SourceLine[] {
  const file = Object.hasOwn(sources, place.file) ? sources[place.file] : {};
  if (file[place.line] === undefined) return [];
  const [before, after] = reach === 'sequel' ? [0, sequelLength(file, place.line)] : [reach, reach];
  const lines: SourceLine[] = [];
  for (let offset = -before; offset <= after; offset++) {
    const line = place.line + offset;
    if (file[line] !== undefined) lines.push({ line, text: printable(file[line].trimEnd()) });
  }
  const isPadding = (end?: SourceLine): boolean => end?.text === '' && end.line !== place.line;
  while (isPadding(lines[0])) lines.shift();
  while (isPadding(lines.at(-1))) lines.pop();
  const indent = Math.min(...lines.map(({ text }) => (text === '' ? Infinity : text.search(/\S/))));
  return lines.map(({ line, text }) => ({ line, text: text.slice(indent) }));
}

function sequelLength(file: Record<number, string>, line: number): number {
  const indentAt = (offset: number): number => (file[line + offset] ?? '').search(/\S/);
  let length = 0;
  while (length < LONGEST_SEQUEL && indentAt(length + 1) >= indentAt(0) && indentAt(0) > 0) {
    if (/\bawait\b/.test(file[line + ++length])) break;
  }
  return length;
}
