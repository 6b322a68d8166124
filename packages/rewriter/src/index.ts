import type { RewriteOptions, RewriteSummary } from './build/options.js';

export type { RewriteOptions, RewriteSummary };
export { installLoadHook, loadWarnings, type LoadHookOptions } from './load/install.js';
export { speedUpOwnCode } from './load/own-code.js';
export { RewriteError } from './rewrite-error.js';

/** The work of `heddle rewrite`, for files, folders and globs. Throws a `RewriteError`. */
export function rewritePaths(inputs: readonly string[], options: RewriteOptions = {}): RewriteSummary {
  const build = require('./build/rewrite-paths.js') as typeof import('./build/rewrite-paths.js');
  return build.rewritePaths(inputs, options);
}
