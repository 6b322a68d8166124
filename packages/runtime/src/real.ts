import timers from 'node:timers';
import { runInThisContext } from 'node:vm';
import { original } from './shims/patch.js';

/** Node's own global object. Under Jest, `globalThis` is a sandbox and `process` is a copy. */
export const mainGlobal = runInThisContext('globalThis') as typeof globalThis;

/** Node's own functions, which no iteration controls. */
export const real = {
  process: mainGlobal.process,
  setTimeout: original(timers.setTimeout),
  clearTimeout: original(timers.clearTimeout),
  setImmediate: original(timers.setImmediate),
  dateNow: original(mainGlobal.Date.now),
  /** Milliseconds on the monotonic clock. */
  now: original(mainGlobal.performance.now).bind(mainGlobal.performance),
  hrtime: original(mainGlobal.process.hrtime.bigint),
};
