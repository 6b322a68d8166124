import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { threadId } from 'node:worker_threads';

// Taken now, since a file may be loaded in the middle of a test, when `fs` is under the test's control.
const { existsSync, mkdirSync, renameSync, unlinkSync, writeFileSync } = fs;

/** Node's own `recursive` never returns where a folder cannot be made although its parent exists, as under /proc. */
export function ensureFolder(path: string, mode?: number): void {
  const missing: string[] = [];
  for (let folder = path; !existsSync(folder) && folder !== dirname(folder); folder = dirname(folder))
    missing.unshift(folder);
  for (const folder of missing) {
    try {
      mkdirSync(folder, { mode });
    } catch (error) {
      // Another process may have been quicker.
      if (!existsSync(folder)) throw error;
    }
  }
}

/** A name next to `path` that no other process or thread uses. */
const temporaryName = (path: string): string => `${path}.${process.pid}-${threadId}.tmp`;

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

export function writeWhole(path: string, content: string | Buffer, mode?: number): void {
  placeWhole(path, (temporary) => writeFileSync(temporary, content, { mode }));
}
