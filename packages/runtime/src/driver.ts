import { current } from './current.js';
import { Iteration } from './iteration.js';
import { interceptOutput } from './output.js';
import { interceptProcess } from './process-events.js';
import { real } from './real.js';
import { asyncContext } from './shims/async-context.js';

/**
 * Work that runs iterations. It yields an iteration to have it run to its outcome, or a promise to wait for it on the
 * real event loop. Its own code runs outside any iteration. It is a generator so that no promise, and no turn of the
 * event loop, lies between one iteration and the next.
 */
export type Run<T> = Generator<Iteration | PromiseLike<unknown>, T, void>;

/** How many steps a batch takes. Between batches Node runs everything else, such as the handler of Ctrl-C. */
const BATCH = { least: 2, first: 16, most: 512, slowMs: 25 };

/**
 * What Node itself calls between two immediates. Calling it directly saves an immediate for each step, which is a third
 * of a step's cost. It is not documented, so the driver does without it where it is missing or would warn.
 */
const { _tickCallback: runTicks } = real.process as { _tickCallback?: () => void };
const drainTicks = runTicks?.name === 'runNextTicks' ? runTicks : undefined;

/** `enterWith` changes the context of the running immediate, so with contexts in use each step needs its own. */
function drainsItself(): boolean {
  return drainTicks !== undefined && !asyncContext.inUse;
}

/** Counts the turns of every driver, so that a watchdog on another thread can tell a busy loop from a long search. */
export const heartbeat = { turns: 0, iterations: 0, iteration: null as Iteration | null };

let last: Promise<unknown> = Promise.resolve();

/** Runs `run` to its end. Calls that overlap take turns, since their tests may share the state of a module. */
export function drive<T>(run: Run<T>): Promise<T> {
  if (current.iteration !== null)
    throw new Error('Heddle cannot start a search from inside a test that it is exploring.');
  const result = last.then(() => new Promise<T>((resolve, reject) => new Driver(run, resolve, reject).post()));
  last = result.catch(() => {});
  return result;
}

/**
 * Posts real immediates in batches, and takes steps in them. Between two immediates Node drains ticks and
 * microtasks, and reports unhandled rejections, but runs nothing else. The last of a batch only lets go of the iteration.
 */
class Driver<T> {
  private iteration: Iteration | null = null;
  private batchSteps: number = BATCH.first;
  private batchBegan = 0;
  private stepsLeft = 0;
  /** The turns that are posted and have not run. */
  private turnsLeft = 0;
  private paused = false;
  private ticksInterrupted = false;
  private readonly undo = [interceptProcess(() => (this.ticksInterrupted = true)), interceptOutput()];

  constructor(
    private readonly run: Run<T>,
    private readonly resolve: (value: T) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  post(): void {
    this.paused = false;
    if (this.turnsLeft > 0) return;
    this.batchBegan = real.now();
    this.stepsLeft = this.batchSteps;
    // A spare turn lets the ticks after an uncaught error finish inside the iteration.
    this.turnsLeft = (drainsItself() ? 2 : this.batchSteps) + 1;
    for (let turn = this.turnsLeft; turn > 0; turn--) real.setImmediate(this.turn);
  }

  private readonly turn = (): void => {
    this.turnsLeft--;
    if (this.paused) return;
    if (this.turnsLeft === 0) return this.closeBatch();
    if (this.ticksInterrupted) {
      // The rest of the last step's ticks run after this turn.
      this.ticksInterrupted = false;
      return;
    }
    while (this.stepsLeft-- > 0 && this.tryStep() && drainsItself()) {
      // An error from a tick leaves through here, as an uncaught exception, and the next turn goes on.
      drainTicks!();
      if (this.ticksInterrupted) return;
    }
  };

  private closeBatch(): void {
    const slow = real.now() - this.batchBegan > BATCH.slowMs;
    this.batchSteps = slow ? Math.max(BATCH.least, this.batchSteps / 2) : Math.min(BATCH.most, 2 * this.batchSteps);
    this.post();
    try {
      if (this.ticksInterrupted) drainTicks?.();
    } finally {
      this.ticksInterrupted = false;
      current.iteration = null;
    }
  }

  /** Returns false if the driver has paused or finished. */
  private tryStep(): boolean {
    heartbeat.turns++;
    try {
      this.step();
    } catch (error) {
      this.finish();
      this.reject(error);
    }
    return !this.paused;
  }

  private step(): void {
    do {
      current.iteration = this.iteration;
      if (this.iteration?.advance()) return;
    } while (this.moveOn());
  }

  /** There was no step to take. Returns whether there is a new iteration to run now. */
  private moveOn(): boolean {
    const { iteration } = this;
    if (iteration !== null) {
      if (iteration.outcome !== null && iteration.extensions?.windDown()) return false;
      current.iteration = null;
      if (iteration.outcome === null) {
        this.waitForOutside(iteration);
        return false;
      }
      this.iteration = heartbeat.iteration = null;
      iteration.extensions?.tell('dispose');
      // What was released may have queued ticks, which must not run in the next iteration.
      if (iteration.extensions !== null) return false;
    }
    return this.accept(this.run.next());
  }

  /** Returns whether there is an iteration to run now. */
  private accept(next: IteratorResult<Iteration | PromiseLike<unknown>, T>): boolean {
    if (next.done) {
      this.finish();
      this.resolve(next.value);
    } else if (next.value instanceof Iteration) {
      this.iteration = heartbeat.iteration = next.value;
      heartbeat.iterations++;
      return true;
    } else {
      this.pause();
      next.value.then(
        () => this.post(),
        (error) => {
          this.finish();
          this.reject(error);
        },
      );
    }
    return false;
  }

  private waitForOutside({ outside }: Iteration): void {
    this.pause();
    const wake = (): void => {
      outside.onWake = null;
      real.clearTimeout(timer);
      this.post();
    };
    // The timer also keeps Node alive while the work outside does not.
    const timer = real.setTimeout(wake, Math.min(Math.ceil(outside.waitMs), 1000));
    outside.onWake = wake;
  }

  private pause(): void {
    this.paused = true;
    this.batchSteps = Math.min(this.batchSteps, BATCH.first);
  }

  private finish(): void {
    this.pause();
    current.iteration = heartbeat.iteration = null;
    for (const undo of this.undo) undo();
  }
}
