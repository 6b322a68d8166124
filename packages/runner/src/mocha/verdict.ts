import {
  current,
  DEFAULTS,
  type FileOptions,
  type Iteration,
  library,
  real,
  replay,
  search,
  type SearchOptions,
  type Subject,
  type Trace,
} from '../../../explorer/dist/index.js';
import type { TestReport } from '../../../report/dist/index.js';
import type { Script } from './script.js';

const { areFakeTimersOn, FakeTimerWatch, Nesting, saveFiles } = library();

/** An iteration gets at least this much real time, since a deadlock takes a while to be sure of. */
const LEAST_PATIENCE_MS = 5000;
/** A first iteration that fails on its random values is tried again with others, since that failure may be a bug. */
const MOST_SEEDS = 4;

const FAKE_TIMERS = "It uses fake timers, which clash with Heddle's.";

/** The test has to be run by mocha. */
export class Plain {
  constructor(
    /** Why it was not explored, if that is worth telling. */
    readonly reason?: string,
    /** How it failed in the natural order. That is for mocha to report, if it sees the same. */
    readonly failure?: { error: unknown; random: boolean },
  ) {}
}

export type Identity = Pick<Subject, 'file' | 'name' | 'command' | 'replayAfresh'>;

/** One search or replay of a mocha test. Its hooks end it, by throwing a `Plain`, where its result would mean nothing. */
class Attempt {
  passes = 0;
  private iteration: Iteration | undefined;
  private watch: InstanceType<typeof FakeTimerWatch> | undefined;
  private began = 0;
  private hangs = false;

  constructor(
    private readonly script: Script,
    private readonly trace: Trace | undefined,
  ) {}

  async run(identity: Identity, options: SearchOptions): Promise<TestReport | Plain> {
    const subject: Subject = {
      ...identity,
      test: () => this.play(current.iteration!),
      afterIteration: () => this.script.cleanUp()?.then(() => this.judge()) ?? this.judge(),
      onceIfOneSchedule: true,
    };
    const watchdog = real.setTimeout(() => {
      this.stopIfHanging();
      watchdog.refresh();
    }, 1000);
    try {
      return await (this.trace === undefined ? search(subject, options) : replay(subject, this.trace));
    } catch (error) {
      if (error instanceof Plain) return error;
      throw error;
    } finally {
      real.clearTimeout(watchdog);
    }
  }

  private play(iteration: Iteration): Promise<void> {
    // What a test prints is shown once, as without Heddle.
    iteration.session.output = this.iteration === undefined ? 'show' : 'capture';
    this.iteration = iteration;
    this.watch = iteration.extension(FakeTimerWatch);
    this.began = real.now();
    return this.script.play(iteration, this.passes === 0 && this.trace === undefined);
  }

  private stopIfHanging(): void {
    const patience = Math.max(LEAST_PATIENCE_MS, this.script.timeout);
    if (this.iteration?.outcome !== null || real.now() - this.began < patience) return;
    this.hangs = true;
    this.iteration.end('cut');
  }

  private judge(): void {
    const { outcome, bug, session, usedEntropy } = this.iteration!;
    if (session.part(Nesting).seen) throw new Plain();
    if (this.watch!.seen) {
      // The iteration may have ended before the test could switch them off.
      (globalThis.setTimeout as { clock?: { uninstall(): void } }).clock?.uninstall();
      throw new Plain(FAKE_TIMERS);
    }
    if (this.hangs) throw new Plain("One iteration took longer than the test's timeout.");
    if (outcome === 'passed') this.passes++;
    if (this.passes > 0 || this.trace !== undefined) return;
    if (this.script.skipped) throw new Plain();
    if (bug === null) return;
    const reason = `Under Heddle it fails even in the natural order, with: ${bug.message.split('\n')[0]}`;
    throw new Plain(reason, { error: bug.error ?? new Error(bug.message), random: usedEntropy !== null });
  }
}

/** Explores a test, or replays `trace` in it, and writes the files of any bug. */
export async function verdictOf(
  script: Script,
  identity: Identity,
  options: SearchOptions & FileOptions,
  trace?: Trace,
): Promise<TestReport | Plain> {
  if (areFakeTimersOn()) return new Plain(FAKE_TIMERS);
  for (let seeds = 0; ; seeds++) {
    const attempt = new Attempt(script, trace);
    const seed = options.seed === undefined ? undefined : (options.seed + seeds) >>> 0;
    const verdict = await attempt.run(identity, { ...options, seed });
    if (verdict instanceof Plain) {
      if (verdict.failure?.random && seeds + 1 < MOST_SEEDS) continue;
    } else if (trace === undefined && attempt.passes === 0) {
      return new Plain(verdict.error?.message ?? 'No iteration ran to its end.');
    } else if (verdict.status !== 'error') saveFiles(verdict, options.outDir ?? DEFAULTS.outDir, options);
    return verdict;
  }
}
