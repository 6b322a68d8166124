import promises from 'node:timers/promises';
import { current } from '../current.js';
import { Timing } from '../event.js';
import type { Iteration } from '../iteration.js';
import { Site, Source } from '../site.js';
import { callerFile, callerPlace } from '../stack.js';
import { type AnyFunction, patch } from './patch.js';
import { Immediate, Timeout } from './timer-handles.js';
import { takeSite, timingOf, toDelay } from './timers.js';

interface Options {
  signal?: AbortSignal;
  ref?: boolean;
}

/** Node's own function rejects for these, and sets no timer. */
function isRefused(delay: unknown, options: Options | undefined): boolean {
  if (delay !== undefined && typeof delay !== 'number') return true;
  if (options === undefined) return false;
  if (typeof options !== 'object' || options === null) return true;
  const { signal, ref } = options;
  if (signal !== undefined && (typeof signal !== 'object' || signal === null || signal.aborted !== false)) return true;
  return ref !== undefined && typeof ref !== 'boolean';
}

/** Node's AbortError, whose class it does not export. */
class AbortError extends Error {
  override name = 'AbortError';
  readonly code = 'ABORT_ERR';

  constructor(signal: AbortSignal) {
    super('The operation was aborted', { cause: signal.reason });
  }
}

function promiseOf(start: (resolve: AnyFunction) => Timeout | Immediate, options: Options = {}): Promise<unknown> {
  const { signal, ref } = options;
  let abort: () => void;
  const promise = new Promise((resolve, reject) => {
    const handle = start(resolve);
    if (ref === false) handle.unref();
    abort = () => {
      handle.close();
      reject(new AbortError(signal!));
    };
    signal?.addEventListener('abort', abort);
  });
  return signal ? promise.finally(() => signal.removeEventListener('abort', abort)) : promise;
}

/** The plugin cannot see every way to reach these functions, such as `promisify(setTimeout)`. Then the stack tells. */
function siteFromStack(iteration: Iteration): Site | null {
  const file = callerFile();
  if (file === undefined || file.startsWith('node:') || /[\\/]node_modules[\\/]/.test(file)) return null;
  const place = iteration.recorder === null ? undefined : callerPlace();
  return new Site('sleep', new Source(place?.file ?? file, true), place?.line ?? 1, place?.column ?? 1, 'setTimeout');
}

function sleepShim(sleep: AnyFunction): AnyFunction {
  return function (delay?: number, value?: unknown, options?: Options) {
    const { iteration } = current;
    const marked = takeSite();
    if (iteration === null || isRefused(delay, options)) return sleep(delay, value, options);
    const site = marked ?? siteFromStack(iteration);
    const timing = timingOf(iteration, site?.kind === 'sleep');
    return promiseOf(
      (resolve) => new Timeout(iteration, site, [value], resolve, toDelay(delay), false, timing),
      options,
    );
  };
}

function immediateShim(immediate: AnyFunction): AnyFunction {
  return function (value?: unknown, options?: Options) {
    const { iteration } = current;
    const site = takeSite();
    if (iteration === null || isRefused(undefined, options)) return immediate(value, options);
    return promiseOf((resolve) => new Immediate(iteration, site, [value], resolve), options);
  };
}

async function* ticks(
  iteration: Iteration,
  site: Site | null,
  delay: number,
  value: unknown,
  options: Options,
): AsyncGenerator<unknown> {
  const { signal, ref } = options;
  let unseen = 0;
  let wake = (): void => {};
  const abort = (): void => {
    handle.close();
    wake();
  };
  const onTick = (): void => {
    unseen++;
    wake();
  };
  const handle = new Timeout(iteration, site, [], onTick, delay, true, Timing.Timer);
  if (ref === false) handle.unref();
  signal?.addEventListener('abort', abort);
  try {
    while (!signal?.aborted) {
      if (unseen === 0) await new Promise<void>((resolve) => (wake = resolve));
      for (; unseen > 0; unseen--) yield value;
    }
    throw new AbortError(signal);
  } finally {
    handle.close();
    signal?.removeEventListener('abort', abort);
  }
}

function intervalShim(interval: AnyFunction): AnyFunction {
  return function (delay?: number, value?: unknown, options?: Options) {
    const { iteration } = current;
    const site = takeSite();
    if (iteration === null || isRefused(delay, options)) return interval(delay, value, options);
    return ticks(iteration, site, toDelay(delay), value, options ?? {});
  };
}

function abortTimeoutShim(timeout: AnyFunction): AnyFunction {
  return function (this: unknown, delay: number) {
    const { iteration } = current;
    const site = takeSite();
    if (iteration === null || !Number.isInteger(delay) || delay < 0 || delay >= 2 ** 32)
      return timeout.call(this, delay);
    const controller = new AbortController();
    const abort = (): void =>
      controller.abort(new DOMException('The operation was aborted due to timeout', 'TimeoutError'));
    new Timeout(iteration, site, [], abort, toDelay(delay), false, Timing.Timer).unref();
    return controller.signal;
  };
}

export function patchTimerPromises(): void {
  patch(promises, 'setTimeout', sleepShim);
  patch(promises, 'setImmediate', immediateShim);
  patch(promises, 'setInterval', intervalShim);
  patch(
    promises.scheduler,
    'wait',
    () => (delay?: number, options?: Options) => promises.setTimeout(delay, undefined, options),
  );
  patch(promises.scheduler, 'yield', () => () => promises.setImmediate());
  patch(AbortSignal, 'timeout', abortTimeoutShim);
}
