import type { BugReport, Place } from './data.js';
import { printable } from './printable.js';

export interface SourceLine {
  line: number;
  text: string;
}

/** The known lines within `reach` of a place, without their common indentation. None if its own line is unknown. */
export function excerpt(sources: BugReport['sources'], place: Place, reach: number): SourceLine[] {
  const file = Object.hasOwn(sources, place.file) ? sources[place.file] : {};
  if (file[place.line] === undefined) return [];
  const lines: SourceLine[] = [];
  for (let line = place.line - reach; line <= place.line + reach; line++) {
    if (file[line] !== undefined) lines.push({ line, text: printable(file[line].trimEnd()) });
  }
  const indent = Math.min(...lines.map(({ text }) => (text === '' ? Infinity : text.search(/\S/))));
  return lines.map(({ line, text }) => ({ line, text: text.slice(indent) }));
}
