import { copyFileSync, readFileSync, rmdirSync, statSync, symlinkSync, unlinkSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { RewriteError, shown } from '../rewrite-error.js';
import { ensureFolder, placeWhole, writeWhole } from '../whole-file.js';
import type { Entry } from './layout.js';
import { digestAt, digestOf, readManifest, writeManifest, type Manifest } from './manifest.js';
import { isWithin, realPath } from './paths.js';

/** A file of the output whose content is settled. */
export type Finished = Exclude<Entry, { kind: 'rewrite' }> & { from?: string };

/** Relative, so that the project can be moved; a junction on Windows, where that needs no privilege, cannot be. */
const linkText = (path: string, target: string): string =>
  process.platform === 'win32' ? target : relative(dirname(path), target);

function digestOfFile(path: string, file: Finished): string {
  if (file.kind === 'link') return digestOf(linkText(path, file.target));
  return digestOf(file.kind === 'text' ? file.text : readFileSync(file.from));
}

export function writeFile(path: string, file: Finished): void {
  ensureFolder(dirname(path));
  if (file.kind === 'text') writeWhole(path, file.text, file.from ? statSync(file.from).mode : undefined);
  else if (file.kind === 'copy') placeWhole(path, (temporary) => copyFileSync(file.from, temporary));
  else placeWhole(path, (temporary) => symlinkSync(linkText(path, file.target), temporary, 'junction'));
}

/** An output folder, which may hold an earlier run's files and the user's own. */
export class OutputFolder {
  readonly #earlier: Manifest;
  readonly #next: Manifest;
  /** Earlier files that are no longer wanted, and that nobody has changed since. */
  readonly #stale: string[];

  /** Throws, before anything is written, if a file that Heddle did not write is in the way. */
  constructor(
    private readonly folder: string,
    private readonly files: Map<string, Finished>,
  ) {
    this.#earlier = readManifest(folder);
    this.#next = new Map([...files].map(([path, file]) => [path, digestOfFile(path, file)]));
    const isDirect = (path: string): boolean => realPath(dirname(path)) === dirname(path);
    this.#stale = [...this.#earlier]
      .filter(([path, digest]) => !files.has(path) && isDirect(path) && digestAt(path) === digest)
      .map(([path]) => path);

    // A linked package may become a folder of rewritten files, and the other way round.
    const stale = new Set(this.#stale);
    const isBelowStale = (path: string): boolean => path !== folder && (stale.has(path) || isBelowStale(dirname(path)));
    for (const [path, digest] of this.#next) {
      if (isBelowStale(path)) continue;
      if (!isDirect(path)) {
        throw new RewriteError(`${shown(dirname(path))} is a link, so writing there would change files elsewhere.`);
      }
      const present = digestAt(path);
      if (present === undefined || present === digest || this.#earlier.has(path)) continue;
      if (present === '' && this.#stale.some((stale) => isWithin(path, stale))) continue;
      throw new RewriteError(
        `${shown(path)} is in the way, and Heddle did not write it. Move it, or choose another --out-dir.`,
      );
    }
  }

  /** Returns how many stale files it removed. */
  write(): number {
    ensureFolder(this.folder);
    // Listed before they are written, so that the run after an interrupted one still knows them as its own.
    writeManifest(this.folder, new Map([...this.#earlier, ...this.#next]));
    for (const path of this.#stale) {
      unlinkSync(path);
      try {
        for (let parent = dirname(path); parent !== this.folder; parent = dirname(parent)) rmdirSync(parent);
      } catch {
        // It is not empty.
      }
    }
    for (const [path, file] of this.files) {
      // An unchanged file keeps its time, and so wakes no watcher.
      if (digestAt(path) !== this.#next.get(path)) writeFile(path, file);
    }
    writeManifest(this.folder, this.#next);
    return this.#stale.length;
  }
}
