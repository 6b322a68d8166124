import { syncBuiltinESMExports } from 'node:module';
import { installHooks } from './hooks/hooks.js';
import { mainGlobal } from './real.js';
import { watchAsyncContext } from './shims/async-context.js';
import { patchClocks } from './shims/clocks.js';
import { patchModuleLoading } from './shims/modules.js';
import { patchRandomness } from './shims/randomness.js';
import { patchTimerPromises } from './shims/timer-promises.js';
import { patchTimers } from './shims/timers.js';

let installed = false;

/**
 * Puts the hooks and the shims in place, for good; outside an iteration they do the plain thing. Call it before the code
 * under test loads, since libraries capture `setTimeout` and `Date.now` as they do.
 */
export function installRuntime(): void {
  if (installed) return;
  installed = true;
  const globals = [...new Set([mainGlobal, globalThis])];
  installHooks();
  watchAsyncContext();
  patchModuleLoading();
  patchTimers(globals);
  patchTimerPromises();
  patchClocks(globals);
  patchRandomness(globals);
  syncBuiltinESMExports();
}
