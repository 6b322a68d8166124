import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { UsageError } from '../../../explorer/dist/index.js';
import type { TestReport } from '../../../report/dist/index.js';
import type { Job, Observer, TestEntry } from '../host.js';
import type { Reply, Request } from './messages.js';

/** Flags of this process that would make a worker do something else, or fight over a port. */
const NOT_INHERITED = /^(--(inspect|test|watch|input-type|eval|print|interactive)|-(e|p|pe|i)$)/;

export interface WorkerSetup {
  cwd: string;
  watchdog: number | undefined;
  /** The descriptor for what the tests print. With `ignore`, their standard error is dropped too. */
  stdout: 1 | 2 | 'ignore';
}

/** The worker ended before it answered. The message says how, as in "exited with code 1". */
export class WorkerDeath extends Error {}

const running = new Set<ChildProcess>();
// Whichever way this process ends, it leaves none behind. If it is killed, its workers see their channel close.
process.on('exit', killWorkers);

function killWorkers(): void {
  for (const child of running) child.kill('SIGKILL');
}

function inheritedFlags(): string[] {
  let keep = true;
  // A word that is no flag is the value of the flag before it.
  return process.execArgv.filter((word) => (keep = word.startsWith('-') ? !NOT_INHERITED.test(word) : keep));
}

/** A child process that loads, searches and replays tests, one request at a time. */
export class WorkerProcess {
  /** False once it has ended, or has said that it is about to. */
  alive = true;

  private readonly child: ChildProcess;
  private readonly ended: Promise<string>;
  private onReply: ((reply: Reply) => void) | undefined;

  constructor({ cwd, watchdog, stdout }: WorkerSetup) {
    const child = (this.child = fork(join(__dirname, 'main.js'), [String(watchdog ?? '')], {
      cwd,
      // With a worker on every core, the collector's threads would only get in each other's way.
      execArgv: ['--single-threaded-gc', ...inheritedFlags()],
      stdio: ['ignore', stdout, stdout === 'ignore' ? 'ignore' : 2, 'ipc'],
    }));
    running.add(child);
    child.on('message', (reply: Reply) => this.onReply?.(reply));
    this.ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('close', (code, signal) => resolve(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    }).finally(() => {
      this.alive = false;
      running.delete(child);
    });
  }

  load(path: string, mute: boolean): Promise<TestEntry[]> {
    return this.ask({ type: 'load', path, mute });
  }

  async search(job: Job, { signal, onProgress }: Observer): Promise<TestReport> {
    const stop = (): void => this.send({ type: 'stop' });
    const answer = this.ask<TestReport>({ type: 'search', job }, onProgress);
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    return answer.finally(() => signal?.removeEventListener('abort', stop));
  }

  replay(path: string, traceText: string): Promise<TestReport> {
    return this.ask({ type: 'replay', path, traceText });
  }

  async close(): Promise<void> {
    this.alive = false;
    this.child.kill('SIGKILL');
    await this.ended;
  }

  private send(request: Request): void {
    // A worker that cannot be reached has ended, and `ended` tells how.
    if (this.child.connected) this.child.send(request, () => {});
  }

  private ask<T>(request: Request, onProgress?: Observer['onProgress']): Promise<T> {
    return new Promise((resolve, reject) => {
      this.onReply = (reply) => {
        if (reply.type === 'progress') return onProgress?.(reply.progress);
        if (reply.last) this.alive = false;
        if (reply.type === 'result') resolve(reply.value as T);
        else reject(new UsageError(reply.message));
      };
      void this.ended.then((how) => reject(new WorkerDeath(how)));
      this.send(request);
    });
  }
}
