import Module from 'node:module';
import { uncontrolled } from '../current.js';
import { type AnyFunction, patch } from './patch.js';

/**
 * A module that is required in the middle of a test loads as if it had been required before. Otherwise its random
 * values, and those of the rewriter, would be choices of the first iteration alone, and its timers would die with it.
 */
export function patchModuleLoading(): void {
  patch(Module.prototype as unknown as { load: AnyFunction }, 'load', (load) => {
    return function (...args: unknown[]) {
      return uncontrolled(() => load.apply(this, args));
    };
  });
}
