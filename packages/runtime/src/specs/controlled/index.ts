/**
 * What the functions of `heddle/runtime` do under test. They reach it as `iteration.specs`, never by an import: the
 * user's bundle may hold a copy of them, of an earlier release too, and must still use the engine that runs the test.
 * So these signatures are kept. `api` is the function that the user has called, where their stack begins.
 */
export { crashable } from './crashes.js';
export { draw } from './draw.js';
export { callRemotely } from './remote-call.js';
export { monitors } from './running-monitor.js';
export { eventually, log, violate } from './statements.js';
export { interleave, run } from './tasks.js';
