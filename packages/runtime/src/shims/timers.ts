import timers from 'node:timers';
import { promisify } from 'node:util';
import { current } from '../current.js';
import { Timing } from '../event.js';
import type { Iteration } from '../iteration.js';
import type { Site } from '../site.js';
import { type AnyFunction, patch } from './patch.js';
import { trackRealTimer } from './real-timers.js';
import { Immediate, NumberedTimers, Timeout } from './timer-handles.js';

const LONGEST_DELAY = 2 ** 31 - 1;

/** The site that the `at` hook left for this call, if the caller is rewritten. */
export function takeSite(): Site | null {
  const { site } = current;
  current.site = null;
  return site;
}

/** As Node reads a delay: whole milliseconds, and 1 for anything out of range. */
export function toDelay(delay: unknown): number {
  const ms = (delay as number) * 1;
  return ms >= 1 && ms <= LONGEST_DELAY ? ms | 0 : 1;
}

export function timingOf(iteration: Iteration, sleep: boolean): Timing {
  return sleep && !iteration.settings.exact ? Timing.Sleep : Timing.Timer;
}

function timerShim(set: AnyFunction, repeats: boolean): AnyFunction {
  return function (callback: AnyFunction, delay: unknown, ...args: unknown[]) {
    const { iteration } = current;
    const site = takeSite();
    // Node's own function also raises the error for a wrong argument.
    if (iteration === null || typeof callback !== 'function') {
      const handle = set(callback, delay, ...args);
      if (site !== null) trackRealTimer(handle, toDelay(delay), repeats);
      return handle;
    }
    const timing = timingOf(iteration, !repeats && site !== null && site.kind === 'sleep');
    return new Timeout(iteration, site, args, callback, toDelay(delay), repeats, timing);
  };
}

function immediateShim(set: AnyFunction): AnyFunction {
  return function (callback: AnyFunction, ...args: unknown[]) {
    const { iteration } = current;
    const site = takeSite();
    if (iteration === null || typeof callback !== 'function') return set(callback, ...args);
    return new Immediate(iteration, site, args, callback);
  };
}

function clearTimerShim(clear: AnyFunction): AnyFunction {
  return function (handle: unknown) {
    const numbered = current.iteration !== null && (typeof handle === 'number' || typeof handle === 'string');
    const timer = numbered ? NumberedTimers.find(current.iteration!, handle) : handle;
    if (timer instanceof Timeout) timer.close();
    else clear(handle);
  };
}

function clearImmediateShim(clear: AnyFunction): AnyFunction {
  return function (handle: unknown) {
    if (handle instanceof Immediate) handle.close();
    else clear(handle);
  };
}

/** Patches `node:timers` and the given global objects, with the same shim wherever Node has the same function. */
export function patchTimers(globals: (typeof globalThis)[]): void {
  const makers = {
    setTimeout: (set: AnyFunction) => promisified(timerShim(set, false), 'setTimeout'),
    setInterval: (set: AnyFunction) => timerShim(set, true),
    setImmediate: (set: AnyFunction) => promisified(immediateShim(set), 'setImmediate'),
    clearTimeout: clearTimerShim,
    clearInterval: clearTimerShim,
    clearImmediate: clearImmediateShim,
  };
  for (const name of Object.keys(makers) as (keyof typeof makers)[]) {
    const shims = new Map<AnyFunction, AnyFunction>();
    for (const target of [timers, ...globals] as (typeof timers)[]) {
      patch(target, name, (replaced: AnyFunction) => {
        if (!shims.has(replaced)) shims.set(replaced, makers[name](replaced));
        return shims.get(replaced)!;
      });
    }
  }
}

function promisified(shim: AnyFunction, name: 'setTimeout' | 'setImmediate'): AnyFunction {
  return Object.defineProperty(shim, promisify.custom, { enumerable: true, get: () => timers.promises[name] });
}
