import { type AnyFunction, current } from '../../runtime/dist/index.js';
import { type ActorRuntime, createActorRuntime } from './actor-runtime.js';

/**
 * Hands a test a runtime, ahead of the arguments that it would get anyway.
 * Where Heddle does not explore the test, it runs once: until the actors are idle, or one has failed.
 */
export function withActors<Rest extends unknown[]>(
  test: (runtime: ActorRuntime, ...rest: Rest) => unknown,
): (...rest: Rest) => Promise<void> {
  if (typeof test !== 'function') throw new TypeError('withActors() takes the test, which must be a function.');
  return async function (this: unknown, ...rest) {
    const runtime = createActorRuntime();
    const { iteration } = current;
    if (iteration !== null) {
      iteration.nextLogic = test as AnyFunction;
      const result = test.call(this, runtime, ...rest);
      iteration.nextLogic = null;
      await result;
      return;
    }
    const failure = new Promise<never>((_, reject) => runtime.on('failure', ({ error }) => reject(error)));
    const run = async (): Promise<void> => {
      await test.call(this, runtime, ...rest);
      await runtime.idle();
      await runtime.stop();
    };
    try {
      await Promise.race([failure, run()]);
    } finally {
      void runtime.stop();
    }
  };
}
