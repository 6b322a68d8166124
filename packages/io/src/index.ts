import type { Iteration, Settings } from '../../runtime/dist/index.js';
import { patchFiles } from './files/install.js';
import { moveLeftoversAside } from './files/leftovers.js';

let installed = false;

/** Patches Node's file, socket and thread-pool APIs. A second call does nothing. */
export function installIo(): void {
  if (installed) return;
  installed = true;
  patchFiles();
}

/** Call it just before an iteration with these settings, and wait for the promise if there is one. */
export function prepareIo(settings?: Settings): Promise<void> | undefined {
  if (settings !== undefined) moveLeftoversAside(settings);
  return undefined;
}

/** Call it after an iteration and the user's hooks. One that was recorded may be run again by another process. */
export function finishIo(iteration: Iteration): void {
  if (iteration.recorder !== null && !iteration.session.waitsForOutside) moveLeftoversAside(iteration.settings);
}
