export { linearizable } from './linearizable.js';
export type { LinearizableOptions } from './specification.js';
