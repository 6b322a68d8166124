import { UsageError } from '../../explorer/dist/index.js';
import { type Config, CONFIG_NAME } from './config.js';
import { findTestFiles } from './discovery.js';
import { LAUNCH_OPTIONS, type LaunchOptions, pickOptions } from './options.js';

export interface Plan {
  files: string[];
  /** These beat a scenario's settings. */
  options: LaunchOptions;
  /** A scenario's settings beat these. */
  defaults: LaunchOptions;
}

/** Joins what was asked for with what the config says. */
export function planOf(patterns: string[], options: LaunchOptions, config: Config | undefined): Plan {
  if (options.quiet && options.verbose) throw new UsageError('Give either --quiet or --verbose, not both.');
  const defaults = pickOptions(config?.test ?? {}, LAUNCH_OPTIONS);
  if (options.verbose) delete defaults.quiet;
  // A test that is asked for by name runs, whichever tests the config selects.
  if (options.method) for (const name of ['tag', 'allTags', 'withoutTag', 'skip'] as const) delete defaults[name];
  if (patterns.length > 0) return { files: findTestFiles(patterns), options, defaults };
  if (config?.test.files) return { files: findTestFiles(config.test.files, config.folder), options, defaults };
  throw new UsageError(`Give at least one test file, folder or glob, or list them as "test.files" in ${CONFIG_NAME}.`);
}
