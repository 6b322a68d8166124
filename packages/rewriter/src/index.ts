export { installLoadHook, loadWarnings, type LoadHookOptions } from './load/install.js';
export { RewriteError } from './rewrite-error.js';
