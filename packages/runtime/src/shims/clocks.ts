import { performance } from 'node:perf_hooks';
import type { ClockOrigin } from '../clock.js';
import { current } from '../current.js';

import { real } from '../real.js';
import { type AnyFunction, patch } from './patch.js';

const REAL_DATE = Symbol.for('heddle.realDate');

/** What the real clocks show now. */
export function clockOrigin(): ClockOrigin {
  return { date: real.dateNow(), performance: Math.ceil(real.now()), hrtime: Number(real.hrtime() / 1_000_000n) + 1 };
}

interface Time {
  settings: { origin: ClockOrigin };
  clock: { read(): number };
}

let held: Time | null = null;

/** Calls `work` with the clocks at `origin`, so that an iteration never begins before what was set up for it. */
export function atOrigin<T>(origin: ClockOrigin, work: () => T): T {
  let reads = 0;
  // It creeps, so that a loop that watches it ends.
  held = { settings: { origin }, clock: { read: () => Math.floor(reads++ / 100_000) } };
  try {
    return work();
  } finally {
    held = null;
  }
}

/** What the clocks are to show, or null for the real time. */
function virtualTime(): Time | null {
  return current.iteration ?? held;
}

function dateNow({ settings, clock }: Time): number {
  return settings.origin.date + Math.floor(clock.read());
}

function hrtimeNow({ settings, clock }: Time): bigint {
  return BigInt(settings.origin.hrtime) * 1_000_000n + BigInt(Math.round(clock.read() * 1000)) * 1000n;
}

function hrtime(time: Time, since: [number, number] = [0, 0]): [number, number] {
  const elapsed = hrtimeNow(time) - BigInt(since[0]) * 1_000_000_000n - BigInt(since[1]);
  return [Number(elapsed / 1_000_000_000n), Number(elapsed % 1_000_000_000n)];
}

function performanceNow({ settings, clock }: Time): number {
  return settings.origin.performance + clock.read();
}

/** A shim that answers in virtual time, where there is one. */
function reading(read: (time: Time, ...args: never[]) => unknown): (replaced: AnyFunction) => AnyFunction {
  return (replaced) =>
    function (...args: never[]) {
      const time = virtualTime();
      return time === null ? replaced.apply(this, args) : read(time, ...args);
    };
}

/** A shim for a function that would read the real clock itself, unless `fill` puts the time among its arguments. */
function filling(fill: (time: Time, ...args: never[]) => unknown[]): (replaced: AnyFunction) => AnyFunction {
  return (replaced) =>
    function (...args: never[]) {
      const time = virtualTime();
      return replaced.apply(this, time === null ? args : fill(time, ...args));
    };
}

const fillDate = filling((time, date?: unknown) => [date === undefined ? dateNow(time) : date]);

function patchDate(global: typeof globalThis): void {
  const prototype = global.Date.prototype as Date & { [REAL_DATE]?: DateConstructor };
  const RealDate = prototype[REAL_DATE] ?? global.Date;
  Object.defineProperty(prototype, REAL_DATE, { value: RealDate, configurable: true });
  patch(RealDate, 'now', reading(dateNow));
  // A proxy shares the prototype and the statics, so dates from before and after are instances of both.
  const shim: DateConstructor = new Proxy(RealDate, {
    construct(target, args, newTarget) {
      const time = args.length === 0 ? virtualTime() : null;
      return Reflect.construct(target, time === null ? args : [dateNow(time)], newTarget === shim ? target : newTarget);
    },
    apply: () => new shim().toString(),
  });
  global.Date = prototype.constructor = shim;
}

function patchIntl(prototype: Intl.DateTimeFormat): void {
  patch(prototype, 'formatToParts', fillDate);
  // `format` is a getter, which gives a bound function.
  const accessor = Object.getOwnPropertyDescriptor(prototype, 'format')!;
  patch(accessor, 'get', (get) => {
    return function () {
      return fillDate(get!.call(this));
    };
  });
  Object.defineProperty(prototype, 'format', accessor);
}

function markArguments(time: Time, name: string, options?: { startTime?: number }): unknown[] {
  return [name, { ...options, startTime: options?.startTime ?? performanceNow(time) }];
}

function measureArguments(time: Time, name: string, start?: string | Record<string, unknown>, end?: string): unknown[] {
  const options = typeof start === 'object' ? start : { start };
  const hasEnd = end !== undefined || options?.end !== undefined || options?.duration !== undefined;
  return hasEnd ? [name, start, end] : [name, { ...options, end: performanceNow(time) }];
}

export function patchClocks(globals: (typeof globalThis)[]): void {
  patch(performance, 'now', reading(performanceNow));
  patch(performance, 'mark', filling(markArguments));
  patch(performance, 'measure', filling(measureArguments));
  for (const global of globals) {
    patchDate(global);
    if (global.Intl !== undefined) patchIntl(global.Intl.DateTimeFormat.prototype);
    patch(global.process, 'hrtime', reading(hrtime));
    patch(global.process.hrtime, 'bigint', reading(hrtimeNow));
    patch(
      global.process,
      'uptime',
      reading((time) => performanceNow(time) / 1000),
    );
  }
}
