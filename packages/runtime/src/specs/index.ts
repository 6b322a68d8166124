export * from './coverage.js';
export * from './state-table.js';
export { callSite } from './controlled/call-site.js';
export { drawUntold } from './controlled/draw.js';
export { show, showCall } from './controlled/show.js';
export { Turn, within } from './controlled/turn.js';
export { misuse } from './misuse.js';
export { promised } from './promised.js';
export * from '../entries/runtime.js';
