import type { AnyFunction } from '../shims/patch.js';
import type { FileHooks } from './hooks.js';

type Target = Record<string, AnyFunction>;

/** What a Sinon stub does when it is called. `fakeFn` goes first, and any later set-up clears it. */
interface SinonBehavior {
  fakeFn?: AnyFunction;
  returnValue?: unknown;
  promiseLibrary?: unknown;
  invoke: unknown;
}

const isFunction = (value: unknown): boolean => typeof value === 'function';

/**
 * `target.mockResolvedValue(value)` and its kin. A mock is often set up before the test that calls it, so it always
 * gets an implementation that goes through `standIn`, which does the plain thing outside a test.
 * Anything that only shares a method's name with a mock is called as it was.
 */
export function mock(this: FileHooks, site: number, target: Target, method: string, ...args: unknown[]): unknown {
  const answerWith =
    (value: unknown): AnyFunction =>
    () =>
      this.standIn(site, (frame) => {
        if (/reject/i.test(method)) return Promise.reject(value);
        // `mockReturnValue` and `returns` come here only with `Promise.resolve(...)` or `Promise.reject(...)`.
        return /return/i.test(method) ? (value as Promise<unknown>) : Promise.resolve(this.result(frame, value));
      });

  if (method.startsWith('mock')) {
    const implement = method.endsWith('Once') ? 'mockImplementationOnce' : 'mockImplementation';
    return isFunction(target?.[implement]) ? target[implement](answerWith(args[0])) : target[method](...args);
  }
  if (isSinonFake(target)) {
    const [value] = args;
    const reason = value instanceof Error ? value : new Error(value as string);
    return (target as unknown as AnyFunction)(answerWith(method === 'rejects' ? reason : value));
  }
  const chained = target[method](...args);
  const behavior = (target.defaultBehavior ?? target) as unknown as SinonBehavior;
  if (isFunction(target.callsFake) && isFunction(behavior.invoke) && !behavior.promiseLibrary) {
    behavior.fakeFn = answerWith(behavior.returnValue);
  }
  return chained;
}

/** `sinon.fake` itself, whose methods make a new fake each. */
function isSinonFake(target: Target): boolean {
  return isFunction(target) && isFunction(target.yieldsAsync) && !('callsFake' in target);
}
