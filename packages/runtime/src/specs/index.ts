export * from './coverage.js';
export * from './state-table.js';
export { callSite, failNow, misuse } from './call-site.js';
export { show, showCall } from './show.js';
export { promised, Turn, within } from './turn.js';
export * from '../entries/runtime.js';
