import { STRATEGY_NAMES } from './strategies/catalog.js';
import type { OptionsOf, OptionTable } from './validation.js';

export const DEFAULTS = {
  iterations: 1000,
  maxSteps: 100_000,
  strategy: 'portfolio',
  latency: 100,
  livenessThreshold: 10_000,
  outDir: '.heddle',
} as const;

/** The options of one search. Each has the name of its flag, in camel case. */
export const SEARCH_OPTIONS = {
  iterations: {
    type: 'integer',
    minimum: 1,
    default: DEFAULTS.iterations,
    alias: 'i',
    value: 'N',
    description: 'How many times to run each test',
  },
  timeout: {
    type: 'number',
    exclusiveMinimum: 0,
    alias: 't',
    value: 'SECONDS',
    description: 'Stop searching a test after this time; without a number of iterations, search until then',
  },
  maxSteps: {
    type: 'integer',
    minimum: 1,
    value: 'N',
    description: 'Cut an iteration after this many steps, and count it, rather than report a livelock',
  },
  failOnMaxSteps: { type: 'boolean', description: 'Report an iteration that is cut as a livelock' },
  strategy: {
    type: 'string',
    enum: STRATEGY_NAMES,
    default: DEFAULTS.strategy,
    alias: 's',
    value: 'NAME',
    description: 'How schedules are chosen',
  },
  strategyValue: {
    type: 'integer',
    minimum: 0,
    value: 'N',
    description: "The strategy's bound: priority changes, delays, or the N of a switch probability of 2^-N",
  },
  seed: {
    type: 'integer',
    minimum: 0,
    value: 'N',
    description: 'Repeat a search; by default each run draws a new seed',
  },
  exact: { type: 'boolean', description: 'Never delay a stand-in or a sleep, so that every bug is certain' },
  latency: {
    type: 'number',
    minimum: 0,
    default: DEFAULTS.latency,
    value: 'MS',
    description: 'How much longer a stand-in or a sleep may take, in virtual time',
  },
  livenessThreshold: {
    type: 'integer',
    minimum: 1,
    default: DEFAULTS.livenessThreshold,
    value: 'N',
    description: 'How many steps of a fair schedule a monitor may stay hot',
  },
  explore: { type: 'boolean', description: 'Go on after the first bug' },
  repro: {
    type: 'boolean',
    default: true,
    description: 'Stop at what Heddle does not control, so that every bug can be replayed',
    whenOff: 'Wait for what Heddle does not control, and write no trace',
  },
  shrink: {
    type: 'boolean',
    default: true,
    description: 'Reduce a failing schedule to the fewest departures from the natural order',
    whenOff: 'Report a failing schedule as it was found',
  },
  coverage: {
    type: 'string',
    enum: ['activity'],
    value: 'activity',
    description: 'Count the states, transitions and events that machines and monitors reach',
  },
} as const satisfies OptionTable;

/** Which files are written for a bug, and where. */
export const FILE_OPTIONS = {
  outDir: { type: 'string', default: DEFAULTS.outDir, value: 'DIR', description: 'The folder for traces and reports' },
  skipTraceAnalysis: { type: 'boolean', description: "Write no graph of each task's calls" },
  actorGraph: { type: 'boolean', description: 'Write a graph of the actors, their transitions and their events' },
  xml: { type: 'boolean', description: 'Write an XML log of the failing iteration' },
} as const satisfies OptionTable;

export type SearchOptions = OptionsOf<typeof SEARCH_OPTIONS>;
export type FileOptions = OptionsOf<typeof FILE_OPTIONS>;

/** Lays each set of options over those before it. An option goes with the one that it qualifies. */
export function layerOptions<Options extends SearchOptions>(...layers: Options[]): Options {
  return layers.reduce((below, above) => {
    const layered = { ...below };
    if (above.timeout !== undefined) delete layered.iterations;
    if (above.strategy !== undefined && above.strategy !== below.strategy) delete layered.strategyValue;
    return Object.assign(layered, above);
  });
}
