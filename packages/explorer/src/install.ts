import { installIo } from '../../io/dist/index.js';
import { installRuntime } from '../../runtime/dist/index.js';

/** Puts every hook and shim in place. Call it before the code under test loads; a second call does nothing. */
export function install(): void {
  installRuntime();
  installIo();
}
