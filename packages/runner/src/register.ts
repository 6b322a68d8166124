import { isMainThread, parentPort } from 'node:worker_threads';
import { install, LOAD_HOOK } from '../../explorer/dist/index.js';
import { installLoadHook, loadWarnings } from '../../rewriter/dist/index.js';

/** Puts the shims and the load hook in place, in a process that somebody else's test runner owns. */
export function register(): void {
  // Node runs `--require` on its loader thread too, which is the one worker without a parent port.
  if (!isMainThread && parentPort === null) return;
  install();
  installLoadHook();
  Object.defineProperty(globalThis, LOAD_HOOK, { value: loadWarnings, configurable: true });
}
