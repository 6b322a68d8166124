import { AsyncResource } from 'node:async_hooks';
import { type AnyFunction, current, patch, Timing } from '../../../runtime/dist/index.js';
import { binding, type Native } from '../bindings.js';
import { postFollowing } from '../completion.js';

const ENGINES = ['Zlib', 'BrotliEncoder', 'BrotliDecoder', 'ZstdCompress', 'ZstdDecompress'];

/** What each open engine calls when it has worked through a chunk. */
const callbacks = new WeakMap<object, AnyFunction>();

function work(engine: Native, callback: AnyFunction, args: unknown[]): void {
  // Node puts off closing an engine that is at work. Here the work has not begun, and the stream wants no result.
  if (!callbacks.has(engine)) return callback.call(engine);
  const { onerror } = engine;
  let failure: unknown[] | undefined;
  engine.onerror = (...details: unknown[]) => (failure = details);
  engine.writeSync(...args);
  engine.onerror = onerror;
  if (failure === undefined) callback.call(engine);
  else onerror.apply(engine, failure);
}

function writeShim(write: AnyFunction): AnyFunction {
  return function (this: Native, ...args: unknown[]) {
    const { iteration } = current;
    const callback = callbacks.get(this);
    if (iteration === null || callback === undefined) return write.apply(this, args);
    const context = new AsyncResource('ZLIB');
    postFollowing(iteration, Timing.Callback, {
      fire: () => context.runInAsyncScope(work, undefined, this, callback, args),
      describe: () => 'zlib finishes a chunk',
      label: () => 'zlib',
    });
  };
}

export function patchZlib(): void {
  const zlib = binding('zlib');
  for (const { prototype } of ENGINES.flatMap((name) => zlib[name] ?? [])) {
    patch(prototype, 'write', writeShim);
    patch(prototype, 'init', (init: AnyFunction) => {
      return function (...args: unknown[]) {
        callbacks.set(this, args.find((arg) => typeof arg === 'function') as AnyFunction);
        return init.apply(this, args);
      };
    });
    patch(prototype, 'close', (close: AnyFunction) => {
      return function () {
        callbacks.delete(this);
        return close.call(this);
      };
    });
  }
}
