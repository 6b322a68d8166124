import { FILE_OPTIONS, type OptionsOf, type OptionTable, SEARCH_OPTIONS } from '../../../explorer/dist/index.js';
import { DEFAULT_DEBUG_PORT, PRINT_OPTIONS, RUN_OPTIONS, SELECTION_OPTIONS, TEST_OUTPUT_OPTIONS } from '../options.js';

const config = { type: 'string', value: 'FILE', description: 'Read this config, not heddle.config.json' } as const;

export interface Command {
  operands: string;
  summary: string;
  examples: [command: string, meaning: string][];
  /** The flags, under the headings that help gives them. */
  groups: Record<string, OptionTable>;
}

export const COMMANDS = {
  test: {
    operands: '[files..]',
    summary: 'Search the schedules of each function that the files, folders or globs export',
    examples: [
      ['test orders.test.mjs', 'Run each test 1,000 times'],
      ['test src -t 60 --parallel 4', 'Search each test for a minute, on four cores'],
    ],
    groups: {
      Selection: SELECTION_OPTIONS,
      Search: SEARCH_OPTIONS,
      Run: { ...RUN_OPTIONS, config },
      Files: FILE_OPTIONS,
      Output: { ...PRINT_OPTIONS, ...TEST_OUTPUT_OPTIONS },
    },
  },
  replay: {
    operands: '[file] <trace>',
    summary: 'Run the schedule that a trace holds',
    examples: [['replay .heddle/orders.test/chargesOnce.trace --break', 'Stop in the debugger at the bug']],
    groups: {
      Run: {
        break: { type: 'boolean', description: 'Wait for a debugger, and stop where the bug is found' },
        port: {
          type: 'integer',
          minimum: 0,
          maximum: 65535,
          value: 'N',
          description: `The debugger's port on 127.0.0.1; by default ${DEFAULT_DEBUG_PORT}, or a free one if that is taken`,
        },
        watchdog: RUN_OPTIONS.watchdog,
      },
      Files: {
        ...FILE_OPTIONS,
        outDir: { type: 'string', value: 'DIR', description: 'Write the trace and the reports again, in this folder' },
      },
      Output: { ...PRINT_OPTIONS, quiet: TEST_OUTPUT_OPTIONS.quiet },
    },
  },
  rewrite: {
    operands: '[paths..]',
    summary: 'Rewrite files, folders or globs for testing, or those that a config names',
    examples: [
      ['rewrite dist', 'Write dist.heddle'],
      ['rewrite heddle.config.json', 'Follow the config'],
    ],
    groups: {
      Files: {
        outDir: {
          type: 'string',
          value: 'DIR',
          description: 'Write here; by default dist goes to dist.heddle, and a.js to a.heddle.js',
        },
        inPlace: { type: 'boolean', description: 'Replace the files themselves' },
      },
      Output: { silent: PRINT_OPTIONS.silent },
    },
  },
  list: {
    operands: '[files..]',
    summary: 'Show the names, descriptions and tags of tests, and run none',
    examples: [['list src --by-tag', 'Count the tests that have each tag']],
    groups: {
      Selection: { ...SELECTION_OPTIONS, config },
      Output: {
        byTag: { type: 'boolean', description: 'Count the tests by tag' },
        json: PRINT_OPTIONS.json,
      },
    },
  },
  merge: {
    operands: '<reports..>',
    summary: 'Join the JSON reports of shards, and write the traces of their bugs',
    examples: [['merge shard-*.json --junit junit.xml', 'One verdict for all shards']],
    groups: { Files: FILE_OPTIONS, Output: PRINT_OPTIONS },
  },
} as const satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;

type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type Groups<Name extends CommandName> = (typeof COMMANDS)[Name]['groups'];

/** The options that a command gets. */
export type FlagsOf<Name extends CommandName> = AllOf<
  { [Heading in keyof Groups<Name>]: OptionsOf<Extract<Groups<Name>[Heading], OptionTable>> }[keyof Groups<Name>]
>;

export function tableOf(name: CommandName): OptionTable {
  return Object.assign({}, ...Object.values(COMMANDS[name].groups));
}

/** An option as it is typed. What is on by default is typed only to turn it off. */
export function flagOf(name: string, table: OptionTable): string {
  return `--${table[name]?.default === true ? 'no-' : ''}${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}
