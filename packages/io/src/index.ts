import { syncBuiltinESMExports } from 'node:module';
import type { Iteration, Settings } from '../../runtime/dist/index.js';
import { patchFiles } from './files/install.js';
import { moveLeftoversAside } from './files/leftovers.js';
import { earlierRequests } from './outside/earlier-requests.js';
import { watchOutside } from './outside/install.js';
import { patchCrypto } from './pool/crypto.js';
import { patchModules } from './pool/modules.js';
import { patchZlib } from './pool/zlib.js';
import { patchConnect } from './sockets/connect.js';
import { takeOverFetchTimers } from './sockets/fetch-timers.js';
import { patchListen } from './sockets/listen.js';
import { patchLookup } from './sockets/lookup.js';
import { closePooled } from './sockets/pooled.js';
import { patchSocket } from './sockets/socket.js';
import { captureTimers } from './sockets/virtual-timer.js';

let installed = false;
let lastOrigin: Settings['origin'] | undefined;

/** Patches Node's file, socket and thread-pool APIs. A second call does nothing. */
export function installIo(): void {
  if (installed) return;
  installed = true;
  patchFiles();
  captureTimers();
  patchSocket();
  patchListen();
  patchConnect();
  patchLookup();
  takeOverFetchTimers();
  patchCrypto();
  patchZlib();
  patchModules();
  watchOutside();
  syncBuiltinESMExports();
}

/** Call it just before an iteration with these settings, and wait for the promise if there is one. */
export function prepareIo(settings: Settings): Promise<unknown> | undefined {
  moveLeftoversAside(settings);
  // All iterations of a search have one origin.
  if (settings.origin === lastOrigin) return closePooled();
  lastOrigin = settings.origin;
  return earlierRequests()?.then(closePooled) ?? closePooled();
}

/** Call it after an iteration and the user's hooks. One that was recorded may be run again by another process. */
export function finishIo(iteration: Iteration): void {
  if (iteration.recorder !== null && !iteration.session.waitsForOutside) moveLeftoversAside(iteration.settings);
}
