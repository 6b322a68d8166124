export * from './coverage.js';
export * from './state-table.js';
