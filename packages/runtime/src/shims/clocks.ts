import { performance } from 'node:perf_hooks';
import type { ClockOrigin } from '../clock.js';
import { current } from '../current.js';
import type { Iteration } from '../iteration.js';
import { real } from '../real.js';
import { type AnyFunction, patch } from './patch.js';

const REAL_DATE = Symbol.for('heddle.realDate');

/** What the real clocks show now. */
export function clockOrigin(): ClockOrigin {
  return { date: real.dateNow(), performance: Math.ceil(real.now()), hrtime: Number(real.hrtime() / 1_000_000n) + 1 };
}

function dateNow({ settings, clock }: Iteration): number {
  return settings.origin.date + Math.floor(clock.read());
}

function hrtimeNow({ settings, clock }: Iteration): bigint {
  return BigInt(settings.origin.hrtime) * 1_000_000n + BigInt(Math.round(clock.read() * 1000)) * 1000n;
}

/** A shim that answers from the iteration, if there is one. */
function reading(read: (iteration: Iteration, ...args: never[]) => unknown): (replaced: AnyFunction) => AnyFunction {
  return (replaced) =>
    function (...args: never[]) {
      return current.iteration === null ? replaced.apply(this, args) : read(current.iteration, ...args);
    };
}

function patchDate(global: typeof globalThis): void {
  const prototype = global.Date.prototype as Date & { [REAL_DATE]?: DateConstructor };
  const RealDate = prototype[REAL_DATE] ?? global.Date;
  Object.defineProperty(prototype, REAL_DATE, { value: RealDate, configurable: true });
  patch(RealDate, 'now', reading(dateNow));
  // A proxy shares the prototype and the statics, so dates from before and after are instances of both.
  global.Date = prototype.constructor = new Proxy(RealDate, {
    construct: (target, args, newTarget) =>
      Reflect.construct(
        target,
        args.length === 0 && current.iteration !== null ? [dateNow(current.iteration)] : args,
        newTarget === global.Date ? target : newTarget,
      ),
    apply: (target) => (current.iteration === null ? target() : new target(dateNow(current.iteration)).toString()),
  });
}

function hrtime(iteration: Iteration, since: [number, number] = [0, 0]): [number, number] {
  const elapsed = hrtimeNow(iteration) - BigInt(since[0]) * 1_000_000_000n - BigInt(since[1]);
  return [Number(elapsed / 1_000_000_000n), Number(elapsed % 1_000_000_000n)];
}

function performanceNow({ settings, clock }: Iteration): number {
  return settings.origin.performance + clock.read();
}

export function patchClocks(globals: (typeof globalThis)[]): void {
  patch(performance, 'now', reading(performanceNow));
  for (const global of globals) {
    patchDate(global);
    patch(global.process, 'hrtime', reading(hrtime));
    patch(global.process.hrtime, 'bigint', reading(hrtimeNow));
    patch(
      global.process,
      'uptime',
      reading((iteration) => performanceNow(iteration) / 1000),
    );
  }
}
