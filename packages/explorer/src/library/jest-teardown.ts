import { current } from '../../../runtime/dist/index.js';

const PROTECTED = Symbol.for('$$jest-protect-from-deletion');

/**
 * When a test file ends, Jest 30 guts every object that was put on its `globalThis`. Node's own modules keep the shims
 * after that, so those and what they read are marked as Jest marks what it must keep.
 */
export function outliveJestTeardown(): void {
  const hooks: object = Reflect.get(globalThis, Symbol.for('heddle.hooks.1'));
  const shims = [
    Date,
    setTimeout,
    setInterval,
    globalThis.setImmediate,
    clearTimeout,
    clearInterval,
    globalThis.clearImmediate,
  ];
  for (const kept of [current, hooks, ...shims]) {
    if (kept !== undefined) Reflect.defineProperty(kept, PROTECTED, { value: [], configurable: true, writable: true });
  }
}
