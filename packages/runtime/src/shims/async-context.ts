import { type AsyncHook, AsyncLocalStorage, AsyncResource, createHook } from 'node:async_hooks';
import { current } from '../current.js';
import { type AnyFunction, patch } from './patch.js';
import { noteStorage } from './storages.js';

/**
 * Whether any code has entered an async context of its own. Until then every callback has the context of the search
 * itself, and carrying that along would cost a sixth of each step.
 */
export const asyncContext = { inUse: false };

/** The async context of the running code, if it could differ from that of a later step. */
export function captureContext(): AsyncResource | null {
  return asyncContext.inUse ? new AsyncResource('Timeout') : null;
}

function noticing(replaced: AnyFunction): AnyFunction {
  return function (...args: unknown[]) {
    asyncContext.inUse = true;
    if (this instanceof AsyncLocalStorage) noteStorage(this, current.iteration);
    return replaced.apply(this, args);
  };
}

export function watchAsyncContext(): void {
  for (const method of ['run', 'enterWith', 'exit'] as const) patch(AsyncLocalStorage.prototype, method, noticing);
  // Libraries older than AsyncLocalStorage follow context with a hook of their own.
  patch(Object.getPrototypeOf(createHook({})) as AsyncHook, 'enable', noticing);
}
