import { basename, dirname, resolve } from 'node:path';
import { type Iteration, real, type Settings } from '../../../runtime/dist/index.js';
import { nativeFs, statusOf } from './calls.js';

/**
 * Random values and the clock repeat in Heddle, and so do the temporary names that a test makes from them. If it does
 * not remove such a file, the file would be in the way of the next iteration that comes by the same name. So it is
 * renamed first. That happens only to what an iteration has created itself, and nothing is ever deleted.
 */
interface Leftover {
  path: string;
  /** The seed from which the name may have come, or null if it came from the clock. */
  entropy: number | null;
  /** For how many more iterations it is kept in mind. A search repeats its first iteration and recent ones, no other. */
  keptFor: number;
}

const RECENT = 10;

let leftovers: Leftover[] = [];
let renamed = 0;

/** For each search, its first iteration that created such a name. */
class First {
  serial: number | undefined;
}

function showsClock(name: string, { settings, clock }: Iteration): boolean {
  const { date } = settings.origin;
  const numbers = [
    ...(name.match(/\d{13}/g) ?? []).map(Number),
    ...(name.match(/[\da-z]{8}/g) ?? []).map((text) => parseInt(text, 36)),
  ];
  return numbers.some((time) => time >= date && time <= date + clock.now);
}

function looksRandom(path: string): boolean {
  const name = basename(path);
  if (/(?=[a-z]{0,7}\d)[\da-z]{8}/i.test(name)) return true;
  return /[\da-z]{6}/i.test(name) && dirname(path) === (require('node:os') as typeof import('node:os')).tmpdir();
}

/** `iteration` has created this file or directory, in a directory that was there before. */
export function noteCreated(given: string, iteration: Iteration): void {
  const path = resolve(given);
  const dated = showsClock(basename(path), iteration);
  if (!dated && (iteration.usedEntropy === null || !looksRandom(path))) return;
  const fromFirst = (iteration.session.part(First).serial ??= iteration.serial) === iteration.serial;
  leftovers.push({ path, entropy: dated ? null : iteration.settings.entropy, keptFor: fromFirst ? Infinity : RECENT });
}

/** Renames what an iteration with these settings could run into. */
export function moveLeftoversAside({ entropy }: Settings): void {
  if (leftovers.length === 0) return;
  leftovers = leftovers.filter((leftover) => {
    const { path } = leftover;
    if (leftover.entropy !== null && leftover.entropy !== entropy) return --leftover.keptFor > 0;
    try {
      const mark = `${real.dateNow().toString(36)}-${real.process.pid}-${++renamed}`;
      if (statusOf(path, false) !== undefined) nativeFs.rename(path, `${path}.heddle-${mark}`);
    } catch {
      // It stays where it is, and the test meets it as it would on a second run without Heddle.
    }
    return false;
  });
}
