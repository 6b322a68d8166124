// Safe in production code: nothing here patches anything, or imports a module of Node's as it loads.
export { chance, pick, randomInt } from '../specs/choices.js';
export { crashable, type TaskEnd } from '../specs/crashable.js';
export { eventually } from '../specs/eventually.js';
export { invariant } from '../specs/invariant.js';
export { log } from '../specs/log.js';
export { Monitor } from '../specs/monitor.js';
export type { Fault } from '../specs/remote-call.js';
export { interleave, run } from '../specs/run.js';
export { type Slow, slow, type SlowOptions } from '../specs/slow.js';
export type { AnyEvent, MonitorStates } from '../specs/state-table.js';
