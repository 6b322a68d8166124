import * as fs from 'node:fs';
import { threadId } from 'node:worker_threads';

// Taken now, since a file may be loaded in the middle of a test, when `fs` is under the test's control.
const { renameSync, unlinkSync, writeFileSync } = fs;

/** A name next to `path` that no other process or thread uses. */
export const temporaryName = (path: string): string => `${path}.${process.pid}-${threadId}.tmp`;

/** Makes a file under another name and then renames it, so that a reader sees all of it or none. */
export function placeWhole(path: string, make: (temporary: string) => void): void {
  const temporary = temporaryName(path);
  try {
    make(temporary);
    renameSync(temporary, path);
  } catch (error) {
    try {
      unlinkSync(temporary);
    } catch {}
    throw error;
  }
}

export function writeWhole(path: string, content: string, mode?: number): void {
  placeWhole(path, (temporary) => writeFileSync(temporary, content, { mode }));
}
