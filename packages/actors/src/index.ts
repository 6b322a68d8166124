export * from './entries/actors.js';
