export * from './data.js';
export type { BugKind, MachineCoverage, Place, Story } from '../../runtime/dist/index.js';
