import { UsageError } from '../../../explorer/dist/index.js';
import { joinTests, type Progress, type TestReport } from '../../../report/dist/index.js';
import type { Host, Job, Observer, TestEntry } from '../host.js';
import type { LaunchOptions } from '../options.js';
import { shownPath } from '../paths.js';
import { budgetOf, shareOf } from '../shares.js';
import { unfinishedReport, unlessOverdue } from '../unfinished.js';
import { WorkerDeath, WorkerProcess, type WorkerSetup } from './worker-process.js';

function joinProgress(parts: Progress[], count: number): Progress {
  const sum = (name: keyof Progress): number => parts.reduce((total, part) => total + part[name], 0);
  const most = (name: keyof Progress): number => parts.reduce((best, part) => Math.max(best, part[name]), 0);
  return {
    iterations: sum('iterations'),
    buggyIterations: sum('buggyIterations'),
    // The workers' schedules overlap by an amount that is known only at the end.
    distinctSchedules: most('distinctSchedules'),
    seconds: most('seconds'),
    done: sum('done') / count,
  };
}

/** Divides each search among worker processes, which serve the whole run. No code under test runs in this process. */
export class WorkerPool implements Host {
  private readonly workers: WorkerProcess[];
  private readonly setup: WorkerSetup;

  constructor({ parallel = 1, watchdog, quiet }: LaunchOptions, setup: Partial<WorkerSetup> = {}) {
    const { cwd = process.cwd(), stdout = 1 } = setup;
    this.setup = { cwd, watchdog, stdout: quiet ? 'ignore' : stdout };
    this.workers = Array.from({ length: parallel }, () => new WorkerProcess(this.setup));
  }

  async load(path: string): Promise<TestEntry[]> {
    try {
      const [tests] = await Promise.all(this.workers.map((worker, index) => worker.load(path, index > 0)));
      return tests;
    } catch (error) {
      if (!(error instanceof WorkerDeath)) throw error;
      throw new UsageError(`Cannot load ${shownPath(path)}: a worker ${error.message}.`);
    }
  }

  async search(job: Job, observer: Observer): Promise<TestReport> {
    const count = Math.min(this.workers.length, budgetOf(job));
    const progress: Progress[] = [];
    const stops = Array.from({ length: count }, () => new AbortController());
    const stopAll = (): void => stops.forEach((stop) => stop.abort());
    observer.signal?.addEventListener('abort', stopAll);

    const parts = await Promise.all(
      stops.map(async ({ signal }, index) => {
        const part = await this.searchShare(index, shareOf(job, index, count), {
          signal,
          onProgress: (latest) => {
            progress[index] = latest;
            observer.onProgress?.(joinProgress(progress, count));
          },
        });
        // Only a confirmed bug stops the others: one that is merely seen may prove a false alarm.
        const isFinal = part.status === 'failed' ? !job.options.explore : part.error && part.error.kind !== 'worker';
        if (isFinal) stopAll();
        return part;
      }),
    );
    observer.signal?.removeEventListener('abort', stopAll);

    // A share's warnings about the limits of its pass are beside the point once another has not passed.
    const passed = parts.every((part) => part.status === 'passed');
    const joined = joinTests(
      parts.map((part) => (part.status === 'passed' && !passed ? { ...part, warnings: [] } : part)),
    );
    if (observer.signal?.aborted && passed) joined.warnings = [];
    if (joined.status !== 'failed') return joined;
    const troubles = new Set(
      parts.flatMap(({ error }) => (error && error.kind !== 'unrepeatable' ? error.message : [])),
    );
    const bugs = joined.bugs.filter((bug) => bug.repeats || job.options.explore);
    return { ...joined, bugs, error: undefined, warnings: [...joined.warnings, ...troubles] };
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
  }

  private async searchShare(
    index: number,
    share: Job,
    { signal, onProgress }: Required<Observer>,
  ): Promise<TestReport> {
    if (!this.workers[index].alive) this.workers[index] = new WorkerProcess(this.setup);
    const worker = this.workers[index];
    let progress: Progress | undefined;
    try {
      const searching = worker.search(share, { signal, onProgress: (latest) => onProgress((progress = latest)) });
      const report = await unlessOverdue(searching, signal);
      if (report !== undefined) return report;
      await worker.close();
      return unfinishedReport(share, progress);
    } catch (error) {
      const { message } = error as Error;
      const report = { ...unfinishedReport(share, progress), status: 'error' as const };
      if (!(error instanceof WorkerDeath)) return { ...report, error: { kind: 'usage', message } };
      const who = `Worker ${index + 1} of ${this.workers.length} (seed ${share.options.seed})`;
      return { ...report, error: { kind: 'worker', message: `${who} ${message}, so its share was not finished.` } };
    }
  }
}
