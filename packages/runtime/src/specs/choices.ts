import { current } from '../current.js';
import { misuse } from './misuse.js';

/** True with the given probability. Under test the schedule decides, and a report has it false unless the bug needs it. */
export function chance(probability = 0.5): boolean {
  if (typeof probability !== 'number' || !(probability >= 0 && probability <= 1)) {
    throw misuse(chance, new RangeError(`chance() takes a probability from 0 to 1, not ${String(probability)}.`));
  }
  if (probability === 0 || probability === 1) return probability === 1;
  return draw(chance, { name: 'chance', count: 2, valueAt: Boolean, probability });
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
  if (whole && min < max)
    return draw(randomInt, { name: 'randomInt', count: max - min, valueAt: (index) => min + index });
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
  return draw(pick, { name: 'pick', count: list.length, valueAt: (index) => list[index] });
}

export interface Draw<T> {
  /** The function's name, which a minifier may have taken from it. */
  name: string;
  count: number;
  /** 0 is the plainest. */
  valueAt(index: number): T;
  /** Of the second of two values. Without it, all are as likely. */
  probability?: number;
}

function draw<T>(api: object, request: Draw<T>): T {
  const { iteration } = current;
  return iteration === null ? valueFor(request, Math.random()) : iteration.specs.draw(iteration, api, request);
}

/** The value that a random number in [0, 1) stands for. */
export function valueFor<T>({ count, valueAt, probability }: Draw<T>, fraction: number): T {
  return valueAt(probability === undefined ? Math.floor(fraction * count) : Number(fraction < probability));
}
