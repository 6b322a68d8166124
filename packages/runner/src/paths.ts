import { readFileSync, type Stats, statSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { decodeText, UsageError } from '../../explorer/dist/index.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** As reports spell a path: from the working directory, with forward slashes. */
export function shownPath(path: string, from = process.cwd()): string {
  return relative(from, path).split(sep).join('/') || '.';
}

export function inFolder(folder: string, work: () => void): void {
  const before = process.cwd();
  if (before === folder) return work();
  process.chdir(folder);
  try {
    work();
  } finally {
    process.chdir(before);
  }
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot read ${shownPath(path)}: ${REASONS[code] ?? message}.`);
  }
}
