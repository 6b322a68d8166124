import { join } from 'node:path';
import {
  DEFAULTS,
  type FileOptions,
  layerOptions,
  randomSeed,
  saveTest,
  SEARCH_OPTIONS,
  type Subject,
  UsageError,
} from '../../explorer/dist/index.js';
import { type Progress, type Report, REPORT_VERSION, type TestReport } from '../../report/dist/index.js';
import { collectTests } from './collection.js';
import type { Host, Job, TestEntry } from './host.js';
import { type LaunchOptions, pickOptions } from './options.js';
import { inFolder } from './paths.js';
import type { Plan } from './plan.js';
import { select } from './selection.js';
import { parseShard, type ShardTest } from './shard.js';
import { shareOf } from './shares.js';
import { parseArguments } from './test-arguments.js';
import { unfinishedReport, unlessOverdue } from './unfinished.js';

/** `seed` repeats the whole run. A test's own differs from it in a shard, or if its scenario sets one. */
export type RunReport = Report & { seed?: number };

export interface RunObserver {
  signal?: AbortSignal;
  onNote?: (note: string) => void;
  onProgress?: (progress: Progress) => void;
  onTest?: (test: TestReport, job: Job) => void;
}

export function outputOf({ quiet, verbose }: LaunchOptions): Subject['output'] {
  return quiet ? 'drop' : verbose ? 'show' : 'capture';
}

/** Writes a test's traces and reports. `taken` is shared by the tests of one run. */
export function saveFiles(test: TestReport, options: FileOptions, taken: Set<string>): void {
  const { outDir = DEFAULTS.outDir, skipTraceAnalysis, actorGraph, xml } = options;
  saveTest(test, outDir, { traceAnalysis: !skipTraceAnalysis, actorGraph, xml, taken });
}

/** One run of a selection of tests, one after another. */
export class Run {
  /** Grows as the tests end. */
  readonly report: RunReport;

  private readonly options: LaunchOptions;
  /** The code under test may change the working directory. */
  private readonly cwd = process.cwd();
  private readonly taken = new Set<string>();
  /** The tests that have no report yet, the running one first. */
  private queue: { job: Job; skipped: boolean }[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly observer: RunObserver,
  ) {
    const options = (this.options = { ...plan.defaults, ...plan.options });
    const shard = options.shard === undefined ? undefined : parseShard(options.shard);
    this.report = { version: REPORT_VERSION, seed: options.seed ?? randomSeed(), shard, tests: [] };
    // Shards may share a disk, or have their folders unpacked into one.
    if (shard) options.outDir = join(options.outDir ?? DEFAULTS.outDir, `shard-${shard.index}-of-${shard.count}`);
  }

  /** Throws a UsageError if the tests cannot be loaded or selected. */
  async execute(host: Host): Promise<RunReport> {
    const { signal, onNote } = this.observer;
    const loading = collectTests(host, this.plan.files, onNote).catch((error) => {
      if (!signal?.aborted) throw error;
    });
    const tests = await unlessOverdue(loading, signal);
    if (tests !== undefined) this.enqueue(tests);
    while (this.queue.length > 0 && !signal?.aborted) {
      const { job, skipped } = this.queue[0];
      const test = skipped ? unfinishedReport(job) : await this.searchUndisturbed(host, job);
      this.record(test);
      if (this.options.bail && (test.status === 'failed' || test.status === 'error')) break;
    }
    return this.end();
  }

  /** Ends the run here. `last` is the report of the running test; those after it are skipped. */
  end(last?: TestReport): RunReport {
    if (this.observer.signal?.aborted) this.report.interrupted = true;
    if (last !== undefined) this.record(last);
    while (this.queue.length > 0) this.record(unfinishedReport(this.queue[0].job));
    return this.report;
  }

  private enqueue(tests: TestEntry[]): void {
    const { plan, options, report } = this;
    const selected = select(tests, options);
    if (selected.every(({ skipped }) => skipped)) {
      const { name } = selected.find(({ skipped }) => skipped === 'manual')!.test;
      throw new UsageError(`The selection holds only manual tests. Name one to run it: --method ${name}`);
    }
    const defaultArguments = parseArguments(plan.defaults.arg ?? [], tests);
    const givenArguments = parseArguments(plan.options.arg ?? [], tests);
    const { index, count } = report.shard ?? { index: 1, count: 1 };
    this.queue = selected.map(({ test, skipped }) => {
      const layers = [plan.defaults, test.scenario, plan.options].map((layer) => pickOptions(layer, SEARCH_OPTIONS));
      const whole: Job = {
        test,
        options: { seed: report.seed!, ...layerOptions(...layers) },
        args: { ...defaultArguments(test), ...test.scenario.args, ...givenArguments(test) },
        output: outputOf(options),
        part: { index: 0, count: 1 },
      };
      const job = shareOf(whole, index - 1, count);
      return { job, skipped: skipped !== undefined || job.options.iterations === 0 };
    });
  }

  /**
   * A bug is confirmed in a process that has loaded only its own file. Another file, by patching a global, or an earlier
   * test may have shaped the schedule that failed here. Then only a search in a process of its own gives a trace that holds.
   */
  private async searchUndisturbed(host: Host, job: Job): Promise<TestReport> {
    const test = await this.search(host, job);
    const hadCompany = this.plan.files.length > 1 || this.report.tests.some(({ iterations }) => iterations > 0);
    if (test.error?.kind !== 'unrepeatable' || !hadCompany || this.observer.signal?.aborted) return test;
    const { WorkerPool } = require('./workers/pool.js') as typeof import('./workers/pool.js');
    const alone = new WorkerPool({ ...this.options, quiet: true }, { cwd: this.cwd });
    const again = await this.search(alone, job).finally(() => alone.close());
    return again.status === 'failed' ? again : test;
  }

  private async search(host: Host, job: Job): Promise<TestReport> {
    const { signal, onProgress } = this.observer;
    let progress: Progress | undefined;
    const searching = host.search(job, {
      signal,
      onProgress: (latest) => {
        progress = latest;
        onProgress?.(latest);
      },
    });
    return (await unlessOverdue(searching, signal)) ?? unfinishedReport(job, progress);
  }

  private record(test: ShardTest): void {
    const { job } = this.queue.shift()!;
    // Part of a search is no pass. Nor is it an error if the code under test answers the same signal by exiting.
    const isCutShort = test.status === 'passed' || test.error?.kind === 'usage' || test.error?.kind === 'worker';
    if (this.observer.signal?.aborted && isCutShort) Object.assign(test, { status: 'skipped', error: undefined });
    if (test.exhausted && job.part.count > 1) [test.exhausted, test.shareExhausted] = [false, true];
    if (test.bugs.length > 0 || test.coverage !== undefined) {
      inFolder(this.cwd, () => saveFiles(test, this.options, this.taken));
    }
    this.report.tests.push(test);
    this.observer.onTest?.(test, job);
  }
}
