import type { AnyFunction } from '../shims/patch.js';
import type { FileHooks } from './hooks.js';

/** `target.mockResolvedValue(value)` and its kin. */
export function mock(
  this: FileHooks,
  _site: number,
  target: Record<string, AnyFunction>,
  method: string,
  ...args: unknown[]
): unknown {
  return target[method](...args);
}
