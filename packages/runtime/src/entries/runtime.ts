// Safe in production code: nothing here patches anything, or imports a module of Node's or the engine.
export { chance, pick, randomInt } from '../specs/choices.js';
export { eventually } from '../specs/eventually.js';
export { invariant } from '../specs/invariant.js';
export { log } from '../specs/log.js';
export { Monitor } from '../specs/monitor.js';
export { type Fault, type Slow, slow, type SlowOptions } from '../specs/slow.js';
export type { AnyEvent, MonitorStates } from '../specs/state-table.js';
export { crashable, interleave, run, type TaskEnd } from '../specs/tasks.js';
