import { current } from '../current.js';
import type { Iteration } from '../iteration.js';
import { callSite, misuse } from './call-site.js';
import { show } from './show.js';

/**
 * The plainest value, for ever, would never end `while (!chance())` or a search for an unused id. So after this many in
 * a row, values come from the iteration's random stream.
 */
const LONGEST_PLAIN_RUN = 100;

class PlainRun {
  length = 0;
}

/** True with the given probability. Under test the schedule decides, and a report has it false unless the bug needs it. */
export function chance(probability = 0.5): boolean {
  if (typeof probability !== 'number' || !(probability >= 0 && probability <= 1)) {
    throw misuse(chance, new RangeError(`chance() takes a probability from 0 to 1, not ${String(probability)}.`));
  }
  if (probability === 0 || probability === 1) return probability === 1;
  return draw(chance, 2, Boolean, probability);
}

/**
 * An integer from `min` (0 by default) up to, but not including, `max`. Under test the schedule decides, and a report
 * has the lowest that shows the bug. In production it comes from `Math.random`, so it is not for secrets.
 */
export function randomInt(max: number): number;
export function randomInt(min: number, max: number): number;
export function randomInt(...bounds: number[]): number {
  const [min, max] = bounds[1] === undefined ? [0, bounds[0]] : bounds;
  const whole = Number.isSafeInteger(min) && Number.isSafeInteger(max) && Number.isSafeInteger(max - min);
  if (whole && min < max) return draw(randomInt, max - min, (index) => min + index);
  const problem = whole
    ? `has an empty range: the upper bound is left out, so it must be above ${min}`
    : 'needs safe integers';
  throw misuse(randomInt, new RangeError(`randomInt(${bounds.map(String).join(', ')}) ${problem}.`));
}

/** One of the items. Under test the schedule decides, and a report has the earliest that shows the bug. */
export function pick<const T>(items: Iterable<T>): T {
  if (typeof items?.[Symbol.iterator] !== 'function') {
    throw misuse(pick, new TypeError(`pick() takes an array or another iterable, not ${String(items)}.`));
  }
  const list: readonly T[] = Array.isArray(items) ? items : [...items];
  if (list.length === 0) throw misuse(pick, new RangeError('pick() has nothing to pick from: the list is empty.'));
  return draw(pick, list.length, (index) => list[index]);
}

function draw<T>(api: { name: string }, count: number, valueAt: (index: number) => T, probability?: number): T {
  const { iteration } = current;
  if (iteration === null) return valueAt(indexAt(Math.random(), count, probability));
  if (count === 1) return valueAt(0);
  const chosen = iteration.choose('value', count, probability);
  const run = iteration.extension<PlainRun & object>(PlainRun);
  run.length = chosen === 0 ? run.length + 1 : 0;
  const index = run.length > LONGEST_PLAIN_RUN ? indexAt(fractionOf(iteration), count, probability) : chosen;
  const { recorder } = iteration;
  recorder?.note({
    kind: 'choice',
    text: `${api.name}() gives ${show(valueAt(index))}`,
    place: recorder.placeOf(callSite(api)),
    departure: chosen === 0 ? undefined : `not ${show(valueAt(0))}`,
  });
  return valueAt(index);
}

function indexAt(fraction: number, count: number, probability: number | undefined): number {
  return probability === undefined ? Math.floor(fraction * count) : Number(fraction < probability);
}

function fractionOf(iteration: Iteration): number {
  const bytes = new Uint8Array(6);
  iteration.entropy.fill(bytes);
  return bytes.reduce((fraction, byte) => (fraction + byte) / 256, 0);
}
