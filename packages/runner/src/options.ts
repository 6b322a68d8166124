import { FILE_OPTIONS, type OptionsOf, type OptionTable, SEARCH_OPTIONS } from '../../explorer/dist/index.js';

export const DEFAULT_WATCHDOG_SECONDS = 10;
export const DEFAULT_DEBUG_PORT = 9229;

export const SELECTION_OPTIONS = {
  method: { type: 'array', alias: 'm', value: 'NAME', description: 'Only the tests with these names, or globs' },
  tag: { type: 'array', value: 'TAG', description: 'Only the tests that have any of these tags' },
  allTags: { type: 'array', value: 'TAG', description: 'Only the tests that have all of these tags' },
  withoutTag: { type: 'array', value: 'TAG', description: 'Only the tests that have none of these tags' },
  skip: { type: 'array', value: 'NAME', description: 'Skip the tests with these names, or globs' },
} as const satisfies OptionTable;

export const RUN_OPTIONS = {
  arg: {
    type: 'array',
    value: 'KEY=VALUE',
    description: 'An argument for every test, or with TEST:KEY=VALUE for one; it is in context.args',
  },
  bail: { type: 'boolean', description: 'Stop after the first test that does not pass' },
  parallel: { type: 'integer', minimum: 1, maximum: 256, value: 'N', description: 'Search in N worker processes' },
  shard: {
    type: 'string',
    value: 'I/N',
    description: 'Run share I of N of the iterations; "auto" takes I and N from the CI system',
  },
  watchdog: {
    type: 'number',
    minimum: 0,
    default: DEFAULT_WATCHDOG_SECONDS,
    value: 'SECONDS',
    description: 'End the run when code has not returned to the event loop for this long; 0 turns that off',
  },
} as const satisfies OptionTable;

export const TEST_OUTPUT_OPTIONS = {
  quiet: { type: 'boolean', alias: 'q', description: 'Drop what the tests print' },
  verbose: { type: 'boolean', description: 'Show what every iteration prints, not only the failing one' },
} as const satisfies OptionTable;

export const PRINT_OPTIONS = {
  json: { type: 'boolean', description: 'Print one JSON document, and nothing else, on standard output' },
  silent: { type: 'boolean', description: 'Print no text: the exit code tells the outcome' },
  junit: { type: 'string', value: 'FILE', description: 'Write JUnit XML for the run' },
} as const satisfies OptionTable;

/** What a run of tests takes, from the command line or from a launcher. */
export const LAUNCH_OPTIONS = {
  ...SELECTION_OPTIONS,
  ...SEARCH_OPTIONS,
  ...RUN_OPTIONS,
  ...FILE_OPTIONS,
  ...TEST_OUTPUT_OPTIONS,
} as const;

export type Selection = OptionsOf<typeof SELECTION_OPTIONS>;
export type LaunchOptions = OptionsOf<typeof LAUNCH_OPTIONS>;
export type PrintOptions = OptionsOf<typeof PRINT_OPTIONS>;

/** The options that belong to `table`. */
export function pickOptions<Table extends OptionTable>(options: object, table: Table): OptionsOf<Table> {
  return Object.fromEntries(Object.entries(options).filter(([name]) => name in table)) as OptionsOf<Table>;
}
