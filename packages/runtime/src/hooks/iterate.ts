import type { Frame } from '../activity.js';
import { current } from '../current.js';
import type { Site } from '../site.js';
import { resume, suspend } from './frames.js';

type Method = (...args: unknown[]) => unknown;

/**
 * `for await` and `yield*` wait where no hook can stand: straight after each call of the iterator. So the hook goes
 * into the iterator. Results pass through untouched, and a sync iterable stays sync, which keeps the ticks as they are.
 */
export function iterate(frame: Frame, site: Site, iterable: unknown): unknown {
  if (iterable === null || iterable === undefined) return iterable;
  const methods = iterable as Record<symbol, unknown>;
  const asyncMethod = methods[Symbol.asyncIterator];
  const symbol = asyncMethod === undefined || asyncMethod === null ? Symbol.iterator : Symbol.asyncIterator;
  const open = symbol === Symbol.iterator ? methods[symbol] : asyncMethod;
  if (typeof open !== 'function') return iterable;

  const watched = (iterator: object, method: unknown): unknown => {
    if (typeof method !== 'function') return method;
    return (...args: unknown[]) => {
      resume(frame);
      frame.lastChild = null;
      const result = (method as Method).apply(iterator, args);
      if (current.iteration === frame.iteration) suspend(frame, site);
      return result;
    };
  };
  return {
    [symbol]: () => {
      const iterator = open.call(iterable) as Record<string, unknown>;
      if (Object(iterator) !== iterator) return iterator;
      return {
        next: watched(iterator, iterator.next),
        get return() {
          return watched(iterator, iterator.return);
        },
        get throw() {
          return watched(iterator, iterator.throw);
        },
      };
    },
  };
}
