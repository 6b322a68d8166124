export type { Iteration } from '../../../runtime/dist/index.js';
export { LOAD_HOOK } from './advice.js';

/** What heddle/mocha shares with `check`. The command line needs none of it, so it is loaded on demand. */
export function library(): typeof import('./shared.js') {
  return require('./shared.js');
}
