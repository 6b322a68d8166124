import {
  didYouMean,
  emptyReport,
  errorListeners,
  heartbeat,
  real,
  replay,
  type ReplayHooks,
  scenarioOf,
  search,
  type Subject,
  type Trace,
  UsageError,
} from '../../explorer/dist/index.js';
import type { Progress, TestReport } from '../../report/dist/index.js';
import { loadWarnings } from '../../rewriter/dist/index.js';
import { errorText } from './error-text.js';
import type { Host, Job, Observer, TestEntry } from './host.js';
import { shownPath } from './paths.js';
import { loadTests } from './test-module.js';
import { unfinishedReport } from './unfinished.js';
import type { WorkerProcess } from './workers/worker-process.js';

/** How much longer than this process has run another may take to confirm a bug. */
const CONFIRMATION_MS = 20_000;

/** What the host is in the middle of, for whoever has to end the process there. */
export type Occupation = { loading: string } | { report: () => TestReport };

/** Loads and runs tests in this process. */
export class LocalHost implements Host {
  occupation: Occupation | undefined;

  /** Taken before any of the user's code has loaded. */
  private readonly hostListeners = errorListeners();
  private readonly modules = new Map<string, Map<string, Subject['test']>>();
  private readonly children = new Set<WorkerProcess>();
  private readonly cwd = process.cwd();

  /** `watchdog` is for the processes that confirm bugs. */
  constructor(private readonly watchdog?: number) {}

  async load(path: string): Promise<TestEntry[]> {
    const file = shownPath(path, this.cwd);
    if (!this.modules.has(path)) {
      this.modules.set(path, await this.occupied({ loading: file }, () => loadTests(path)));
    }
    return [...this.modules.get(path)!].map(([name, test]) => {
      const { beforeIteration, afterIteration, ...scenario } = scenarioOf(test);
      return { path, file, name, scenario };
    });
  }

  async search(job: Job, { signal, onProgress }: Observer): Promise<TestReport> {
    const { test, options, args, output, part } = job;
    let progress: Progress | undefined;
    const subject: Subject = {
      ...(await this.subject(test.path, test.name)),
      args,
      output,
      part,
      signal,
      onProgress: (latest) => {
        progress = latest;
        onProgress?.(latest);
      },
      replayAfresh: (traceText) => this.replayAfresh(test.path, traceText),
    };
    const before = heartbeat.iterations;
    const report = (): TestReport => ({
      ...unfinishedReport(job, progress),
      iterations: heartbeat.iterations - before,
    });
    return this.run(report, () => search(subject, options));
  }

  async replay(path: string, trace: Trace, output: Subject['output'], hooks?: ReplayHooks): Promise<TestReport> {
    const subject = { ...(await this.subject(path, trace.test)), output };
    const report = (): TestReport => ({ ...emptyReport(subject, trace.found.seed, 'replay'), iterations: 1 });
    return this.run(report, () => replay(subject, trace, hooks));
  }

  async close(): Promise<void> {
    await Promise.all([...this.children].map((child) => child.close()));
  }

  private async subject(path: string, name: string): Promise<Subject> {
    const entries = await this.load(path);
    const file = shownPath(path, this.cwd);
    const test = this.modules.get(path)!.get(name);
    if (test === undefined) {
      const names = entries.map((entry) => entry.name);
      throw new UsageError(`${file} exports no test named ${name}.${didYouMean(name, names)}`);
    }
    const { beforeIteration, afterIteration } = scenarioOf(test);
    return { test, name, file, beforeIteration, afterIteration, hostListeners: this.hostListeners };
  }

  private async run(report: () => TestReport, work: () => Promise<TestReport>): Promise<TestReport> {
    try {
      const test = await this.occupied({ report }, work);
      return { ...test, warnings: [...loadWarnings(), ...test.warnings] };
    } catch (error) {
      const message = `An error was thrown between two iterations.\n${errorText(error)}`;
      return { ...report(), status: 'error', error: { kind: 'usage', message } };
    }
  }

  private async occupied<T>(occupation: Occupation, work: () => Promise<T>): Promise<T> {
    this.occupation = occupation;
    try {
      return await work();
    } finally {
      this.occupation = undefined;
    }
  }

  /** Gives nothing if the other process could not tell, as when a module cannot be loaded twice at one time. */
  private async replayAfresh(path: string, traceText: string): Promise<TestReport | undefined> {
    const { WorkerProcess } = require('./workers/worker-process.js') as typeof import('./workers/worker-process.js');
    const child = new WorkerProcess({ cwd: this.cwd, watchdog: this.watchdog, stdout: 'ignore' });
    this.children.add(child);
    // It may wait for something that this process holds, such as a lock that a module takes as it loads.
    const timer = real.setTimeout(() => child.close(), CONFIRMATION_MS + 1000 * process.uptime());
    try {
      const report = await child.replay(path, traceText);
      return report.error?.kind === 'usage' ? undefined : report;
    } catch {
      return undefined;
    } finally {
      real.clearTimeout(timer);
      await child.close();
      this.children.delete(child);
    }
  }
}
