import timers from 'node:timers';
import { current, type Iteration, real } from '../../../explorer/dist/index.js';
import type { Done, Runnable, Suite } from './internals.js';

/** Heddle's shim, taken before a test can lay fake timers over it. */
const { setImmediate } = timers;

/** How long a hook without a timeout is given to clean up. */
const CLEAN_UP_MS = 2000;

interface Part {
  runnable: Runnable;
  role: 'before' | 'test' | 'after';
  /** How deep its suite is nested. */
  depth: number;
}

function partsOf(test: Runnable): Part[] {
  const suites: Suite[] = [];
  for (let suite: Suite | undefined = test.parent; suite !== undefined; suite = suite.parent) suites.unshift(suite);
  const hooks = (role: 'before' | 'after'): Part[][] =>
    suites.map((suite, depth) => suite.getHooks(`${role}Each`).map((runnable) => ({ runnable, role, depth })));
  return [
    ...hooks('before').flat(),
    { runnable: test, role: 'test', depth: suites.length - 1 },
    ...hooks('after').reverse().flat(),
  ];
}

/** Mocha lets the event loop turn whenever it moves on to another suite's hooks, and after the test. */
function turnsBetween(last: Part, next: Part): boolean {
  return last.depth !== next.depth || last.role === 'test';
}

/** A test between the `beforeEach` and `afterEach` hooks of its suites, as one function that can be run many times. */
export class Script {
  /** Whether `this.skip()` was called in the last iteration. */
  skipped = false;
  /** Set while a hook is cleaning up. It takes the uncaught errors of that time. */
  onUncaught: Done | undefined;
  /** The longest timeout of any part, in milliseconds; infinite if one has none. */
  timeout: number;

  private readonly parts: Part[];
  /** The last part that was started. */
  private reached = -1;
  /** Hooks that wait for something which ended with the iteration. */
  private readonly stuck = new Set<Runnable>();

  constructor(private readonly test: Runnable) {
    this.parts = partsOf(test);
    this.timeout = Math.max(...this.parts.map(({ runnable }) => runnable.timeout() || Infinity));
  }

  /**
   * Runs every part in the iteration. Timeouts are in virtual time, and apply only if `timed`: the delays that a
   * search adds would otherwise fail any test that makes enough calls.
   */
  play(iteration: Iteration, timed: boolean): Promise<void> {
    this.skipped = false;
    return new Promise((resolve) => {
      const start = (index: number): void => {
        if (iteration.outcome !== null) return;
        const [part, next] = [this.parts[(this.reached = index)], this.parts[index + 1]];
        const began = iteration.clock.now;
        const { activity } = current;
        iteration.handOver(part.runnable.fn);
        this.call(part, 'passed', (error, copy) => {
          if (!iteration.owns(null)) return;
          const limit = copy.timeout();
          this.timeout = Math.max(this.timeout, limit || Infinity);
          if (copy.pending) {
            this.skipped = true;
            iteration.end('cut');
          } else if (error) iteration.threw(error);
          else if (timed && limit > 0 && iteration.clock.now - began > limit)
            iteration.threw(new Error(`Timeout of ${limit}ms exceeded.`));
          else if (next === undefined) resolve();
          else if (turnsBetween(part, next)) setImmediate(start, index + 1);
          else start(index + 1);
        });
        current.activity = activity;
      };
      start(0);
    });
  }

  /** After an iteration that was cut off, runs the `afterEach` hooks that are still owed, on the real event loop. */
  cleanUp(): Promise<void> | undefined {
    const { reached, parts } = this;
    this.reached = -1;
    const owed = parts.filter(
      ({ role, depth }, at) => role === 'after' && at > reached && depth <= parts[reached]?.depth,
    );
    if (owed.length > 0) return this.runOutside(owed);
    delete this.test.state;
    return undefined;
  }

  private async runOutside(parts: Part[]): Promise<void> {
    for (const part of parts) {
      const { runnable } = part;
      let timer: NodeJS.Timeout | undefined;
      // What the hook throws follows from the cut, and is no news.
      await new Promise<unknown>((resolve) => {
        const wait = this.stuck.has(runnable) ? 1 : Math.min(runnable.timeout() || Infinity, CLEAN_UP_MS);
        timer = real.setTimeout(() => resolve(this.stuck.add(runnable)), wait);
        this.onUncaught = resolve;
        this.call(part, 'failed', resolve);
      });
      real.clearTimeout(timer);
    }
    this.onUncaught = undefined;
    delete this.test.state;
  }

  /** Has mocha run a copy of the part, so that its rules for `done` and `this` hold, and its timer and verdict do not. */
  private call(
    { runnable, role }: Part,
    state: Runnable['state'],
    done: (error: unknown, copy: Runnable) => void,
  ): void {
    const copy: Runnable = Object.assign(Object.create(runnable), {
      resetTimeout() {},
      _timeoutError() {},
      // A second call of `done` is reported this way.
      emit: (_event: 'error', error: unknown) => done(error, copy),
    });
    if (role === 'after') this.test.state = state;
    if (role !== 'test') runnable.ctx.currentTest = this.test;
    copy.run((error) => {
      if (role !== 'test') delete runnable.ctx.currentTest;
      done(error, copy);
    });
  }
}
