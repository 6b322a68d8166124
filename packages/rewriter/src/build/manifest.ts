import { createHash } from 'node:crypto';
import { lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { RewriteError, shown } from '../rewrite-error.js';
import { readText } from '../source-text.js';
import { writeWhole } from '../whole-file.js';
import { isWithin, withSlashes } from './paths.js';

/** The list, in an output folder, of the files that Heddle wrote there: the only ones it may replace or delete. */
export const MANIFEST = '.heddle-files.json';
const VERSION = 1;

/** A digest of each file's content, by its absolute path. */
export type Manifest = Map<string, string>;

export const digestOf = (content: string | Buffer): string => createHash('sha256').update(content).digest('base64url');

/** The digest of a file's content, or of where a link points. Undefined if there is nothing at the path. */
export function digestAt(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats === undefined) return undefined;
  return stats.isSymbolicLink() ? digestOf(readlinkSync(path)) : stats.isFile() ? digestOf(readFileSync(path)) : '';
}

/** Empty if it is missing or damaged: then no file counts as Heddle's. */
export function readManifest(folder: string): Manifest {
  let stored: { version?: number; files?: Record<string, string> };
  try {
    stored = JSON.parse(readText(join(folder, MANIFEST))) ?? {};
  } catch {
    return new Map();
  }
  if (Number(stored.version) > VERSION) {
    throw new RewriteError(`${shown(folder)} was written by a newer Heddle. Delete it, or choose another --out-dir.`);
  }
  const files = Object.entries(stored.files ?? {}).map(([path, digest]) => [join(folder, path), digest] as const);
  return new Map(files.filter(([path]) => isWithin(folder, path)));
}

export function writeManifest(folder: string, manifest: Manifest): void {
  const files = Object.fromEntries(
    [...manifest].map(([path, digest]) => [withSlashes(relative(folder, path)), digest]),
  );
  writeWhole(join(folder, MANIFEST), `${JSON.stringify({ version: VERSION, files }, null, 2)}\n`);
}
