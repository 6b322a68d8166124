import type { Iteration } from '../../../runtime/dist/index.js';
import type { Path } from './calls.js';

/** A file or directory that an iteration has opened. */
export interface Opened {
  path: Path;
  close: () => void;
  /** Its device and inode, once they were needed. */
  identity?: string;
  /** Whether reading or writing may wait for another process. */
  blocks?: boolean;
  /** The last iteration that used it. Null if it stays open for good. */
  user: Iteration | null;
}

/** By descriptor, or by handle for a directory. An entry goes when it is closed, in an iteration or outside. */
export const opened = new Map<number | object, Opened>();

/** For each search, whether an iteration has ended. */
class Progress {
  begun = false;
}

export function use(file: number | object, iteration: Iteration): Opened | undefined {
  const entry = opened.get(file);
  if (entry?.user) entry.user = iteration;
  return entry;
}

/**
 * Closes what `iteration` has left open, unless it passed: then a module may be keeping the file, as a logger does, and
 * its number must not come to mean another. Such a file is closed after an iteration that had no use for it, except
 * that those of the first iteration, where modules set themselves up, stay.
 */
export function closeLeftovers(iteration: Iteration, own: ReadonlySet<Opened>): void {
  const progress = iteration.session.part(Progress);
  const passed = iteration.outcome === 'passed' && !iteration.cutLeftovers;
  for (const [file, entry] of opened) {
    if (passed && !progress.begun && own.has(entry)) entry.user = null;
    if (entry.user === null || (entry.user === iteration && (passed || !own.has(entry)))) continue;
    opened.delete(file);
    try {
      entry.close();
    } catch {
      // Something that Heddle does not see, such as a socket, has taken it over and closed it.
    }
  }
  progress.begun = true;
}
