import { layerOptions, type OptionTable, validateOptions } from '../../explorer/dist/index.js';
import { exitCode, type TestReport } from '../../report/dist/index.js';
import { type Config, findConfig, readConfig } from './config.js';
import type { Job } from './host.js';
import { type Listing, listTests } from './listing.js';
import { LAUNCH_OPTIONS, type LaunchOptions, type Selection, SELECTION_OPTIONS } from './options.js';
import { planOf } from './plan.js';
import { Run, type RunReport } from './run.js';
import { WorkerPool } from './workers/pool.js';

const SETUP_OPTIONS = {
  ...LAUNCH_OPTIONS,
  config: { type: 'string', description: 'The config to read in place of heddle.config.json' },
} as const satisfies OptionTable;

export interface RunOptions extends LaunchOptions {
  /** Stops the run. Its report holds what was explored until then. */
  signal?: AbortSignal;
  /** Called as each test ends. */
  onTest?: (record: TestRecord) => void;
}

/** What became of one test in one run. */
export interface TestRecord {
  file: string;
  name: string;
  args: Record<string, string>;
  outcome: TestReport['status'];
  /** Why it did not pass: the first bug's message, or the error's. */
  message?: string;
  /** The same as an error to throw. Its `name` is the kind of bug or error, and its stack is in the test's code. */
  error?: Error;
  /** The search came to a verdict: it was not skipped, interrupted or stopped by an error. */
  completed: boolean;
  report: TestReport;
}

export interface RunRecord {
  /** What `heddle test --json` prints. */
  report: RunReport;
  /** What `heddle test` exits with, unless it is interrupted. */
  exitCode: 0 | 1 | 2 | 3;
  tests: TestRecord[];
}

export type Totals = Record<'runs' | 'tests' | TestReport['status'] | 'iterations' | 'bugs' | 'seconds', number>;

function errorOf({ bugs: [bug], error }: TestReport): Error | undefined {
  const failure = error ?? bug;
  if (failure === undefined) return undefined;
  const frames = (bug?.stack ?? []).map(({ file, line, column }) => `\n    at ${file}:${line}:${column}`);
  const stack = `${failure.kind}: ${failure.message}${frames.join('')}`;
  return Object.assign(new Error(failure.message), { name: failure.kind, stack });
}

function recordOf(report: TestReport, { args }: Job): TestRecord {
  const { file, name, status: outcome } = report;
  const error = errorOf(report);
  const completed = outcome === 'passed' || outcome === 'failed';
  return { file, name, args, outcome, message: error?.message, error, completed, report };
}

/**
 * Finds, selects and runs tests as `heddle test` does, prints nothing, and remembers its runs. The tests run in worker
 * processes, so each run loads the code as it is then, and no test can hang or end the caller's process.
 */
export class Launcher {
  private readonly runs: RunRecord[] = [];
  private readonly options: LaunchOptions;
  private readonly config: Config | undefined;

  /** `options` hold for every run. */
  constructor(options: LaunchOptions & { config?: string } = {}) {
    const { config, ...rest } = validateOptions(options, SETUP_OPTIONS, { origin: 'new Launcher()' });
    this.options = rest;
    this.config = config === undefined ? findConfig() : readConfig(config);
  }

  /** The runs so far, oldest first. */
  get history(): readonly RunRecord[] {
    return this.runs;
  }

  /** The tests that a selection covers. It loads the files, and runs no test. */
  async list(files: string | string[] = [], selection: Selection = {}): Promise<Listing> {
    const given = validateOptions(selection, SELECTION_OPTIONS, { origin: 'list()' });
    const plan = planOf([files].flat(), { ...this.options, ...given }, this.config);
    const host = new WorkerPool({ ...plan.defaults, ...plan.options, parallel: 1, quiet: true });
    return listTests(host, plan).finally(() => host.close());
  }

  /** Resolves whether or not bugs are found. Rejects with a UsageError where the command would run no test. */
  async run(files: string | string[] = [], options: RunOptions = {}): Promise<RunRecord> {
    const others = ['signal', 'onTest'];
    const { signal, onTest, ...given }: RunOptions = validateOptions(options, LAUNCH_OPTIONS, {
      origin: 'run()',
      others,
    });
    const plan = planOf([files].flat(), layerOptions(this.options, given), this.config);
    const tests: TestRecord[] = [];
    const run = new Run(plan, {
      signal,
      onTest: (test, job) => {
        tests.push(recordOf(test, job));
        onTest?.(tests.at(-1)!);
      },
    });
    const host = new WorkerPool({ ...plan.defaults, ...plan.options });
    const report = await run.execute(host).finally(() => host.close());
    this.runs.push({ report, exitCode: exitCode(report), tests });
    return this.runs.at(-1)!;
  }

  /** Sums over all runs so far. */
  totals(): Totals {
    const totals = { tests: 0, passed: 0, failed: 0, error: 0, skipped: 0, iterations: 0, bugs: 0, seconds: 0 };
    for (const test of this.runs.flatMap(({ report }) => report.tests)) {
      totals.tests++;
      totals[test.status]++;
      totals.iterations += test.iterations;
      totals.bugs += test.bugs.length;
      totals.seconds += test.seconds;
    }
    return { runs: this.runs.length, ...totals };
  }
}
