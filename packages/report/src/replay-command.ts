import type { BugReport, TestReport } from './data.js';
import { printable } from './printable.js';

/** One argument, as the shell of this platform reads it back. */
export function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (process.platform === 'win32') return `"${word}"`;
  if (printable(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  const bytes = [...Buffer.from(word)].map((byte) => {
    const character = String.fromCharCode(byte);
    return /[\w ./-]/.test(character) ? character : `\\x${byte.toString(16).padStart(2, '0')}`;
  });
  return `$'${bytes.join('')}'`;
}

/** None if the bug has no trace on disk. */
export function replayCommand({ command }: TestReport, { trace }: BugReport): string | undefined {
  if (trace === undefined) return undefined;
  if (command === undefined) return `heddle replay ${shellWord(trace.startsWith('-') ? `./${trace}` : trace)}`;
  if (process.platform === 'win32') return `set "HEDDLE_REPLAY=${trace}" && ${command}`;
  return `HEDDLE_REPLAY=${shellWord(trace)} ${command}`;
}
