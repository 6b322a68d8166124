/** `heddle/runner`: the command line's work as functions. */
export { UsageError } from '../../../explorer/dist/index.js';
export { Launcher, type RunOptions, type RunRecord, type TestRecord, type Totals } from '../launcher.js';
export type { ListedTest, Listing } from '../listing.js';
export type { LaunchOptions, Selection } from '../options.js';
